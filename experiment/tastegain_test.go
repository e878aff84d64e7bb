package experiment_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// twoCliques has a hub with five certain followers who nearly always choose tea, and one with nine
// who nearly always choose coffee. The tea drinkers order more, so tea is the commoner item.
func twoCliques() (uic.Problem, *learn.Log) {
	var arcs []graph.Arc
	var choices []learn.UserChoice
	for _, c := range []struct {
		drink, other   string
		people, orders int
	}{{"tea", "coffee", 6, 2000}, {"coffee", "tea", 10, 500}} {
		for person := range c.people {
			name := fmt.Sprint(c.drink, person)
			arcs = append(arcs, graph.Arc{From: c.drink + "0", To: name})
			for order := range c.orders {
				choice := learn.UserChoice{User: name, Items: []string{c.drink}}
				if order%10 == 0 {
					choice.Items[0] = c.other
				}
				choices = append(choices, choice)
			}
		}
	}
	network := must(graph.New(arcs, &graph.Options{Probability: graph.Constant(1)}))
	return uic.Problem{Graph: network, Budgets: uic.Each(1)}, must(learn.NewUserLog(choices))
}

func TestTheGainFromTastesAgreesWithArithmetic(t *testing.T) {
	problem, log := twoCliques()
	settings := &experiment.TasteGainSettings{Scales: []float64{100, 4}, Splits: 2, Solving: solvers.Settings{Simulations: 10}}
	got := must(experiment.GainFromTastes(t.Context(), problem, log, []string{"tea", "coffee"}, settings))
	for _, row := range got.Rows {
		// The blind plan gives the commoner item to the larger clique, so everyone gets what they choose one time in ten.
		aware, blind := 16*math.Log(0.9*row.Scale), 16*max(0, math.Log(0.1*row.Scale))
		// A share of a tenth from 250 choices has a relative error of 0.19, and there are 16 users.
		const tolerance = 4 * 0.19 * 4
		if math.Abs(row.Aware.Mean-aware) > tolerance/4 || math.Abs(row.Blind.Mean-blind) > tolerance ||
			math.Abs(row.Gain.Mean-(aware-blind)) > tolerance || row.Lead.Mean != 0 {
			t.Errorf("got %+v, want the welfare %.1f with tastes and %.1f without", row, aware, blind)
		}
	}
	if text := got.String(); len(got.Rows) != 2 || !strings.Contains(text, "cannot identify the scale") ||
		!strings.Contains(text, "fewer than 5 splits") {
		t.Errorf("the result is\n%s", text)
	}
	settings.Scales = []float64{0}
	if _, err := experiment.GainFromTastes(t.Context(), problem, log, []string{"tea"}, settings); err == nil {
		t.Error("a scale of 0 was accepted")
	}
}

func TestBestConnectedFans(t *testing.T) {
	var arcs []graph.Arc
	for name, followers := range map[string]int{"stranger": 5, "grump": 4, "ann": 3, "bob": 2, "cy": 1} {
		for follower := range followers {
			arcs = append(arcs, graph.Arc{From: name, To: fmt.Sprint(follower)})
		}
	}
	// The common utilities are 2 for tea and 1 for coffee.
	problem := uic.Problem{Graph: must(graph.New(arcs, nil)), Items: twoRivals, Budgets: uic.Budgets{"tea": 1, "coffee": 2}}
	if _, err := experiment.BestConnectedFans(t.Context(), problem, nil); err == nil {
		t.Error("a problem without tastes was accepted")
	}
	problem.Tastes = must(uic.NewTastes([]string{"grump", "ann", "bob", "cy"}, []string{"coffee", "tea"},
		[][]float64{{-1, -2}, {3, math.NaN()}, {math.NaN(), math.NaN()}, {0, 5}}))
	got := must(experiment.BestConnectedFans(t.Context(), problem, nil)).Allocation
	if want := (uic.Allocation{"tea": {"bob"}, "coffee": {"ann"}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
