package rerun

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/recipe"
)

// deliver copies all that the rerun wrote into out, and returns the paths.
func (w *workspace) deliver(out string) (written []string, err error) {
	if out == "" {
		return nil, nil
	}
	target, err := os.OpenRoot(out)
	if err != nil {
		return nil, err
	}
	defer func() { _ = target.Close() }() // Each file was closed.
	for _, part := range []string{reportFolder, provenance.WorkFolder} {
		err = errors.Join(err, fs.WalkDir(w.root.FS(), part, func(source string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.Type().IsRegular() || w.isInput(source, entry) {
				return err
			}
			name := freeName(target, strings.TrimPrefix(source, part+"/"))
			written = append(written, filepath.Join(out, name))
			return create(target, name, func(to io.Writer) error { return w.copyFile(to, source) })
		}))
	}
	if err != nil {
		return written, fmt.Errorf("saving the rerun's files: %w; give an empty folder for --out", err)
	}
	return written, nil
}

func (w *workspace) isInput(name string, entry fs.DirEntry) bool {
	staged := w.staged[filepath.FromSlash(name)]
	info, err := entry.Info()
	return staged != nil && err == nil && os.SameFile(staged, info) && info.ModTime().Equal(staged.ModTime())
}

func (w *workspace) copyFile(to io.Writer, name string) error {
	file, err := w.root.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	_, err = io.Copy(to, file)
	return err
}

// freeName numbers a name that is taken, as plan-2.html. It also unhides a
// name such as .profile, which other programs might obey.
func freeName(root *os.Root, name string) string {
	name = strings.ReplaceAll("/"+name, "/.", "/_")[1:]
	extension := path.Ext(name)
	stem := strings.TrimSuffix(name, extension)
	for number := 2; ; number++ {
		if _, err := root.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprintf("%s-%d%s", stem, number, extension)
	}
}

// packedFile is a file that a report carries.
type packedFile struct {
	name  string
	write func(io.Writer) error
	// equals reports whether a file has this one's content.
	equals func(io.Reader) bool
}

func packedFiles(ctx context.Context, r *recipe.Recipe) (files []packedFile, err error) {
	if r.Notebook != nil {
		var content bytes.Buffer
		notebook, err := ipynb.Parse(r.Notebook.Content)
		if err == nil {
			err = notebook.Write(&content)
		}
		if err != nil {
			return nil, recipe.Damaged(err)
		}
		files = append(files, packedFile{r.Notebook.Name, notebook.Write, func(other io.Reader) bool {
			present, err := io.ReadAll(io.LimitReader(other, int64(content.Len())+1))
			return err == nil && bytes.Equal(present, content.Bytes())
		}})
	}
	for _, input := range r.PackedInputs() {
		if err := input.Unpack(ctx, io.Discard); err != nil {
			return nil, err
		}
		files = append(files, packedFile{
			input.Name,
			func(to io.Writer) error { return input.Unpack(ctx, to) },
			func(other io.Reader) bool { return input.Copy(ctx, io.Discard, other) == nil },
		})
	}
	return files, nil
}

// Extract writes a report's notebook and packed files into a folder, and returns
// their paths. It writes none if any is damaged, or would replace a file with other content.
func Extract(ctx context.Context, r *recipe.Recipe, folder string) (paths []string, err error) {
	files, err := packedFiles(ctx, r)
	if err != nil || len(files) == 0 {
		return nil, err
	}
	if err := provenance.Write(folder); err != nil {
		return nil, fmt.Errorf("%s: %w", folder, err)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fmt.Errorf("%w; give a folder that you can write", err)
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }() // Each file was closed.
	var missing []packedFile
	for _, file := range files {
		paths = append(paths, filepath.Join(folder, file.name))
		if present, err := file.presentIn(root); err != nil {
			return nil, fmt.Errorf("%s %w; extract into an empty folder", filepath.Join(folder, file.name), err)
		} else if !present {
			missing = append(missing, file)
		}
	}
	for _, file := range missing {
		if err := create(root, file.name, file.write); err != nil {
			return nil, fmt.Errorf("extracting into %s: %w", folder, err)
		}
	}
	return paths, nil
}

// presentIn reports whether the folder holds this very file, and fails if it may not be written there.
func (f packedFile) presentIn(root *os.Root) (bool, error) {
	info, err := root.Lstat(f.name)
	if errors.Is(err, fs.ErrNotExist) {
		if !strings.Contains("/"+f.name, "/.") {
			return false, nil
		}
		if others, err := fs.ReadDir(root.FS(), "."); err != nil || len(others) > 0 {
			return false, errors.New("would be a hidden file, which other programs might obey")
		}
		return false, nil
	}
	if err == nil && info.Mode().IsRegular() {
		if file, err := root.Open(f.name); err == nil {
			defer func() { _ = file.Close() }() // It was only read.
			if f.equals(file) {
				return true, nil
			}
		}
	}
	return false, errors.New("is taken, and nothing is overwritten")
}
