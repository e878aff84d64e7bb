package experiment_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/welmax/welmax/experiment"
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
