package datasets

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

const served = "1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n"

func checksum(content string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(content))) }

// serve replaces the registry by one data set on a server of the test's own.
func serve(t *testing.T, sum string, handler http.HandlerFunc) (folder string) {
	server := httptest.NewServer(handler)
	oldRegistry, oldDownloader := registry, downloader
	t.Cleanup(func() { server.Close(); registry, downloader = oldRegistry, oldDownloader })
	registry = []Dataset{{Name: "tiny", Kind: Network, Files: []File{{"tiny.txt", server.URL, sum}}}}
	downloader.FirstPause = time.Millisecond
	folder = t.TempDir()
	t.Setenv("WELMAX_DATA", folder)
	return folder
}

// filesIn lists every file under a folder, hidden or not.
func filesIn(folder string) (names []string) {
	_ = fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			names = append(names, path)
		}
		return nil
	})
	return names
}

func wantOnly(t *testing.T, folder, content string) {
	t.Helper()
	got, _ := os.ReadFile(filepath.Join(folder, "tiny.txt"))
	if files := filesIn(folder); string(got) != content || len(files) != 1 {
		t.Errorf("the folder has %q, and the file holds %q", files, got)
	}
}

// sendWhole answers as a file server does, ranges included.
func sendWhole(w http.ResponseWriter, r *http.Request, content string) {
	w.Header().Set("ETag", `"`+checksum(content)+`"`)
	http.ServeContent(w, r, "tiny.txt", time.Time{}, strings.NewReader(content))
}

// sendPart announces what sendWhole would, and sends only so many bytes of it.
func sendPart(w http.ResponseWriter, r *http.Request, content string, count int) {
	whole := httptest.NewRecorder()
	sendWhole(whole, r, content)
	for name, values := range whole.Header() {
		w.Header()[name] = values
	}
	w.WriteHeader(whole.Code)
	_, _ = w.Write(whole.Body.Next(count))
	_ = http.NewResponseController(w).Flush()
}

// ranges records the Range header of each request.
type ranges struct {
	mutex sync.Mutex
	asked []string
}

func (l *ranges) add(r *http.Request) (count int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.asked = append(l.asked, strings.TrimPrefix(r.Header.Get("Range"), "bytes="))
	return len(l.asked)
}

func (l *ranges) want(t *testing.T, want ...string) {
	t.Helper()
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if !slices.Equal(l.asked, want) {
		t.Errorf("the ranges asked for are %q, want %q", l.asked, want)
	}
}

func TestGetDownloadsOnceAndReplacesAWrongFile(t *testing.T) {
	var requests atomic.Int32
	folder := serve(t, checksum(served), func(w http.ResponseWriter, _ *http.Request) { requests.Add(1); fmt.Fprint(w, served) })
	if err := Get(t.Context(), "tiny", "tiny"); err != nil || requests.Load() != 1 || must(Graph("tiny")).Arcs() != 6 {
		t.Fatalf("%d requests: %v", requests.Load(), err)
	}
	if err := os.WriteFile(filepath.Join(folder, "tiny.txt"), []byte("1 2\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if warnings := must(Graph("tiny")).Info().Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "welmax data get tiny") {
		t.Errorf("the warnings are %q", warnings)
	}
	if err := Get(t.Context(), "tiny"); err != nil || must(Graph("tiny")).Arcs() != 6 {
		t.Errorf("the file was not replaced: %v", err)
	}
	wantError(t, Get(t.Context(), "tinny"), `did you mean "tiny"`)
}

func TestDownloadGoesOnFromWhereItBrokeOrStalled(t *testing.T) {
	for _, sum := range []string{checksum(served), ""} {
		var log ranges
		folder := serve(t, sum, func(w http.ResponseWriter, r *http.Request) {
			switch log.add(r) {
			case 2:
				http.Error(w, "busy", http.StatusServiceUnavailable)
			case 3:
				sendPart(w, r, served, 5)
				<-r.Context().Done()
			default:
				sendPart(w, r, served, 5)
			}
		})
		downloader.Patience = 500 * time.Millisecond
		if err := Get(t.Context(), "tiny"); err != nil {
			t.Fatal(err)
		}
		// These are more attempts than may fail in a row, since most get further.
		log.want(t, "", "4-", "4-", "8-", "12-", "16-", "20-")
		wantOnly(t, folder, served)
	}
}

func TestDownloadStartsAgainWherePiecesMayNotFit(t *testing.T) {
	other := strings.ToUpper("a b\nb c\nc d\nd e\ne f\nf g\n")
	for name, c := range map[string]struct {
		sum    string
		first  string
		later  http.HandlerFunc
		ranges []string
	}{
		"no ranges":   {checksum(served), served, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, served) }, []string{"", "9-"}},
		"new version": {"", other, func(w http.ResponseWriter, r *http.Request) { sendWhole(w, r, served) }, []string{"", "9-", ""}},
		"bad start":   {checksum(served), other, func(w http.ResponseWriter, r *http.Request) { sendWhole(w, r, served) }, []string{"", "9-", ""}},
	} {
		t.Run(name, func(t *testing.T) {
			var log ranges
			folder := serve(t, c.sum, func(w http.ResponseWriter, r *http.Request) {
				if log.add(r) == 1 {
					sendPart(w, r, c.first, 10)
				} else {
					c.later(w, r)
				}
			})
			if err := Get(t.Context(), "tiny"); err != nil {
				t.Fatal(err)
			}
			log.want(t, c.ranges...)
			wantOnly(t, folder, served)
		})
	}
}

func TestALaterCallResumes(t *testing.T) {
	var log ranges
	folder := serve(t, checksum(served), func(w http.ResponseWriter, r *http.Request) {
		switch count := log.add(r); {
		case count == 1:
			sendPart(w, r, served, 10)
		case count <= downloader.MaxFailures:
			http.Error(w, "down", http.StatusBadGateway)
		default:
			sendWhole(w, r, served)
		}
	})
	wantError(t, Get(t.Context(), "tiny"), "502", "4 attempts", "try again")
	wantError(t, failure(Graph("tiny")), "not downloaded")
	if err := Get(t.Context(), "tiny"); err != nil {
		t.Fatal(err)
	}
	log.want(t, "", "9-", "9-", "9-", "9-")
	wantOnly(t, folder, served)
}

func TestFailedDownloadLeavesNothing(t *testing.T) {
	for want, c := range map[string]struct {
		sum      string
		requests int32
		handler  http.HandlerFunc
	}{
		"404":          {checksum(served), 1, http.NotFound},
		"checksum":     {checksum(served), 1, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>") }},
		"web page":     {"", 1, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>") }},
		"sent nothing": {checksum(served), 4, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }},
		"24 of the 100 bytes announced": {"", 4, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "100")
			fmt.Fprint(w, served)
		}},
		"announces no size": {"", 1, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Transfer-Encoding", "identity")
			fmt.Fprint(w, served)
		}},
	} {
		t.Run(want, func(t *testing.T) {
			var requests atomic.Int32
			folder := serve(t, c.sum, func(w http.ResponseWriter, r *http.Request) { requests.Add(1); c.handler(w, r) })
			if want == "sent nothing" {
				downloader.Patience = 50 * time.Millisecond
			}
			wantError(t, Get(t.Context(), "tiny"), want, "try again")
			if left := filesIn(folder); len(left) > 0 || requests.Load() > c.requests {
				t.Errorf("%q was left, after %d requests", left, requests.Load())
			}
		})
	}
}

func TestAFileWithoutChecksumIsKeptOnlyAtItsAnnouncedSize(t *testing.T) {
	var down atomic.Bool
	folder := serve(t, "", func(w http.ResponseWriter, r *http.Request) {
		if down.Load() {
			http.Error(w, "down", http.StatusBadGateway)
		} else {
			sendWhole(w, r, served)
		}
	})
	sameSize := strings.Repeat("7", len(served))
	for _, c := range []struct {
		down      bool
		has, want string
	}{{false, "1 2\n", served}, {false, sameSize, sameSize}, {true, "1 2\n", "1 2\n"}} {
		down.Store(c.down)
		if err := errors.Join(os.WriteFile(filepath.Join(folder, "tiny.txt"), []byte(c.has), 0o666), Get(t.Context(), "tiny")); err != nil {
			t.Fatal(err)
		}
		wantOnly(t, folder, c.want)
	}
}

func TestDownloadCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	folder := serve(t, checksum(served), func(_ http.ResponseWriter, r *http.Request) { cancel(); <-r.Context().Done() })
	if err := Get(ctx, "tiny"); !errors.Is(err, context.Canceled) || len(filesIn(folder)) > 0 {
		t.Errorf("got %v", err)
	}
}

func TestMembersOfAnArchiveComeWithOneDownload(t *testing.T) {
	const adoptions = "user,item,time\n1,a,1\n2,a,2\n"
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	for name, content := range map[string]string{"arcs.dat": served, "inner/log.dat": adoptions, "readme.txt": "terms"} {
		fmt.Fprint(must(writer.Create(name)), content)
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	var log ranges
	folder := serve(t, "", func(w http.ResponseWriter, r *http.Request) { log.add(r); sendWhole(w, r, archive.String()) })
	url := registry[0].Files[0].URL + "/both.zip"
	registry = []Dataset{
		{Name: "arcs", Kind: Network, Files: []File{{"both/arcs.dat", url, checksum(served)}}},
		{Name: "log", Kind: AdoptionLog, Files: []File{{"both/log.dat", url, checksum(adoptions)}}},
		{Name: "changed", Kind: Network, Files: []File{{"both/readme.txt", url, checksum("other terms")}}},
		{Name: "absent", Kind: Network, Files: []File{{"both/absent.dat", url, checksum("")}}},
	}
	if err := Get(t.Context(), "arcs", "log"); err != nil {
		t.Fatal(err)
	}
	log.want(t, "")
	if must(Graph("arcs")).Arcs() != 6 || must(Adoptions("log")).Info().Adoptions != 2 {
		t.Error("the members are not as they were packed")
	}
	wantError(t, Get(t.Context(), "changed"), "checksum", "save readme.txt from")
	wantError(t, Get(t.Context(), "absent"), "holds no absent.dat")
	wantError(t, failure(Graph("log")), "is an adoption log, not a network")
	if files := filesIn(folder); !slices.Equal(files, []string{"both/arcs.dat", "both/log.dat"}) {
		t.Errorf("the folder has %q", files)
	}
}

func TestDownloadResumesOnlyOnAStrongValidator(t *testing.T) {
	ago := func(age time.Duration) string { return time.Now().Add(-age).UTC().Format(http.TimeFormat) }
	for _, c := range []struct{ tag, modified, secondRange string }{
		{`"1"`, "", "9-"}, {"", ago(time.Hour), "9-"},
		{`W/"1"`, "", ""}, {`W/"1"`, ago(time.Hour), ""}, {"", ago(0), ""}, {"", "", ""},
	} {
		var log ranges
		folder := serve(t, "", func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("ETag", c.tag)
			w.Header().Set("Last-Modified", c.modified)
			if log.add(r) > 1 {
				http.ServeContent(w, r, "tiny.txt", time.Time{}, strings.NewReader(served))
				return
			}
			w.Header().Set("Content-Length", fmt.Sprint(len(served)))
			if c.secondRange == "" {
				fmt.Fprint(w, "an old ver") // A weak validator need not change with the content.
			} else {
				fmt.Fprint(w, served[:10])
			}
		})
		if err := Get(t.Context(), "tiny"); err != nil {
			t.Fatal(err)
		}
		log.want(t, "", c.secondRange)
		wantOnly(t, folder, served)
	}
}
