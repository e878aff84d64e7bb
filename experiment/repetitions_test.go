package experiment_test

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func repeatedSweep(t *testing.T) experiment.Sweep {
	sweep := small(t)
	sweep.Solvers = experiment.Solvers("random", "degree")
	sweep.Repetitions = 3
	sweep.Baseline = "degree"
	return sweep
}

func TestARepetitionIsTheSweepWithALaterSeed(t *testing.T) {
	sweep := repeatedSweep(t)
	sweep.Settings.Seed = 7
	results := run(t, sweep)
	wantColumn(t, results, "Repetition", "[1 2 3 1 2 3 1 2 3 1 2 3]")
	for _, row := range results.Rows {
		problem := uic.Problem{Graph: sweep.Networks[0].Graph, Items: sweep.Configurations[0].Items, Budgets: row.Budget.Seeds}
		settings := *sweep.Settings
		settings.Seed += uint64(row.Repetition - 1)
		ours := must(must(solvers.Named(row.Solver))(t.Context(), problem, &settings)).Allocation
		theirs := must(solvers.Degree(t.Context(), problem, &settings)).Allocation
		want := must(uic.Compare(t.Context(), problem, ours, []uic.Alternative{{Allocation: theirs}},
			&uic.Settings{Simulations: 100, Seed: settings.Seed}))
		gap := math.Abs(row.Welfare.Mean-want.Welfare.Mean) + math.Abs(row.Difference.Mean-want.Against[0].Difference.Mean) +
			math.Abs(row.Difference.StdErr-want.Against[0].Difference.StdErr)
		if !reflect.DeepEqual(row.Allocation, ours) || gap > 1e-9 {
			t.Errorf("got %+v with the difference %v, want %+v", row, *row.Difference, want)
		}
	}
	if got := must(experiment.Load(saved(t, results, "results.json"))); !reflect.DeepEqual(got, results) {
		t.Errorf("the saved results are %+v", got)
	}
	if text := results.String(); strings.Count(text, " random ") != 2 || !strings.Contains(text, "over 3 repetitions") ||
		!strings.Contains(text, "4.3 standard errors") {
		t.Errorf("want a mean for each budget in:\n%s", text)
	}
}

func TestCachedRepetitionsTellTheReportTheirSeeds(t *testing.T) {
	sweep := repeatedSweep(t)
	run(t, sweep)
	watcher := provenance.Watch("")
	run(t, sweep)
	if seeds := watcher.Stop().Seeds; !slices.Equal(seeds, []uint64{1, 2, 3}) {
		t.Errorf("the report would list the seeds %v", seeds)
	}
}

func TestShardsLeaveEveryDifferenceInTheCache(t *testing.T) {
	want := run(t, repeatedSweep(t))
	sweep := repeatedSweep(t)
	for sweep.Shard, sweep.Shards = 1, 4; sweep.Shard <= sweep.Shards; sweep.Shard++ {
		run(t, sweep)
	}
	sweep.Shard, sweep.Shards, sweep.CachedOnly = 0, 0, true
	wantSameButTimings(t, run(t, sweep), want)
}

func TestAMeanSaysHowManyRepetitionsFinished(t *testing.T) {
	sweep := repeatedSweep(t)
	sweep.Solvers[1].Solve = func(ctx context.Context, p uic.Problem, s *solvers.Settings) (*solvers.Result, error) {
		if s.Seed == 2 {
			panic("unlucky")
		}
		return solvers.Degree(ctx, p, s)
	}
	results := run(t, sweep)
	for _, row := range results.Rows {
		if (row.Difference == nil) != (row.Repetition == 2) {
			t.Errorf("repetition %d of %s has the difference %v", row.Repetition, row.Solver, row.Difference)
		}
	}
	if text := results.String(); !strings.Contains(text, "finished repetitions") || !strings.Contains(text, "unlucky") {
		t.Error(text)
	}
	if text := kernelpkg.TableOf(results).Pivot("budget", "solver", "welfare").String(); strings.Count(text, "(2 of 3)") != 2 {
		t.Error(text)
	}
}

// A solver seeds one of several stars at random, so its expected welfare is known in closed form.
func TestErrorBarsCoverTheExpectedWelfareOfARandomSolver(t *testing.T) {
	testenv.Slow(t, "runs 400 repeated sweeps")
	const sweeps, repetitions, probability = 400, 5, 0.5
	hubs := strings.Fields("a b c d e f g h")
	var arcs []graph.Arc
	truth := map[string]float64{}
	for i, hub := range hubs {
		for leaf := range i + 1 {
			arcs = append(arcs, graph.Arc{From: hub, To: hub + hubs[leaf]})
		}
		truth["fixed"] = 1 + probability*float64(i+1)
		truth["any"] += truth["fixed"] / float64(len(hubs))
	}
	anyHub := func(_ context.Context, _ uic.Problem, s *solvers.Settings) (*solvers.Result, error) {
		return &solvers.Result{Allocation: uic.Allocation{"i": {hubs[rand.New(rand.NewPCG(s.Seed, 0)).IntN(len(hubs))]}}}, nil
	}
	sweep := small(t)
	sweep.Networks = experiment.Networks(must(graph.New(arcs, &graph.Options{Probability: graph.Constant(probability)})))
	sweep.Configurations = []experiment.Configuration{{Items: must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))}}
	sweep.Budgets = experiment.Each(1)
	sweep.Solvers = []experiment.Solver{{Name: "any", Solve: anyHub}, {Name: "fixed", Solve: giving(uic.Allocation{"i": {"h"}})}}
	sweep.Repetitions = repetitions
	sweep.Baseline = "fixed"
	t.Setenv("WELMAX_CACHE", written(t, "not-a-folder", "")) // Nothing is reused, so writing would only take time.

	quantile := distuv.StudentsT{Sigma: 1, Nu: repetitions - 1}.Quantile(0.975)
	covered := map[string]int{}
	count := func(name string, cell any, truth, width float64) {
		if c := tabular.CellOf(cell); math.Abs(c.Value-truth) <= width*c.StdErr {
			covered[name]++
		}
	}
	for i := range sweeps {
		sweep.Settings.Seed = uint64(1 + i*repetitions)
		results := run(t, sweep)
		welfare := kernelpkg.TableOf(results).Pivot("budget", "solver", "welfare").Rows[0]
		difference := kernelpkg.TableOf(results).Pivot("budget", "solver", "difference").Rows[0]
		count("random solver", welfare[1], truth["any"], quantile)
		count("fixed solver", welfare[2], truth["fixed"], quantile)
		count("difference", difference[1], truth["any"]-truth["fixed"], quantile)
		count("within two errors", welfare[1], truth["any"], 2)
		count("one run", results.Rows[0].Welfare, truth["any"], 2)
	}
	t.Logf("of %d: %v", sweeps, covered)
	least := sweeps*0.95 - 3*math.Sqrt(sweeps*0.95*0.05)
	if float64(slices.Min([]int{covered["random solver"], covered["fixed solver"], covered["difference"]})) < least {
		t.Errorf("the 95%% intervals of %d sweeps cover the truth too rarely: %v", sweeps, covered)
	}
	// Error bars that were merely too wide would pass the test above.
	if twoErrors := 1 - 2*(distuv.StudentsT{Sigma: 1, Nu: repetitions - 1}).Survival(2); float64(covered["within two errors"]) >
		sweeps*twoErrors+3*math.Sqrt(sweeps*twoErrors*(1-twoErrors)) {
		t.Errorf("two standard errors cover the truth too often: %v", covered)
	}
}
