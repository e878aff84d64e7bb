package recipe

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/scrub"
)

// namer gives each file of a run a name that holds nothing of the author's machine:
//
//   - A file within the working folder keeps its relative path.
//   - A file or folder elsewhere that the author typed gets its base name.
//   - A file beside a typed one, as a sweep's spec may name, keeps its path from there.
//   - Any other file is moved: it gets its base name, and a rerun matches its path to that.
//   - A name that is taken goes into a folder 2, 3 and so on.
type namer struct {
	folder string
	// typed is the text of the command and the notebook.
	typed string
	// renamed holds the name of each file or folder outside the working folder, by its absolute path.
	renamed map[string]string
	// neighbours holds the prefix of the names in each folder that holds a typed file.
	neighbours map[string]string
	// taken holds the names in use, in lower case, since some systems ignore case.
	taken map[string]bool
	// wholeFolders were read as one input each.
	wholeFolders []string
	// moved lists the names of the files and folders that are neither local, typed nor beside a typed one.
	moved []string
	paths scrub.Paths
}

// newNamer gives the first choice of names to the files that a rerun will ask for by those very names.
func newNamer(folder, typed string, read, written []provenance.File, wholeFolders []string) *namer {
	n := &namer{
		folder: folder, typed: typed, wholeFolders: wholeFolders,
		renamed: map[string]string{}, neighbours: map[string]string{}, taken: map[string]bool{},
	}
	read = slices.DeleteFunc(slices.Clone(read), func(file provenance.File) bool { return file.Given == provenance.Stdin })
	for _, file := range slices.Concat(read, written) {
		if name, isLocal := n.local(file); isLocal {
			n.take(name)
		}
	}
	for _, file := range read {
		_, typed := n.typedPart(file)
		if _, beside := n.besideTyped(filepath.Clean(file.Path)); typed != "" || beside {
			n.name(file)
		}
	}
	return n
}

func (n *namer) take(name string) {
	for ; name != "."; name = path.Dir(name) {
		n.taken[strings.ToLower(name)] = true
	}
}

func (n *namer) local(file provenance.File) (name string, isLocal bool) {
	if filepath.Dir(n.folder) == n.folder && filepath.IsAbs(file.Given) {
		return "", false // Everything lies within the root.
	}
	return within(n.folder, file.Path)
}

func within(folder, file string) (name string, found bool) {
	name, err := filepath.Rel(folder, file)
	return filepath.ToSlash(name), err == nil && filepath.IsLocal(name)
}

// free returns base, or the like of 2/base, and takes it.
func (n *namer) free(base string) string {
	name := base
	for number := 2; n.taken[strings.ToLower(name)]; number++ {
		name = path.Join(strconv.Itoa(number), base)
	}
	n.take(name)
	return name
}

func (n *namer) name(file provenance.File) string {
	name, isLocal := n.local(file)
	if !isLocal {
		name = n.rename(file)
	}
	shows := filepath.IsAbs(file.Given) || !filepath.IsLocal(file.Given) && scrub.Mentions(n.typed, file.Given)
	if shows && n.paths.Text(file.Given) != name { // The name of its folder may cover it.
		n.paths.Hide(file.Given, asArgument(name))
	}
	return name
}

// asArgument keeps a file's name from being taken for a flag or for the name of a data set.
func asArgument(name string) string {
	if !strings.ContainsAny(name, "./") || name[0] == '-' {
		return "./" + name
	}
	return name
}

func (n *namer) rename(file provenance.File) string {
	absolute := filepath.Clean(file.Path)
	if name, known := n.renamed[absolute]; known {
		return name
	}
	if spelling, typed := n.typedPart(file); typed != "" {
		rest, _ := within(typed, absolute)
		return path.Join(n.renameTyped(spelling, typed, rest == "."), rest)
	}
	if name, found := n.besideTyped(absolute); found {
		n.renamed[absolute] = n.free(name)
		return n.renamed[absolute]
	}
	// The parts of a folder that was read as a whole move together.
	whole := absolute
	for _, folder := range n.wholeFolders {
		if _, holds := within(folder, whole); holds {
			whole = folder
		}
	}
	if _, known := n.renamed[whole]; !known {
		n.renamed[whole] = n.free(filepath.Base(whole))
		n.moved = append(n.moved, n.renamed[whole])
	}
	rest, _ := within(whole, absolute)
	return path.Join(n.renamed[whole], rest)
}

func (n *namer) besideTyped(absolute string) (name string, found bool) {
	for above := filepath.Dir(absolute); above != filepath.Dir(above); above = filepath.Dir(above) {
		if prefix, found := n.neighbours[above]; found {
			rest, _ := within(above, absolute)
			return path.Join(prefix, rest), true
		}
	}
	return "", false
}

// typedPart returns the longest start of a file's path that the author typed, as typed and as an absolute path.
func (n *namer) typedPart(file provenance.File) (spelling, absolute string) {
	absolute = filepath.Clean(file.Path)
	if scrub.Mentions(n.typed, file.Given) && !filepath.IsLocal(file.Given) {
		return file.Given, absolute
	}
	relative := filepath.Clean(file.Given)
	for absolute != filepath.Dir(absolute) {
		if scrub.Mentions(n.typed, absolute) {
			return absolute, absolute
		}
		if leadsOut(relative) && scrub.Mentions(n.typed, relative) {
			return relative, absolute
		}
		absolute = filepath.Dir(absolute)
		relative = filepath.Dir(relative)
	}
	return "", ""
}

// leadsOut reports whether a path is like ../data. A bare ".." means too much else to be replaced.
func leadsOut(relative string) bool {
	return !filepath.IsLocal(relative) && !filepath.IsAbs(relative) && filepath.Base(relative) != ".."
}

func (n *namer) renameTyped(spelling, absolute string, isFile bool) string {
	name, known := n.renamed[absolute]
	if !known {
		name = filepath.Base(absolute)
		if home, _ := os.UserHomeDir(); absolute == home { // Its name is the author's.
			name = "home"
		}
		name = n.free(name)
		n.renamed[absolute] = name
	}
	if !isFile {
		n.paths.Hide(spelling, name)
		return name
	}
	n.paths.Hide(spelling, asArgument(name))
	prefix, _ := path.Split(name)
	if _, known := n.neighbours[filepath.Dir(absolute)]; !known {
		n.neighbours[filepath.Dir(absolute)] = prefix
	}
	if above := filepath.Dir(spelling); filepath.IsAbs(above) || leadsOut(above) {
		n.paths.HideAbove(above, prefix)
	}
	return name
}

// hideFolders hides what is left of the machine once the files have their names.
func (n *namer) hideFolders() {
	n.paths.HideAbove(n.folder, "")
	n.paths.Hide(n.folder, ".")
	for variable, find := range map[string]func() (string, error){
		appdirs.DataVariable: appdirs.Data, appdirs.CacheVariable: appdirs.Cache,
	} {
		if folder, err := find(); err == nil && filepath.IsAbs(folder) {
			n.paths.Hide(folder, "$"+variable)
		}
	}
	if home, err := os.UserHomeDir(); err == nil && filepath.IsAbs(home) {
		n.paths.Hide(home, "~")
	}
}
