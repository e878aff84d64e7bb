package kernelpkg_test

import (
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

var markup = regexp.MustCompile(`(?s)<script>.*?</script>|<style>.*?</style>|<[^>]*>`)

// reading is the words that a reader sees of a value.
func reading(value any) string {
	return html.UnescapeString(strings.Join(strings.Fields(markup.ReplaceAllString(kernelpkg.HTML(value), " ")), " "))
}

func wantReading(t *testing.T, value any, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if got := reading(value); !strings.Contains(got, phrase) {
			t.Errorf("%T lacks %q: %s", value, phrase, got)
		}
	}
}

func TestAGraphReportsChoicesAndLosses(t *testing.T) {
	g := smallProblem("i", "u").Graph
	wantReading(t, g, append(g.Info().Notes, "nodes 5", "arcs 3", "directed", "1/in-degree", "without arcs 1",
		"self-loops dropped 1", "repeats dropped 1")...)
	info := graph.Info{Probability: "0.01", Undirected: true, StandIn: "welmax data get nethept",
		Warnings: []string{"the header claims 9 nodes"}}
	wantReading(t, info, "0.01 on every arc", "undirected", "run: welmax data get nethept",
		"Warning: the header claims 9 nodes")
}

func TestItemsAndProblems(t *testing.T) {
	problem := smallProblem("i", "u")
	problem.Fixed = uic.Allocation{"j": {"x", "v"}}
	problem.Floors = map[string]float64{"j": 2.5}
	wantReading(t, problem, "i 4 3 1.0 one of -0.5, 0.5", "i + j 1.7", "several items", "j 2 2.5")
	plain := must(uic.NewItems([]uic.Item{{Name: "a", Utility: 2}, {Name: "b", Utility: 1}}, nil))
	wantReading(t, plain, "item utility a 2 b 1", "Pure competition", "superior item is a")
}

func TestALongAllocationIsCutForReadersOnly(t *testing.T) {
	seeds := uic.Allocation{"i": append(strings.Fields(strings.Repeat("node ", 59)), "last")}
	wantReading(t, seeds, "i 60", "and 10 more")
	if !strings.Contains(kernelpkg.HTML(seeds), "last") {
		t.Error("the CSV lacks the last seed")
	}
}

func TestNamesNeverBecomeMarkup(t *testing.T) {
	for _, value := range everything(awkward) {
		if got := kernelpkg.HTML(value); strings.Contains(got, "<u ") {
			t.Errorf("%T: %s", value, got)
		}
	}
}

func TestMarkdownFormatsOnlyItsOwnMarks(t *testing.T) {
	prose := kernelpkg.Markdown("**%s** <b>gains</b> %.1f%%", "a*b*[c](d)", 2.34)
	got, want := prose.HTML(), "<p><strong>a*b*[c](d)</strong> &lt;b&gt;gains&lt;/b&gt; 2.3%</p>"
	if !strings.Contains(got, want) {
		t.Errorf("got %s", got)
	}
	wantReading(t, kernelpkg.Note("<div>5 more</div>"), "Note: <div>5 more</div>")
}

type badge struct{}

func (badge) HTML() string { return "<em>mine</em>" }

func TestAValueMayBringItsOwnHTML(t *testing.T) {
	if got := kernelpkg.HTML(badge{}); got != "<em>mine</em>" {
		t.Errorf("got %s", got)
	}
}

func TestNilAndZeroValuesSaySomething(t *testing.T) {
	var table *kernelpkg.Table
	var figure *kernelpkg.Figure
	for _, value := range []any{
		(*graph.Graph)(nil), (*uic.Items)(nil), (*uic.Outcome)(nil), (*learn.Log)(nil), (*learn.Model)(nil), table, figure,
		new(graph.Graph), new(uic.Items), new(learn.Log), new(learn.Model), uic.Outcome{}, uic.Problem{},
		uic.Allocation(nil), kernelpkg.Figure{},
		table.Add(1).Where("a").Select("b").Pivot("a", "b", "c"), kernelpkg.Bars(table, "a", "b", ""),
		figure.LogY().Facet("a"),
	} {
		if reading(value) == "" {
			t.Errorf("%#v shows nothing", value)
		}
	}
}

func TestAResultShowsItsPromisesRoundedDown(t *testing.T) {
	wantReading(t, solvers.Result{
		Solver: "mine", Items: []string{"j", "i"}, Allocation: uic.Allocation{"i": {"u"}, "j": {"v", "w"}}, Samples: 1200,
		Guarantee:   solvers.Guarantee{Reason: "no item is superior"},
		Certificate: &solvers.Certificate{Ratio: 0.89999, Lower: 550, Upper: 611.1, Confidence: 0.9999},
		Floors: &solvers.FloorReport{Floors: map[string]float64{"i": 9},
			Adopters: map[string]uic.Estimate{"i": {Mean: 8.5}}},
		Warnings: []string{"raise the budget"},
	}, "Solver: mine", "no item is superior", "1,200", "j 2 v, w i 1 u", "at least 89.9%", "at most 611.1", "99.99%",
		"i 9 8.5", "No allocation that meets", "Warning: raise the budget")
}
