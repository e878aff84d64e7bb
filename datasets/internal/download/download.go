// Package download fetches a file over a connection that may break or stall.
package download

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
	"time"

	"github.com/welmax/welmax/internal/base/progress"
)

// Source is a file on a server.
type Source struct {
	URL string
	// SHA256 is empty where no checksum is known.
	SHA256 string
	// CheckedLater says that the caller will verify the content by other means.
	CheckedLater bool
}

// verified reports whether a wrong download would be found out.
func (s Source) verified() bool { return s.SHA256 != "" || s.CheckedLater }

// Downloader holds how long to keep trying.
type Downloader struct {
	// Patience is how long a request may receive nothing.
	Patience time.Duration
	// FirstPause comes before a second attempt, and doubles with each one that gets no further.
	FirstPause time.Duration
	// MaxFailures is the most attempts in a row that may get no further.
	MaxFailures int
}

// Default rides out a dropped connection, and gives up on a dead server within seconds.
var Default = Downloader{Patience: 30 * time.Second, FirstPause: 500 * time.Millisecond, MaxFailures: 4}

// IsAt reports whether path holds the source already. Without a checksum it
// asks the server for the size, and trusts the file if it gets none.
func (d Downloader) IsAt(ctx context.Context, source Source, path string) bool {
	if source.SHA256 != "" {
		return checkFile(ctx, path, source.SHA256) == nil
	}
	stat, err := os.Stat(path)
	if err != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, d.Patience)
	defer cancel()
	response, err := request(ctx, http.MethodHead, source.URL, 0)
	if err != nil {
		return true
	}
	_ = response.Body.Close() // It is empty.
	announces := response.StatusCode == http.StatusOK && response.ContentLength > 0 && !isWebPage(response)
	return !announces || response.ContentLength == stat.Size()
}

// Fetch saves the source as path, which appears only once it is whole. After a
// failure that may pass, what has arrived stays in a hidden file for a later call.
func (d Downloader) Fetch(ctx context.Context, source Source, path string) error {
	part, err := openPartial(path, d.abandonedAfter())
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	t := &transfer{Downloader: d, source: source, label: "downloading " + filepath.Base(path), part: part}
	err = t.run(ctx)
	switch {
	case err == nil:
		return part.finish()
	case ctx.Err() != nil || errors.As(err, new(passingError)) || errors.As(err, new(unreachableError)):
		part.pause()
	default:
		part.discard()
	}
	return err
}

// abandonedAfter is longer than a running download ever goes without writing.
func (d Downloader) abandonedAfter() time.Duration {
	return time.Duration(d.MaxFailures+1) * (d.Patience + maxRetryAfter)
}

// run makes attempts until the partial file is whole and right.
func (t *transfer) run(ctx context.Context) error {
	furthest := t.part.size
	for failures := 1; ; failures++ {
		err := t.attempt(ctx)
		if err == nil && t.source.SHA256 != "" {
			err = checkFile(ctx, t.part.path, t.source.SHA256)
			if err != nil && t.resumed && ctx.Err() == nil {
				// The pieces may be of different files, so it deserves one go in one piece.
				err = cmp.Or(t.part.restart(""), error(passingError{error: err}))
			}
		}
		var passing passingError
		if ctx.Err() != nil || !errors.As(err, &passing) {
			return cmp.Or(ctx.Err(), err)
		}
		if t.part.size > furthest {
			furthest = t.part.size
			failures = 1
		}
		if failures >= t.MaxFailures {
			return fmt.Errorf("%w (%d attempts in a row)", err, failures)
		}
		if err := wait(ctx, max(t.FirstPause<<(failures-1), passing.retryAfter)); err != nil {
			return err
		}
	}
}

func wait(ctx context.Context, pause time.Duration) error {
	defer progress.Start(ctx, "waiting to try the download again", 0).Finish()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}

// CheckSum compares a checksum with the expected one, if that is known.
func CheckSum(sum, expected string) error {
	if expected != "" && sum != expected {
		return fmt.Errorf("the download has the checksum %s, not the expected %s", sum, expected)
	}
	return nil
}

func checkFile(ctx context.Context, path, expected string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	defer progress.Start(ctx, "verifying the checksum", 0).Finish()
	hash := sha256.New()
	// Between pieces of this size it looks whether it is cancelled.
	const piece = 16 << 20
	for err == nil {
		_, err = io.CopyN(hash, file, piece)
		err = cmp.Or(ctx.Err(), err)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	return CheckSum(hex.EncodeToString(hash.Sum(nil)), expected)
}
