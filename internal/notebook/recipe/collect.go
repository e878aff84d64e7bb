package recipe

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/embedsrc"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/scrub"
)

// MemoryVariable is the environment variable of which a recipe keeps the value.
const MemoryVariable = "WELMAX_MEMORY"

const stdinName = "standard-input"

// Run is a finished computation, with the paths of its machine.
type Run struct {
	// Command is the words after "welmax".
	Command []string
	// Folder is the working folder. Empty means the current one.
	Folder string
	Used   provenance.Record
	// Pack asks for every input of the user's own to be packed. Attached files are packed in any case.
	Pack     bool
	Attached []provenance.File

	// Notebook is nil for any command but run. Name is its file's, and Settings were applied to it.
	Notebook *ipynb.Notebook
	Name     string
	Settings []string
	// Started is when the notebook began. A file that changed since was written by it, and is no input.
	Started time.Time
}

// Unpacked returns the run with the same inputs, none of which is packed.
func (run Run) Unpacked() Run {
	run.Used.Read = slices.Concat(run.Used.Read, run.Attached)
	run.Pack = false
	run.Attached = nil
	return run
}

// Attach returns the files at the paths, and all those in a folder but the hidden ones.
func Attach(paths ...string) (files []provenance.File, err error) {
	for _, path := range paths {
		if files, err = attach(files, path); err != nil {
			return nil, fmt.Errorf("cannot attach %s: %w; give a file or a folder", path, err)
		}
	}
	return files, nil
}

func attach(files []provenance.File, path string) ([]provenance.File, error) {
	info, err := provenance.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fs.ErrNotExist
	} else if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		file, err := provenance.Describe(path)
		return append(files, file), err
	}
	entries, err := provenance.ReadDir(path)
	for _, entry := range entries {
		// A link could lead anywhere, or in a circle.
		if err == nil && entry.Name()[0] != '.' && (entry.IsDir() || entry.Type().IsRegular()) {
			files, err = attach(files, filepath.Join(path, entry.Name()))
		}
	}
	return files, err
}

// collector turns a Run into a Recipe.
type collector struct {
	Run
	*namer
	recipe Recipe
	// packedSize and compressedSize add up the packed files.
	packedSize, compressedSize int64
}

// Recipe returns the run's recipe, without results, and the replacements that rid its page of the machine's paths.
func (run Run) Recipe(ctx context.Context) (Recipe, *scrub.Paths, error) {
	defer progress.Start(ctx, "writing the report's recipe", 0).Finish()
	c := collector{Run: run, recipe: Recipe{
		Format: Format, Version: embedsrc.Version(), Source: embedsrc.Digest(), Platform: Platform,
		Memory: os.Getenv(MemoryVariable), Inputs: []Input{}, StandIns: run.Used.StandIns,
		MadeUp: slices.Sorted(slices.Values(run.Used.MadeUp)), Seeds: slices.Sorted(slices.Values(run.Used.Seeds)),
	}}
	folder, err := filepath.Abs(run.Folder)
	if err != nil {
		return Recipe{}, nil, err
	}
	read, written := c.ownFiles()
	c.Command = tidied(run.Command, slices.Concat(read, written))
	c.namer = newNamer(folder, c.typedText(), read, written, run.Used.Folders)
	if err := c.addInputs(ctx, read); err != nil {
		return Recipe{}, nil, err
	}
	c.recipe.Moved = slices.DeleteFunc(slices.Clone(c.moved), func(name string) bool {
		return !slices.ContainsFunc(c.recipe.Inputs, func(input Input) bool { return input.isIn(name) })
	})
	for _, file := range written {
		c.name(file)
	}
	c.hideFolders()
	for _, word := range c.Command {
		c.recipe.Command = append(c.recipe.Command, c.paths.Text(word))
	}
	err = c.addNotebook()
	return c.recipe, &c.paths, err
}

// Platform is the system and processor of this program. Another may round real numbers differently.
const Platform = runtime.GOOS + "/" + runtime.GOARCH

// ownFiles returns the files read and written, without named data and the trial writes that check a path.
func (c *collector) ownFiles() (read, written []provenance.File) {
	// An attached folder may hold the outputs of an earlier run.
	attached := slices.DeleteFunc(slices.Clone(c.Attached), func(file provenance.File) bool {
		return slices.ContainsFunc(c.Used.Written, sameFile(file))
	})
	read = slices.DeleteFunc(slices.Concat(c.Used.Read, attached), func(file provenance.File) bool {
		return slices.ContainsFunc(c.Used.Named, func(named provenance.NamedFile) bool { return named.Path == file.Path })
	})
	written = slices.DeleteFunc(slices.Clone(c.Used.Written), func(file provenance.File) bool {
		return strings.Contains(file.Path, atomicfile.PartialSuffix+string(filepath.Separator))
	})
	return read, written
}

func sameFile(file provenance.File) func(provenance.File) bool {
	path := filepath.Clean(file.Path)
	return func(other provenance.File) bool { return filepath.Clean(other.Path) == path }
}

// tidied cleans each path such as /a//b in a command, since the files within it were opened by the clean one.
func tidied(command []string, files []provenance.File) []string {
	command = slices.Clone(command)
	for i, word := range command {
		start := 0
		if !filepath.IsAbs(word) {
			start = strings.Index(word, "=") + 1
		}
		clean := filepath.Clean(word[start:])
		holds := func(file provenance.File) bool {
			return strings.HasPrefix(file.Given, clean+string(filepath.Separator))
		}
		if !filepath.IsLocal(clean) && slices.ContainsFunc(files, holds) {
			command[i] = word[:start] + clean
		}
	}
	return command
}

func (c *collector) typedText() string {
	typed := slices.Clone(c.Command)
	if c.Notebook != nil {
		for _, cell := range c.Notebook.Cells {
			typed = append(typed, string(cell.Source))
		}
	}
	return strings.Join(typed, "\n")
}

func (c *collector) addInputs(ctx context.Context, read []provenance.File) error {
	for _, file := range c.Used.Named {
		input := Input{Name: filepath.ToSlash(file.Name), Set: file.Set, Credit: file.Credit}
		if c.lists(input) {
			continue
		}
		if err := input.fill(ctx, file.Path, false); err != nil {
			return fmt.Errorf("taking the checksum of %s: %w", file.Set, err)
		}
		c.recipe.Inputs = append(c.recipe.Inputs, input)
	}
	for _, file := range read {
		if err := c.addInput(ctx, file); err != nil {
			return err
		}
	}
	slices.SortFunc(c.recipe.Inputs, func(a, b Input) int {
		return cmp.Or(min(len(b.Set), 1)-min(len(a.Set), 1), strings.Compare(a.Set, b.Set), strings.Compare(a.Name, b.Name))
	})
	return nil
}

func (c *collector) lists(input Input) bool {
	return slices.ContainsFunc(c.recipe.Inputs, func(other Input) bool {
		return other.Name == input.Name && (other.Set == "") == (input.Set == "")
	})
}

func (c *collector) addInput(ctx context.Context, file provenance.File) error {
	input := Input{Size: file.Size, SHA256: file.SHA256, Stdin: file.Given == provenance.Stdin}
	if input.Stdin {
		input.Name = c.free(stdinName)
	} else {
		input.Name = c.name(file)
	}
	if modified := time.Unix(0, file.Modified); c.Notebook != nil && modified.After(c.Started) && modified.Before(time.Now()) {
		if base := filepath.Base(file.Path); !slices.Contains(c.recipe.Derived, base) {
			c.recipe.Derived = append(c.recipe.Derived, base)
		}
		return nil
	}
	if c.lists(input) || c.Notebook != nil && input.Name == c.Name {
		return nil
	}
	pack := c.Pack || slices.ContainsFunc(c.Attached, sameFile(file))
	if pack {
		c.packedSize += file.Size
	}
	source := file.Path
	if file.SHA256 != "" {
		source = file.Copy
		pack = pack && source != ""
	} else if changed(file) {
		c.recipe.Obstacles = append(c.recipe.Obstacles, input.Name+" was changed after it was read; write the output under another name")
		return nil
	}
	if source != "" && c.packedSize <= maxPacked {
		if err := input.fill(ctx, source, pack); err != nil {
			return fmt.Errorf("reading %s for the report: %w", file.Given, err)
		}
	}
	c.compressedSize += int64(len(input.Gzip))
	if c.packedSize > maxPacked || c.compressedSize > maxCompressed {
		return fmt.Errorf("%s %w: a report holds at most %s, or %s compressed; leave --pack out and send the files beside it",
			file.Given, ErrTooLarge, memory.Format(maxPacked), memory.Format(maxCompressed))
	}
	c.recipe.Inputs = append(c.recipe.Inputs, input)
	return nil
}

// ErrTooLarge is in the error for inputs that do not fit in a report.
var ErrTooLarge = errors.New("is too large to pack")

func changed(file provenance.File) bool {
	info, err := os.Stat(file.Path)
	return err != nil || info.Size() != file.Size || info.ModTime().UnixNano() != file.Modified
}

func (c *collector) addNotebook() error {
	if c.Notebook == nil {
		return nil
	}
	cells := slices.Clone(c.Notebook.Cells)
	for i := range cells {
		cells[i].Source = ipynb.Text(c.paths.Text(string(cells[i].Source)))
		cells[i].Count = 0
		cells[i].Outputs = nil
	}
	// New gives it fresh metadata, since front ends keep paths and user names there.
	var content bytes.Buffer
	err := ipynb.New(cells...).Write(&content)
	c.recipe.Notebook = &Notebook{Name: c.Name, Content: []byte(c.paths.Text(content.String()))}
	for _, setting := range c.Settings {
		c.recipe.Notebook.Settings = append(c.recipe.Notebook.Settings, c.paths.Text(setting))
	}
	return err
}
