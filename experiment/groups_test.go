package experiment_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

func TestASpecAsksForFairness(t *testing.T) {
	t.Setenv("WELMAX_CACHE", t.TempDir())
	folder := t.TempDir()
	for name, content := range map[string]string{
		"graph.csv": "from,to\nx,x1\nx,x2\nx,x3\ny,y1\ny,y2\nz,z1\n",
		"items.csv": "item,utility\ntea,1\n",
		"towns.csv": "id,town\nx,north\nx1,north\ny,north\nz,south\nz1,south\n",
		"spec.json": `{"format": 1, "networks": [{"graph": "graph.csv", "probability": 1}], "solvers": ["search"], "settings": {"epsilon": 0.5},
			"budgets": [2, {"group_budgets": 1}],
			"configurations": [
				{"name": "plain", "items": "items.csv", "nodes": "towns.csv", "node_columns": "node=id,group=town"},
				{"name": "floor", "items": "items.csv", "nodes": "towns.csv", "node_columns": "node=id,group=town", "group_floors": 0.5},
				{"name": "maximin", "items": "items.csv", "nodes": "towns.csv", "node_columns": "node=id,group=town", "objective": "maximin"}]}`,
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	// Without fairness the seeds are x and y, and with any kind of it x and z. A cache that ignored a field would repeat the first.
	results := run(t, must(experiment.LoadSpec(t.Context(), filepath.Join(folder, "spec.json"))))
	wantColumn(t, results, "Budget", "[2 group *=1 2 group *=1 2 group *=1]")
	for i, want := range []float64{7, 6, 6, 6, 6, 6} {
		if row := results.Rows[i]; row.Welfare.Mean != want {
			t.Errorf("got %+v, want the welfare %v", row, want)
		}
	}
}

// twoVillages has a hub that reaches the north, and a pair in the south.
func twoVillages(t *testing.T) uic.Problem {
	return uic.Problem{
		Graph:   uictest.Certain(t, "hub>a hub>b hub>c x>y"),
		Items:   must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil)),
		Groups:  map[string]string{"hub": "north", "a": "north", "b": "north", "c": "north", "x": "south", "y": "south"},
		Budgets: uic.Each(1),
	}
}

// sensitivityWarnings has one warning on each line.
func sensitivityWarnings(t *testing.T, problem uic.Problem, seeds ...string) string {
	settings := &experiment.SensitivitySettings{Solving: solvers.Settings{Epsilon: 0.5, Simulations: 200}}
	return strings.Join(must(experiment.Sensitivity(t.Context(), problem, uic.Allocation{"tea": seeds}, settings)).Warnings, "\n")
}

func TestSensitivitySaysWhenAHighShareDoesNotClearTheSeeds(t *testing.T) {
	const broken, welfareAlone = "break a limit", "total welfare alone"
	for _, c := range []struct {
		set  func(*uic.Problem)
		want string
	}{
		{func(*uic.Problem) {}, ""},
		{func(p *uic.Problem) { p.GroupBudgets = map[string]int{"north": 0} }, broken},
		{func(p *uic.Problem) { p.Objective = uic.Maximin }, welfareAlone},
		{func(p *uic.Problem) { p.GroupFloors = map[string]float64{"south": 0.4} }, welfareAlone},
	} {
		problem := twoVillages(t)
		c.set(&problem)
		got := sensitivityWarnings(t, problem, "hub")
		for _, phrase := range []string{broken, welfareAlone} {
			if strings.Contains(got, phrase) != (phrase == c.want) {
				t.Errorf("the warnings are %q, want %q", got, c.want)
			}
		}
	}
}

func TestSensitivityNamesTheScenarioOfAWarning(t *testing.T) {
	problem := twoVillages(t)
	problem.GroupFloors = map[string]float64{"north": 0.9}
	got := sensitivityWarnings(t, problem, "hub")
	if !strings.Contains(got, `under "half": the floors cannot be met`) || strings.Count(got, "the floors cannot be met") != 1 {
		t.Errorf("the warnings are %q", got)
	}
}

func TestSearchSaysWhyItAddsNoSeedWhenEveryoneDeclines(t *testing.T) {
	problem := twoVillages(t)
	problem.Tastes = must(uic.NewGroupTastes([]string{"north", "south"}, []string{"tea"}, [][]float64{{-1}, {-1}}))
	if got := sensitivityWarnings(t, problem, "hub"); !strings.Contains(got, "the search found none that helps") || strings.Contains(got, "of your own") {
		t.Errorf("the warnings are %q", got)
	}
}
