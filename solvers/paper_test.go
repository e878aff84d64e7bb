package solvers_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

func solve(t testing.TB, name string, problem uic.Problem, settings *solvers.Settings) *solvers.Result {
	t.Helper()
	return uictest.Must(uictest.Must(solvers.Named(name))(t)(t.Context(), problem, settings))(t)
}

// rivals returns items i, j and k, as many as there are utilities, with these bundles.
func rivals(t testing.TB, utilities []float64, bundles ...uic.Bundle) *uic.Items {
	var items []uic.Item
	for i, utility := range utilities {
		items = append(items, uic.Item{Name: string(rune('i' + i)), Utility: utility})
	}
	return uictest.Must(uic.NewItems(items, bundles))(t)
}

// stars returns the arcs of stars a, b, c and so on, with those numbers of leaves.
func stars(leaves ...int) string {
	var arcs strings.Builder
	for star, count := range leaves {
		for leaf := range count {
			fmt.Fprintf(&arcs, "%c>%[1]c%d ", 'a'+star, leaf)
		}
	}
	return arcs.String()
}

func TestFourNodeExample(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, "u>v v>w x>w"), Items: rivals(t, []float64{10, 1}), Budgets: uic.Each(1)}
	// The first two are the paper's, in section 5.2.
	for name, want := range map[string]float64{"seqgrd": 22, "maxgrd": 30, "maxseqgrd": 30} {
		if got := uictest.Welfare(t, problem, solve(t, name, problem, nil).Allocation); got != want {
			t.Errorf("%s: welfare %v, want %v", name, got, want)
		}
	}
}

func TestWhoGetsWhichNode(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, stars(12, 9, 6, 3)), Items: rivals(t, []float64{2, 1}), Budgets: uic.Each(2)}
	// The first three are the illustration in section 6.4.3.
	for name, want := range map[string]uic.Allocation{
		"seqgrd-nm":   {"i": {"a", "b"}, "j": {"c", "d"}},
		"round-robin": {"i": {"a", "c"}, "j": {"b", "d"}},
		"snake":       {"i": {"a", "d"}, "j": {"b", "c"}},
		"degree":      {"i": {"a", "b"}, "j": {"c", "d"}},
		"greedywm":    {"i": {"a", "b"}, "j": {"c", "d"}},
		"maxgrd":      {"i": {"a", "b"}, "j": {}},
		"bundle":      {"i": {"a", "b"}, "j": {"a", "b"}},
		"tcim":        {"i": {"a", "b"}, "j": {"a", "b"}},
		"balance-c":   {"i": {"a", "b"}, "j": {"b", "a"}},
	} {
		if got := solve(t, name, problem, nil).Allocation; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %v, want %v", name, got, want)
		}
	}
}

func TestSeqGRDPostponesAnItemThatBlocks(t *testing.T) {
	// From b, item j would reach the star c before i does; k can join i there.
	problem := uic.Problem{
		Graph:   uictest.Certain(t, stars(14, 6, 8, 2)+"a>m m>c b>c"),
		Items:   rivals(t, []float64{2, 0.11, 0.1}, uic.Bundle{Items: []string{"i", "k"}, Utility: 2.1}),
		Budgets: uic.Each(1),
	}
	for name, want := range map[string]uic.Allocation{
		"seqgrd-nm": {"i": {"a"}, "j": {"b"}, "k": {"d"}},
		"seqgrd":    {"i": {"a"}, "j": {"d"}, "k": {"b"}},
	} {
		if got := solve(t, name, problem, nil).Allocation; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %v, want %v", name, got, want)
		}
	}
}

func TestSupGRDTakesOverTheRivalsHub(t *testing.T) {
	problem := uic.Problem{
		Graph: uictest.Certain(t, stars(12, 4)), Items: rivals(t, []float64{1, 0.1}),
		Budgets: uic.Each(1), Fixed: uic.Allocation{"j": {"a"}},
	}
	for name, want := range map[string]string{"supgrd": "a", "seqgrd-nm": "b"} {
		if got := solve(t, name, problem, nil).Allocation; !reflect.DeepEqual(got, uic.Allocation{"i": {want}, "j": {"a"}}) {
			t.Errorf("%s: %v, want i on %s", name, got, want)
		}
	}
}

func TestEagerGreedyWMSeesAGainThatRose(t *testing.T) {
	// On a, item j adds nothing beside k, and very much once i is there.
	problem := uic.Problem{
		Graph: uictest.Certain(t, stars(20, 4)), Budgets: uic.Each(1), Fixed: uic.Allocation{"k": {"a"}},
		Items: rivals(t, []float64{3, 1, 1.5}, uic.Bundle{Items: []string{"i", "j"}, Utility: 9}),
	}
	for eager, want := range map[bool]string{false: "b", true: "a"} {
		got := solve(t, "greedywm", problem, &solvers.Settings{Eager: eager, Simulations: 2}).Allocation
		if !reflect.DeepEqual(got, uic.Allocation{"i": {"a"}, "j": {want}, "k": {"a"}}) {
			t.Errorf("eager %v: %v, want i on a and j on %s", eager, got, want)
		}
	}
}
