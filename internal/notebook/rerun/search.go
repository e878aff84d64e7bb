package rerun

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"sync"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/recipe"
)

// search finds the inputs that are not packed.
type search struct {
	// root follows no link out of its folder.
	root *os.Root
	// bySize lists the folder's files and those of its subfolders, to find an input that was moved or renamed.
	bySize func() map[int64][]string
}

func newSearch(folder string) (*search, error) {
	_, err := provenance.Stat(folder)
	s := new(search)
	if err == nil {
		s.root, err = os.OpenRoot(folder)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; give the folder of the inputs for --data", err)
	}
	s.bySize = sync.OnceValue(s.list)
	return s, nil
}

func (s *search) close() { _ = s.root.Close() } // It was only read.

// list goes level by level and stops early, since the folder may be a whole home.
func (s *search) list() map[int64][]string {
	const mostEntries = 20_000
	bySize := map[int64][]string{}
	folders := []string{"."}
	for seen := 0; len(folders) > 0 && seen < mostEntries; folders = folders[1:] {
		entries, _ := fs.ReadDir(s.root.FS(), folders[0]) // What cannot be listed holds no input.
		seen += len(entries)
		for _, entry := range entries {
			name := path.Join(folders[0], entry.Name())
			if info, err := entry.Info(); err != nil || entry.Name()[0] == '.' {
				continue
			} else if info.IsDir() {
				folders = append(folders, name)
			} else {
				bySize[info.Size()] = append(bySize[info.Size()], name)
			}
		}
	}
	return bySize
}

// candidate is a file that may be an input.
type candidate struct {
	files        fs.FS
	folder, name string
}

func (c candidate) path() string { return filepath.Join(c.folder, c.name) }

// copy writes the input's content, from the first file that has it.
func (s *search) copy(ctx context.Context, to io.Writer, input recipe.Input) error {
	given := func(name string) candidate { return candidate{s.root.FS(), s.root.Name(), name} }
	candidates := []candidate{given(input.Name)}
	if folder, err := appdirs.Data(); err == nil && input.Set != "" {
		// Links in the data folder are the reader's own, so they are followed.
		candidates = append(candidates, candidate{os.DirFS(folder), folder, input.Name})
	}
	found, changed := firstWith(ctx, input, candidates)
	// A file of that very name with other content is reported, even if an old copy lies somewhere else.
	if found == nil && changed == nil {
		candidates = []candidate{given(path.Base(input.Name))}
		for _, name := range s.bySize()[input.Size] {
			candidates = append(candidates, given(name))
		}
		found, changed = firstWith(ctx, input, candidates)
	}
	if found == nil {
		return s.notFound(input, changed)
	}
	_, _ = provenance.Use(found.path()) // If a notebook makes this rerun, the file is its input too.
	return found.copy(ctx, to, input)
}

// firstWith returns the first candidate with the input's content, and the first before it that has only its name.
func firstWith(ctx context.Context, input recipe.Input, candidates []candidate) (found, changed *candidate) {
	for _, c := range candidates {
		err := c.copy(ctx, io.Discard, input)
		if err == nil {
			return &c, changed
		}
		if errors.Is(err, recipe.ErrChanged) && changed == nil && path.Base(c.name) == path.Base(input.Name) {
			changed = &c
		}
	}
	return nil, changed
}

func (c candidate) copy(ctx context.Context, to io.Writer, input recipe.Input) error {
	// Opening a pipe would wait for ever.
	info, err := fs.Stat(c.files, c.name)
	if err != nil || !info.Mode().IsRegular() {
		return fs.ErrNotExist
	} else if info.Size() != input.Size {
		return recipe.ErrChanged
	}
	file, err := c.files.Open(c.name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	return input.Copy(ctx, to, file)
}

func (s *search) notFound(input recipe.Input, changed *candidate) error {
	what := "the input " + input.Name
	cure := "give its folder with --data, or ask the author for a report made with --pack"
	switch {
	case input.Set != "":
		what = fmt.Sprintf("the data set %.40q (%s)", input.Set, input.Name)
		cure = "give its folder with --data"
		if plainSet.MatchString(input.Set) {
			cure += fmt.Sprintf(", or run `welmax data get %s`", input.Set)
		}
	case input.Stdin:
		what = "what the author gave on standard input"
		cure = "save it as a file and " + cure
	}
	if changed != nil {
		return fmt.Errorf("%s has changed: %s does not have the SHA-256 %.16s…; get the original, and %s",
			what, changed.path(), input.SHA256, cure)
	}
	if info, err := s.root.Lstat(input.Name); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		return fmt.Errorf("%s is a link that leads out of %s, which a rerun does not follow; %s", what, s.root.Name(), cure)
	}
	folder, _ := filepath.Abs(s.root.Name()) // It only makes "." clearer.
	return fmt.Errorf("%s is missing: it is not packed, and not in %s; %s", what, folder, cure)
}

// plainSet keeps a report from putting other words into a command that the reader is told to run.
var plainSet = regexp.MustCompile(`^\w[\w-]{0,39}$`)
