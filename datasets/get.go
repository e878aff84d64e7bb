package datasets

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/suggest"
)

// patience is how long a download may receive nothing.
var patience = time.Minute

// Get downloads the named data sets into the [Folder]. It keeps files that are
// already right, and a file appears only once it is whole and has its checksum.
func Get(ctx context.Context, names ...string) error {
	folder, err := Folder()
	if err := errors.Join(err, checkContext(ctx)); err != nil {
		return err
	}
	var files []File
	for _, name := range names {
		set, named := lookUp(name)
		if all := namesOf(Network, ChoiceLog, Script); !named {
			return fmt.Errorf("there is no data set %q%s", name, cmp.Or(suggest.Hint(name, slices.Values(all)), "; the names are "+strings.Join(all, ", ")))
		}
		files = append(files, set.Files...)
	}
	for _, file := range files {
		path := filepath.Join(folder, file.Name)
		if file.isAt(ctx, path) {
			continue
		}
		if err := file.download(ctx, path); err != nil {
			return cmp.Or(ctx.Err(), fmt.Errorf("%w; try again, or save %s as %s yourself", err, file.URL, path))
		}
	}
	return nil
}

func (f File) isAt(ctx context.Context, path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // It was only read.
	return f.SHA256 == "" || f.copyChecked(io.Discard, file, func(int) error { return ctx.Err() }) == nil
}

func (f File) download(ctx context.Context, path string) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := time.AfterFunc(patience, func() { cancel(fmt.Errorf("the server sent nothing for %v", patience)) })
	defer stall.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, f.URL, nil)
	if err != nil {
		return err
	}
	// Otherwise a .gz file may be unpacked on the way, and fail its checksum.
	request.Header.Set("Accept-Encoding", "identity")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }() // It was only read.
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %s", response.Status)
	}
	if f.SHA256 == "" && strings.HasPrefix(response.Header.Get("Content-Type"), "text/html") {
		return errors.New("the server sent a web page in place of the data")
	}
	task := progress.Start(ctx, "downloading "+f.Name, max(0, response.ContentLength))
	defer task.Finish()
	return atomicfile.Write(path, func(w io.Writer) error {
		return f.copyChecked(w, response.Body, func(bytes int) error {
			stall.Reset(patience)
			task.Add(int64(bytes))
			return nil
		})
	})
}

// watcher is a writer that only reports how much passes.
type watcher func(bytes int) error

func (w watcher) Write(data []byte) (int, error) { return len(data), w(len(data)) }

func (f File) copyChecked(to io.Writer, from io.Reader, watch watcher) error {
	hash := sha256.New()
	if _, err := io.Copy(io.MultiWriter(to, hash, watch), from); err != nil {
		return err
	}
	if sum := hex.EncodeToString(hash.Sum(nil)); f.SHA256 != "" && sum != f.SHA256 {
		return fmt.Errorf("the download has the checksum %s, not the expected %s", sum, f.SHA256)
	}
	return nil
}
