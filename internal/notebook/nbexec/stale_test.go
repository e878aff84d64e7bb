package nbexec

import (
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

// editable has the word OLD in each place that a user might edit. Each line that it prints depends on one of them.
const editable = `
type inSlice struct{ X int }
func (inSlice) String() string { return "OLD" }
type inMap int
func (inMap) String() string { return "OLD" }
type asKey int
func (asKey) String() string { return "OLD" }
type inField struct{}
func (*inField) String() string { return helper() }
func helper() string { return "OLD" }
type inArray struct{ embedded }
type embedded struct{}
func (embedded) Error() string { return word }
const word = "OLD"
type renamed struct{ OLD int }
type sample struct{ Name string }
func (sample) Quantile(float64) float64 { return 0 }
type step struct{ Do func() string }
var setting = "OLD"
func readSetting() string { return setting }
func describe(x any) string { return fmt.Sprintf("%+v", x) }
func perform(steps []step) string { return steps[0].Do() }
%%
for _, x := range []any{
	[]inSlice{{1}}, map[int]inMap{1: 1}, map[asKey]int{1: 1}, struct{ F *inField }{new(inField)},
	[1][]inArray{{{}}}, []renamed{{1}}, sample{"OLD"}, []struct{ OLD int }{{1}},
} {
	fmt.Println(kernelpkg.Keep(describe)(x))
}
fmt.Println(kernelpkg.Keep(perform)([]step{{readSetting}}))
`

func TestNoEditOfACellLeavesAKeptResultStale(t *testing.T) {
	if !testenv.Full() {
		t.Skip("links two cells; set WELMAX_TEST_ALL=1")
	}
	t.Setenv("WELMAX_CACHE", t.TempDir())
	r := run(t, editable, strings.ReplaceAll(editable, "OLD", "NEW"))
	if r.err != nil {
		t.Fatal(r.err)
	}
	for i, word := range []string{"OLD", "NEW"} {
		if shown := r.shown()[i]; strings.Count(shown, word) != 9 || strings.Contains(shown, "not kept") {
			t.Errorf("want %s in each of 9 kept results, got:\n%s", word, shown)
		}
	}
}

func TestASweepReusesACellsSolverUntilItsCodeChanges(t *testing.T) {
	if !testenv.Full() {
		t.Skip("links three cells; set WELMAX_TEST_ALL=1")
	}
	t.Setenv("WELMAX_CACHE", t.TempDir())
	const solver = `
func mine(_ context.Context, problem uic.Problem, _ *solvers.Settings) (*solvers.Result, error) {
	return &solvers.Result{Allocation: uic.Allocation{"i": problem.Graph.Names()[:count]}}, nil
}
`
	const sweep = `%%
ctx := kernelpkg.Context()
row := kernelpkg.Must(experiment.Run(ctx, experiment.Sweep{
	Networks: experiment.Networks(kernelpkg.Must(datasets.PowerLaw(ctx, 20, 40, 1, nil))), Budgets: experiment.Each(2),
	Configurations: kernelpkg.Must(experiment.Configurations("c1")), Solvers: []experiment.Solver{{Name: "mine", Solve: mine}},
})).Rows[0]
fmt.Print(row.Cached, len(row.Allocation["i"]))
`
	r := run(t, "const count = 1"+solver+sweep, "const unrelated = 1\n"+sweep, "const count = 2\n"+sweep)
	if r.err != nil {
		t.Fatal(r.err)
	}
	for i, want := range []string{"false 1", "true 1", "false 2"} {
		if shown := r.shown()[i]; !strings.Contains(shown, want) {
			t.Errorf("cell %d shows %q, want %q", i+1, shown, want)
		}
	}
}
