package datasets

import (
	"archive/zip"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/welmax/welmax/datasets/internal/download"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/suggest"
)

// downloader is a variable so that tests need not wait as users do.
var downloader = download.Default

// Get downloads the named data sets into the [Folder]. It keeps files that are
// already right, and a file appears only once it is whole and has its checksum,
// or where none is known the size that the server announced. A download that
// breaks or stalls is tried again from where it stopped, also by a later call.
func Get(ctx context.Context, names ...string) error {
	folder, err := Folder()
	if err := errors.Join(err, checkContext(ctx)); err != nil {
		return err
	}
	var files []File
	for _, name := range names {
		set, named := lookUp(name)
		if !named {
			all := namesOf(Network, ChoiceLog, AdoptionLog, Script)
			hint := cmp.Or(suggest.Hint(name, slices.Values(all)), "; the names are "+strings.Join(all, ", "))
			return fmt.Errorf("there is no data set %q%s", name, hint)
		}
		files = append(files, set.Files...)
	}
	g := getter{folder: folder, archives: map[string]string{}}
	defer g.removeArchives()
	for _, file := range files {
		if err := g.get(ctx, file); err != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	return nil
}

// getter fetches an archive once, however many of its members are wanted.
type getter struct {
	folder string
	// archives maps each URL that was fetched to its copy.
	archives map[string]string
}

func (g getter) get(ctx context.Context, file File) error {
	target := filepath.Join(g.folder, file.Name)
	source := download.Source{URL: file.URL, SHA256: file.SHA256}
	if downloader.IsAt(ctx, source, target) {
		return nil
	}
	if !strings.HasSuffix(file.URL, ".zip") {
		if err := downloader.Fetch(ctx, source, target); err != nil {
			return fmt.Errorf("%w; try again, or save %s as %s yourself", err, file.URL, target)
		}
		return nil
	}
	if err := g.getMember(ctx, file, target); err != nil {
		return fmt.Errorf("%w; try again, or save %s from %s as %s yourself",
			err, path.Base(file.Name), file.URL, target)
	}
	return nil
}

func (g getter) getMember(ctx context.Context, file File, target string) error {
	if g.archives[file.URL] == "" {
		// A hidden name leaves alone any copy that the user keeps there.
		archive := filepath.Join(g.folder, "."+path.Base(file.URL))
		if err := downloader.Fetch(ctx, download.Source{URL: file.URL, CheckedLater: true}, archive); err != nil {
			return err
		}
		g.archives[file.URL] = archive
	}
	archive, err := zip.OpenReader(g.archives[file.URL])
	if err != nil {
		return fmt.Errorf("the download cannot be unpacked: %w", err)
	}
	defer func() { _ = archive.Close() }() // It was only read.
	name := path.Base(file.Name)
	at := slices.IndexFunc(archive.File, func(member *zip.File) bool { return path.Base(member.Name) == name })
	if at < 0 {
		return fmt.Errorf("the archive holds no %s", name)
	}
	member, err := archive.File[at].Open()
	if err != nil {
		return fmt.Errorf("the download cannot be unpacked: %w", err)
	}
	defer func() { _ = member.Close() }() // It was only read.
	return atomicfile.Write(target, func(w io.Writer) error {
		hash := sha256.New()
		if _, err := io.Copy(io.MultiWriter(w, hash), member); err != nil {
			return err
		}
		return download.CheckSum(hex.EncodeToString(hash.Sum(nil)), file.SHA256)
	})
}

func (g getter) removeArchives() {
	for _, archive := range g.archives {
		_ = os.Remove(archive) // One that stays costs only room.
	}
}
