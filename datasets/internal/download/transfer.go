package download

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/base/progress"
)

// maxRetryAfter bounds the pause that a server may ask for.
const maxRetryAfter = 30 * time.Second

// passingError is a failure that another attempt may not meet.
type passingError struct {
	error
	retryAfter time.Duration
}

func (e passingError) Unwrap() error { return e.error }

// transfer is one call of Fetch.
type transfer struct {
	Downloader
	source Source
	label  string
	part   *partial
	// resumed says that the partial file is made of several responses.
	resumed bool
}

func request(ctx context.Context, method, url string, from int64) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, url, nil)
	if err != nil {
		return nil, err
	}
	// Otherwise a .gz file may be unpacked on the way, and fail its checksum.
	request.Header.Set("Accept-Encoding", "identity")
	if from > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", from))
	}
	return http.DefaultClient.Do(request)
}

func isWebPage(response *http.Response) bool {
	return strings.HasPrefix(response.Header.Get("Content-Type"), "text/html")
}

// marksItsEnd reports whether a cut body can be told from a whole one: by its
// announced size, or by the framing of chunks or of HTTP/2.
func marksItsEnd(response *http.Response) bool {
	if response.ContentLength >= 0 {
		return response.ContentLength > 0
	}
	return len(response.TransferEncoding) > 0 || response.ProtoMajor > 1
}

// attempt makes one request, and returns nil if the partial file is then whole.
func (t *transfer) attempt(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stall := time.AfterFunc(t.Patience, func() { cancel(fmt.Errorf("the server sent nothing for %v", t.Patience)) })
	defer stall.Stop()

	// Asking for the last byte again keeps the range valid when all has arrived.
	from := max(0, t.part.size-1)
	if t.part.version == "" {
		from = 0
	}
	response, err := request(ctx, http.MethodGet, t.source.URL, from)
	if err != nil {
		return connectionError(cmp.Or(context.Cause(ctx), err))
	}
	defer func() { _ = response.Body.Close() }() // It was only read.
	size, err := t.accept(response, from)
	if err != nil {
		return err
	}
	task := progress.Start(ctx, t.label, max(0, size-t.part.size))
	defer task.Finish()
	buffer := make([]byte, 256<<10)
	for err == nil {
		var count int
		count, err = response.Body.Read(buffer)
		stall.Reset(t.Patience)
		task.Add(int64(count))
		if err := t.part.write(buffer[:count]); err != nil {
			return err
		}
	}
	switch {
	case !errors.Is(err, io.EOF):
		cause := cmp.Or(context.Cause(ctx), err)
		return passingError{error: fmt.Errorf("the download broke off after %s: %w", t.amount(size), cause)}
	case size >= 0 && t.part.size < size:
		return passingError{error: fmt.Errorf("the download ended after %s", t.amount(size))}
	case size >= 0 && t.part.size > size:
		return fmt.Errorf("the server sent %s", t.amount(size))
	}
	return nil
}

func (t *transfer) amount(size int64) string {
	if size < 0 {
		return fmt.Sprintf("%d bytes", t.part.size)
	}
	return fmt.Sprintf("%d of the %d bytes announced", t.part.size, size)
}

// connectionError marks all as passing but an unknown host and a bad certificate.
func connectionError(err error) error {
	lookUp, isLookUp := errors.AsType[*net.DNSError](err)
	_, isCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	if isLookUp && lookUp.IsNotFound || isCertificate {
		return unreachableError{err}
	}
	return passingError{error: err}
}

// unreachableError is a failure that is not worth another attempt now, but casts no doubt on what has arrived.
type unreachableError struct{ error }

func (e unreachableError) Unwrap() error { return e.error }

// accept readies the partial file for a response's body, and returns the size
// announced for the whole file, or -1.
func (t *transfer) accept(response *http.Response, from int64) (size int64, err error) {
	switch status := response.StatusCode; {
	case from > 0 && (status == http.StatusPartialContent || status == http.StatusRequestedRangeNotSatisfiable):
		var first, last int64
		_, err := fmt.Sscanf(response.Header.Get("Content-Range"), "bytes %d-%d/%d", &first, &last, &size)
		if err != nil || first != from || t.versionOf(response, size) != t.part.version {
			changed := passingError{error: errors.New("the file changed on the server during the download")}
			return 0, cmp.Or(t.part.restart(""), error(changed))
		}
		t.resumed = true
		return size, t.part.truncate(from)
	case status == http.StatusRequestTimeout, status == http.StatusTooManyRequests, status >= http.StatusInternalServerError:
		seconds, _ := strconv.Atoi(response.Header.Get("Retry-After")) // Without one, the usual pause holds.
		pause := time.Duration(min(seconds, int(maxRetryAfter.Seconds()))) * time.Second
		return 0, passingError{fmt.Errorf("the server answered %s", response.Status), pause}
	case status != http.StatusOK:
		return 0, unreachableError{fmt.Errorf("the server answered %s", response.Status)}
	case t.source.SHA256 == "" && isWebPage(response):
		return 0, unreachableError{errors.New("the server sent a web page in place of the data")}
	case !t.source.verified() && !marksItsEnd(response):
		return 0, errors.New("no checksum is known and the server announces no size, so nothing could be checked")
	}
	t.resumed = false
	return response.ContentLength, t.part.restart(t.versionOf(response, response.ContentLength))
}

// versionOf names the file that a response is part of. It is empty if pieces of
// different files could be joined unnoticed.
func (t *transfer) versionOf(response *http.Response, size int64) string {
	identity := t.source.SHA256
	if identity == "" {
		validator := strongValidator(response.Header)
		if validator == "" {
			return ""
		}
		identity = fmt.Sprintln(t.source.URL, size, validator)
	}
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(identity)))
}

// strongValidator returns a value that changes whenever the file's bytes do, or "" (RFC 9110, section 8.8).
// A weak ETag does not. A date does only if the file was not changed within the same tick of the server's clocks.
func strongValidator(header http.Header) string {
	const clockMargin = time.Minute
	if tag := header.Get("ETag"); strings.HasPrefix(tag, "W/") {
		return ""
	} else if tag != "" {
		return tag
	}
	modified, modifiedErr := http.ParseTime(header.Get("Last-Modified"))
	sent, sentErr := http.ParseTime(header.Get("Date"))
	if modifiedErr != nil || sentErr != nil || sent.Sub(modified) < clockMargin {
		return ""
	}
	return header.Get("Last-Modified")
}
