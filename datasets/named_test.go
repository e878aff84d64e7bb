package datasets

import (
	"path/filepath"
	"strings"
	"testing"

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
		if info.StandIn != "welmax data get "+name || info.Undirected != (set.undirected || set.mutual) || info.Arcs != min(set.arcs, maxStandInArcs) {
			t.Errorf("%s: %+v", name, info)
		}
	}
	if record := must(provenance.Read(facts)); len(record.StandIns) != len(names)+1 || len(record.Read) != 0 {
		t.Errorf("the record is %+v", record)
	}
}
