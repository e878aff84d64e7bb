package rerun

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/recipe"
)

// The parts of a workspace, besides provenance.WorkFolder.
const (
	dataFolder      = "data"
	cacheFolder     = "cache"
	temporaryFolder = "tmp"
	reportFolder    = "report"
)

// workspace is the folder to which a rerun is confined.
type workspace struct {
	root *os.Root
	// staged describes each copy of an input by its path, to tell the outputs from them.
	staged map[string]fs.FileInfo
}

// newWorkspace makes one within out, or among the temporary files if out is empty.
func newWorkspace(out string) (*workspace, error) {
	if out != "" {
		if err := errors.Join(provenance.Write(out), os.MkdirAll(out, 0o777)); err != nil {
			return nil, fmt.Errorf("%w; give another folder for --out", err)
		}
	}
	folder, err := os.MkdirTemp(out, ".welmax-rerun-")
	if err != nil {
		return nil, fmt.Errorf("%w; give a folder that you can write for --out", err)
	}
	w := &workspace{staged: map[string]fs.FileInfo{}}
	if folder, err = filepath.Abs(folder); err == nil {
		w.root, err = os.OpenRoot(folder)
	}
	if err != nil {
		return nil, err
	}
	for _, part := range []string{provenance.WorkFolder, dataFolder, cacheFolder, temporaryFolder, reportFolder} {
		if err := w.root.Mkdir(part, 0o777); err != nil {
			w.remove()
			return nil, err
		}
	}
	return w, nil
}

func (w *workspace) path(part string) string { return filepath.Join(w.root.Name(), part) }

func (w *workspace) work() string { return w.path(provenance.WorkFolder) }

// remove ignores its errors, since the verdict stands whatever is left over.
func (w *workspace) remove() {
	_ = w.root.Close()
	_ = os.RemoveAll(w.root.Name())
}

func (w *workspace) variables(r *recipe.Recipe) []string {
	variables := []string{
		provenance.ConfineVariable + "=" + w.root.Name(),
		provenance.MovedVariable + "=" + strings.Join(r.Moved, "\n"),
		appdirs.DataVariable + "=" + w.path(dataFolder),
		appdirs.CacheVariable + "=" + w.path(cacheFolder),
		"TMPDIR=" + w.path(temporaryFolder),
		"TMP=" + w.path(temporaryFolder),
	}
	// The author's limit may have shaped the results, but it may not lift the reader's.
	limit, _ := memory.Resolve(0) // Reading the report has checked it.
	variables = append(variables, fmt.Sprint(memory.CeilingVariable, "=", int64(limit)))
	if _, err := memory.Parse(r.Memory); err == nil {
		variables = append(variables, recipe.MemoryVariable+"="+r.Memory)
	}
	return variables
}

// stage copies every input into the workspace. Its error lists all that are missing or changed.
func (w *workspace) stage(ctx context.Context, r *recipe.Recipe, folder string) error {
	defer progress.Start(ctx, "checking the inputs", 0).Finish()
	search, err := newSearch(folder)
	if err != nil {
		return err
	}
	defer search.close()
	var problems []error
	for _, input := range r.Inputs {
		part := provenance.WorkFolder
		if input.Set != "" {
			part = dataFolder
		}
		name := filepath.Join(part, input.Name)
		err := create(w.root, name, func(to io.Writer) error {
			if input.Packed() {
				return input.Unpack(ctx, to)
			}
			return search.copy(ctx, to, input)
		})
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err == nil {
			w.staged[name], err = w.root.Stat(name)
		}
		problems = append(problems, err)
	}
	w.stageECharts()
	return errors.Join(problems...)
}

// stageECharts lets the new report carry the reader's copy. Without one its figures stay images.
func (w *workspace) stageECharts() {
	if folder, err := appdirs.Data(); err == nil {
		if script, err := os.ReadFile(filepath.Join(folder, appdirs.EChartsFile)); err == nil {
			_ = w.root.WriteFile(filepath.Join(dataFolder, appdirs.EChartsFile), script, 0o666)
		}
	}
}

// create writes a new file within root. It never replaces a file, and leaves none behind if it fails.
func create(root *os.Root, name string, fill func(io.Writer) error) error {
	if err := root.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	file, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if err = errors.Join(fill(file), file.Close()); err != nil {
		_ = root.Remove(name) // The first error is the one worth telling.
	}
	return err
}
