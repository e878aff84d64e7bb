package datasets

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/provenance"
)

// ErrNotDownloaded is in the error for a named data set that is not in the [Folder].
var ErrNotDownloaded = errors.New("is not downloaded")

// Registry lists the named data sets.
func Registry() []Dataset {
	sets := slices.Clone(registry)
	for i := range sets {
		sets[i].Files = slices.Clone(sets[i].Files)
	}
	return sets
}

// Folder returns where named data sets are kept: $WELMAX_DATA, or else
// welmax/data in the user's cache folder.
func Folder() (string, error) { return appdirs.Data() }

// Paths returns where the data set's files are. If one is missing, the error
// wraps [ErrNotDownloaded] and gives the command that gets it.
func (d Dataset) Paths() ([]string, error) {
	folder, err := Folder()
	if err != nil {
		return nil, fmt.Errorf("the data set %q %w: %w", d.Name, ErrNotDownloaded, err)
	}
	paths := make([]string, len(d.Files))
	for i, file := range d.Files {
		paths[i] = filepath.Join(folder, file.Name)
		if _, err := os.Stat(paths[i]); errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("the data set %q %w; run `%s`, or set WELMAX_DATA to a folder that holds %s",
				d.Name, ErrNotDownloaded, d.command(), file.Name)
		}
	}
	for i, file := range d.Files {
		provenance.Named(provenance.NamedFile{Set: d.Name, Credit: d.Credit, Name: file.Name, Path: paths[i]})
	}
	return paths, nil
}

func (d Dataset) command() string { return "welmax data get " + d.Name }

// doubts returns the warnings about a named file that has the given checksum.
func (d Dataset) doubts(checksum string) []string {
	warnings := shadowWarnings(d.Name)
	if file := d.Files[0]; file.SHA256 != "" && file.SHA256 != checksum {
		warnings = append(warnings, fmt.Sprintf(
			"%s differs from the published file, so results may too; run `%s` to replace it", file.Name, d.command()))
	}
	return warnings
}

func lookUp(name string) (Dataset, bool) {
	at := slices.IndexFunc(registry, func(d Dataset) bool { return d.Name == name })
	if at < 0 {
		return Dataset{}, false
	}
	return registry[at], true
}

// locate returns the files behind a name or a path. For a path the set is zero.
func locate(source string, kind Kind) (set Dataset, paths []string, err error) {
	set, named := lookUp(source)
	switch {
	case !named, set.Kind != kind && shadowWarnings(source) != nil:
		return Dataset{}, []string{source}, nil
	case set.Kind != kind:
		return set, nil, fmt.Errorf("%q is %s, not %s; `welmax data list` shows what there is",
			source, set.Kind.withArticle(), kind.withArticle())
	}
	paths, err = set.Paths()
	return set, paths, err
}

// locateNodes returns the file behind the name or path of a table of nodes. The
// options then know the columns of a named table, unless they give their own.
func locateNodes(source string, options *TextOptions) (string, error) {
	// A file that is named like a data set of another kind is still a file.
	if set, _ := lookUp(source); set.Kind != NodeFile {
		return source, nil
	}
	set, paths, err := locate(source, NodeFile)
	if err != nil {
		return "", err
	}
	if len(options.Columns) == 0 {
		options.Columns = set.columns
	}
	return paths[0], nil
}

func (k Kind) withArticle() string {
	if k == AdoptionLog || k == AllocationFile {
		return "an " + string(k)
	}
	return "a " + string(k)
}

// namesOf lists the data sets of the given kinds.
func namesOf(kinds ...Kind) []string {
	var names []string
	for _, set := range registry {
		if slices.Contains(kinds, set.Kind) {
			names = append(names, set.Name)
		}
	}
	return names
}
