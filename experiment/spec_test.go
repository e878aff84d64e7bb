package experiment_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// The files in testdata/spec-1 must never change.
func TestSpecFormatOneStillLoads(t *testing.T) {
	t.Setenv("WELMAX_CACHE", t.TempDir())
	s := must(experiment.LoadSpec(t.Context(), "testdata/spec-1/spec.json"))
	half, rivals := s.Networks[1].Graph.Info(), s.Configurations[1]
	for _, pair := range [][2]any{
		{[]any{s.Networks[0].Name, s.Networks[0].Graph.Arcs()}, []any{"ring.csv", int64(6)}},
		{[]any{s.Networks[1].Name, half.Nodes, half.Arcs, half.Probability}, []any{"half", 3, int64(4), "0.25"}},
		{[]any{s.Configurations[0].Name, rivals.Name, rivals.Items.Names()}, []any{"c3", "rivals", []string{"tea", "coffee"}}},
		{[]any{rivals.Fixed, rivals.Floors}, []any{uic.Allocation{"coffee": {"a"}}, map[string]float64{"tea": 1.5}}},
		{s.Budgets, []experiment.Budget{{Seeds: uic.Each(1)}, {Seeds: uic.Each(2), X: 4, Label: "four in all"}}},
		{[]any{s.Solvers[0].Name, s.Solvers[1].Name}, []any{"search", "eager"}},
		{*s.Solvers[1].Settings, solvers.Settings{Simulations: 20, Candidates: 3, Eager: true}},
		{*s.Settings, solvers.Settings{Epsilon: 0.5, Ell: 2, Delta: 0.01, Samples: 500, Simulations: 50, Seed: 7, Workers: 1, MemoryLimit: 1 << 30}},
		{[]any{s.Simulations, s.TimeLimit, s.Certify}, []any{100, 10 * time.Minute, true}},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("got %v, want %v", pair[0], pair[1])
		}
	}
	s.Networks = s.Networks[:1]
	wantColumn(t, run(t, s), "Status", "[done done done done done failed done failed]") // Only search keeps floors.
}

func TestSpecsKeepRowsAndAddNodes(t *testing.T) {
	t.Setenv("WELMAX_CACHE", t.TempDir())
	ties := written(t, "ties.csv", "source,target,kind\na,b,friend\nb,c,friend\nc,d,foe\n")
	people := written(t, "people.csv", "node\na\nb\nd\ne\n")
	items := written(t, "items.csv", "name,utility\ntea,1\n")
	all := fmt.Sprintf(`{"graph": %q, "probability": 1}`, ties)
	friends := fmt.Sprintf(`{"graph": %q, "probability": 1, "name": "friends", "where": "kind=friend"}`, ties)
	// There are seeds for everyone, so the welfare counts the nodes. Later sweeps meet the earlier ones in the cache.
	for _, c := range [][2]string{
		{all, "[4 5]"},
		{friends, "[3 5]"},
		{all + "," + strings.Replace(friends, `"kind=friend"`, `["kind=friend", "source!=b"]`, 1), "[4 5 2 4]"},
	} {
		spec := fmt.Sprintf(`{"networks": [%s], "budgets": [5], "solvers": ["degree"], "simulations": 2, "configurations": `+
			`[%q, {"items": %[2]q, "name": "grown", "nodes": %q, "add_nodes": true}]}`, c[0], items, people)
		var welfares []float64
		for _, row := range run(t, must(experiment.LoadSpec(t.Context(), written(t, "spec.json", spec)))).Rows {
			welfares = append(welfares, row.Welfare.Mean)
		}
		if fmt.Sprint(welfares) != c[1] {
			t.Errorf("%s gives the welfares %v, want %s", c[0], welfares, c[1])
		}
	}
}

func TestBadSpecsNameTheFileAndTheCure(t *testing.T) {
	ring := fmt.Sprintf("%q", must(filepath.Abs("testdata/spec-1/ring.csv")))
	good := `{"format": 1, "networks": [` + ring + "],\n" + `"configurations": ["c1"], "budgets": [1], "solvers": ["snake"]}`
	for _, c := range [][3]string{
		{`"format": 1`, `"format": 2`, "update welmax"},
		{`"budgets"`, `"budget"`, `line 2: unknown key "budget"; did you mean "budgets"?`},
		{`["snake"]`, `[{"solver": "snake", "settings": {"epsilom": 1}}]`, `line 2: unknown key "epsilom"`},
		{`"snake"`, `"snak"`, `did you mean "snake"?`},
		{`[1]`, `[1.5]`, "the entry 1.5"},
		{`[1]`, `[-1]`, "0 or more seeds"},
		{`[1]`, `[null]`, "no Seeds"},
		{`[1]`, `[]`, "no Budgets"},
		{`[1]`, `[{"spend": 0}]`, "above 0"},
		{`[1]`, `[{"spend": {"i": -1}}]`, "not negative"},
		{`"c1"`, `{"items": "c1", "model": "sir"}`, "linear threshold"},
		{`"c1"`, `{"items": "c1", "hops": -1}`, "hops is -1"},
		{`"c1"`, `{"items": "c1", "nodes": "absent.csv"}`, "absent.csv"},
		{`"c1"`, `{"name": "c1"}`, `no "items"`},
		{`"c1"`, `"absent.json"`, "absent.json"},
		{`"c1"`, `{"items": "c1", "add_nodes": true}`, "need a table"},
		{ring, `{"graph": ` + ring + `, "where": "kind"}`, "COLUMN=VALUE"},
		{ring, `{}`, `no "graph"`},
		{ring, `{"graph": ` + ring + `, "probability": 2}`, "from 0 to 1"},
		{ring, `{"graph": ` + ring + `, "share": 0}`, "share"},
		{`"format": 1`, `"time_limit": "60"`, `such as "90s"`},
		{`"format": 1`, `"settings": {"epsilon": 2}`, "epsilon is 2"},
	} {
		_, err := experiment.LoadSpec(t.Context(), written(t, "spec.json", strings.Replace(good, c[0], c[1], 1)))
		if err == nil || !strings.Contains(err.Error(), c[2]) || !strings.Contains(err.Error(), "spec.json: ") {
			t.Errorf("%s gave %v", c[1], err)
		}
	}
}

func TestASolverThatReadsAFileIsNeverStale(t *testing.T) {
	if testing.Short() {
		t.Skip("builds programs")
	}
	t.Setenv("WELMAX_CACHE", t.TempDir())
	for _, step := range [][2]string{{"a", "false false [a][a]"}, {"b", "true false [b][b]"}} {
		t.Setenv("SEED_FILE", written(t, "seed.txt", step[0]))
		got, err := exec.Command("go", "run", "./testdata/cell").CombinedOutput()
		if string(got) != step[1] {
			t.Errorf("got %q (%v), want %q", got, err, step[1])
		}
	}
}
