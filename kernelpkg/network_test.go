package kernelpkg_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// village is a problem in which every arc is live, so that its course is known.
func village() (uic.Problem, uic.Allocation) {
	var arcs []graph.Arc
	for pair := range strings.FieldsSeq("ann>bo ann>cy bo>di cy>di eve>cy eve>flo flo>gus di>gus gus>hal ivy>hal") {
		from, to, _ := strings.Cut(pair, ">")
		arcs = append(arcs, graph.Arc{From: from, To: to})
	}
	items := []uic.Item{{Name: "jazz", Utility: 3}, {Name: "rock", Utility: 2}}
	return uic.Problem{
		Graph: must(graph.New(arcs, &graph.Options{Probability: graph.Constant(1)})),
		Items: must(uic.NewItems(items, []uic.Bundle{{Items: []string{"jazz", "rock"}, Utility: 4}})),
	}, uic.Allocation{"jazz": {"ann"}, "rock": {"eve"}}
}

func wantText(t *testing.T, value fmt.Stringer, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if got := strings.Join(strings.Fields(value.String()), " "); !strings.Contains(got, phrase) {
			t.Errorf("the text lacks %q: %s", phrase, got)
		}
	}
}

func TestADiffusionIsDrawnStepByStep(t *testing.T) {
	problem, seeds := village()
	run := must(uic.Trace(problem, seeds, 1))
	panels := strings.Split(kernelpkg.HTML(run), "<figure")[1:]
	for step, rings := range []int{2, 3, 2, 2, 1} {
		if got := strings.Count(panels[step], "borderColor"); got != rings {
			t.Errorf("step %d has %d rings, want %d", step+1, got, rings)
		}
	}
	if len(panels) != 5 || !strings.Contains(panels[2], "gus holds rock, worth 2") ||
		!strings.Contains(panels[3], "gus holds jazz + rock, worth 4") {
		t.Errorf("there are %d panels, or gus does not add jazz in step 4", len(panels))
	}
	wantText(t, kernelpkg.Steps(run), "2 cy jazz + rock 4 di", "Welfare at the end is 26.")
	wantText(t, kernelpkg.Adoption(must(uic.Exact(t.Context(), problem, seeds))),
		"jazz 1 1 jazz 2 3 jazz 3 4 jazz 4 5 jazz 5 6 rock 1 1")
}

func TestTheNeighbourhoodIsColouredByWhatNodesEndUpHolding(t *testing.T) {
	problem, seeds := village()
	figure := kernelpkg.Neighbourhood(t.Context(), problem, seeds)
	wantText(t, figure, "ann true jazz 100.0%", "bo false jazz", "flo false rock", "gus false jazz + rock",
		"The 2 seeds (ringed) and the 5 nodes")
	if figure.HTML() != kernelpkg.Neighbourhood(t.Context(), problem, seeds).HTML() {
		t.Error("the same neighbourhood was drawn in two ways")
	}
}

func TestPicturesOfNetworksRefuseWhatTheyCannotDraw(t *testing.T) {
	problem, seeds := village()
	large := uic.Problem{Graph: must(datasets.PowerLaw(t.Context(), 61, 100, 1, nil)), Items: problem.Items}
	largeRun := must(uic.Trace(large, uic.Allocation{"jazz": {"1"}}, 1))
	for want, figure := range map[string]*kernelpkg.Figure{
		"use Neighbourhood": kernelpkg.Steps(largeRun), "uic.Trace": kernelpkg.Steps(nil),
		"uic.Simulate":      kernelpkg.Adoption(nil),
		"0 seed nodes":      kernelpkg.Neighbourhood(t.Context(), problem, nil),
		`"anne"`:            kernelpkg.Neighbourhood(t.Context(), problem, uic.Allocation{"jazz": {"anne"}}),
		"Graph":             kernelpkg.Neighbourhood(t.Context(), uic.Problem{}, seeds),
		"applies to charts": kernelpkg.Neighbourhood(t.Context(), problem, seeds).LogY(),
	} {
		if err := figure.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	wantReading(t, largeRun, "step adoptions 1 1")
	wantReading(t, must(uic.Trace(problem, nil, 1)), "Nobody adopts")
	ended, end := context.WithCancel(t.Context())
	end()
	if err := kernelpkg.Neighbourhood(ended, problem, seeds).Err(); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}

func TestNetworksAreDrawnBothWays(t *testing.T) {
	browser := start(t)
	t.Setenv("WELMAX_CACHE", t.TempDir())
	problem := uic.Problem{Graph: must(datasets.GraphOrStandIn(t.Context(), "nethept", nil)),
		Items: must(datasets.Items("lastfm")), Budgets: uic.Each(25)}
	seeds := must(solvers.SeqGRDNM(t.Context(), problem, &solvers.Settings{Epsilon: 0.5})).Allocation
	small, smallSeeds := village()
	figures := []any{
		kernelpkg.Neighbourhood(t.Context(), problem, seeds),
		kernelpkg.Adoption(must(uic.Simulate(t.Context(), problem, seeds, &uic.Settings{Simulations: 200}))),
		must(uic.Trace(small, smallSeeds, 1)),
	}
	browser.OpenHTML(page("", figures))
	if shown := count(browser, "figure img", "e.naturalWidth > 0"); shown != 7 {
		t.Errorf("%d images show", shown)
	}
	inspect(t, browser, "networks-static")
	browser.OpenHTML(page(withECharts(t), figures))
	isDot := `e.closest("figure") == document.querySelector("figure") && e.getBoundingClientRect().width > 2`
	if dots := count(browser, `[data-drawn] path[fill^="#"]`, isDot); dots < 600 {
		t.Errorf("the neighbourhood shows %d dots", dots)
	}
	if named := count(browser, "[data-drawn] svg text", `e.textContent == "gus"`); named != 5 {
		t.Errorf("a node is named in %d panels", named)
	}
	inspect(t, browser, "networks-interactive")
}
