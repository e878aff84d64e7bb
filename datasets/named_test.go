package datasets

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/base/provenance"
)

func TestMissingDataGivesTheCommand(t *testing.T) {
	t.Setenv("WELMAX_DATA", t.TempDir())
	wantError(t, failure(Graph("nethept")), "welmax data get nethept")
	wantError(t, failure(Choices("lastfm")), "welmax data get lastfm")
	wantError(t, failure(Graph("nethep")), `did you mean "nethept"`)
	wantError(t, failure(Graph("lastfm")), "not a network")
	wantError(t, failure(ModelOrStandIn(t.Context(), "bakery")), "welmax data get bakery")
	wantError(t, failure(GraphOrStandIn(t.Context(), "no/such.txt", nil)), "does not exist")
}

func TestStandInsAreMarked(t *testing.T) {
	facts := filepath.Join(t.TempDir(), "facts")
	t.Setenv(provenance.Variable, facts)
	t.Setenv("WELMAX_DATA", t.TempDir())
	model := must(ModelOrStandIn(t.Context(), "lastfm"))
	checkTable5(t, model)
	if got := model.Info().StandIn; got != "welmax data get lastfm" {
		t.Errorf("the model's mark is %q", got)
	}
	if info := must(ChoicesOrStandIn(t.Context(), "lastfm")).Info(); info.Choices != 643982 || !strings.Contains(info.Warnings[0], "welmax data get lastfm") {
		t.Errorf("the log is %+v", info)
	}
	names := namesOf(Network)
	for _, name := range names {
		set, _ := lookUp(name)
		info := must(GraphOrStandIn(t.Context(), name, nil)).Info()
		if info.StandIn != "welmax data get "+name || info.Undirected != set.undirected || info.Arcs != min(set.arcs, mostStandInArcs) {
			t.Errorf("%s: %+v", name, info)
		}
	}
	if record := must(provenance.Read(facts)); len(record.StandIns) != len(names)+1 || len(record.Data) != 0 {
		t.Errorf("the record is %+v", record)
	}
}

const served = "1 2\n2 3\n"

// serve replaces the registry by one data set on a server of the test's own.
func serve(t *testing.T, handler http.HandlerFunc) (folder string) {
	server, old := httptest.NewServer(handler), registry
	t.Cleanup(func() { server.Close(); registry = old })
	registry = []Dataset{{Name: "tiny", Kind: Network, Files: []File{{"tiny.txt", server.URL, fmt.Sprintf("%x", sha256.Sum256([]byte(served)))}}}}
	folder = t.TempDir()
	t.Setenv("WELMAX_DATA", folder)
	return folder
}

func TestGetDownloadsOnceAndReplacesAWrongFile(t *testing.T) {
	var requests atomic.Int32
	folder := serve(t, func(w http.ResponseWriter, _ *http.Request) { requests.Add(1); fmt.Fprint(w, served) })
	if err := Get(t.Context(), "tiny", "tiny"); err != nil || requests.Load() != 1 || must(Graph("tiny")).Arcs() != 2 {
		t.Fatalf("%d requests: %v", requests.Load(), err)
	}
	if err := os.WriteFile(filepath.Join(folder, "tiny.txt"), []byte("1 2\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if warnings := must(Graph("tiny")).Info().Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "welmax data get tiny") {
		t.Errorf("the warnings are %q", warnings)
	}
	if err := Get(t.Context(), "tiny"); err != nil || must(Graph("tiny")).Arcs() != 2 {
		t.Errorf("the file was not replaced: %v", err)
	}
	wantError(t, Get(t.Context(), "tinny"), `did you mean "tiny"`)
}

func stall(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, served[:2])
	_ = http.NewResponseController(w).Flush()
	<-r.Context().Done()
}

func TestFailedDownloadLeavesNothing(t *testing.T) {
	defer func(old time.Duration) { patience = old }(patience)
	for want, handler := range map[string]http.HandlerFunc{
		"404":          http.NotFound,
		"checksum":     func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>") },
		"sent nothing": stall,
		"unexpected EOF": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "100")
			fmt.Fprint(w, served)
		},
	} {
		t.Run(want, func(t *testing.T) {
			if patience = time.Minute; want == "sent nothing" {
				patience = 100 * time.Millisecond
			}
			folder := serve(t, handler)
			wantError(t, Get(t.Context(), "tiny"), want, "try again")
			if left := must(os.ReadDir(folder)); len(left) > 0 {
				t.Errorf("%v was left", left)
			}
		})
	}
}

func TestDownloadCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	folder := serve(t, func(w http.ResponseWriter, r *http.Request) { cancel(); stall(w, r) })
	if err := Get(ctx, "tiny"); !errors.Is(err, context.Canceled) || len(must(os.ReadDir(folder))) > 0 {
		t.Errorf("got %v", err)
	}
}
