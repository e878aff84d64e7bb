package solvers_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func TestTheStandardErrorOfALossIsItsScatter(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Skewed(t, 60, 200, graph.WeightedCascade), Items: rivals(t, []float64{1})}
	item := problem.Items.Names()[0]
	allocation := uic.Allocation{item: {"0", "1"}}
	const repeats = 150
	var sum, squares, stated float64
	for seed := range uint64(repeats) {
		settings := &solvers.ExplainSettings{Scoring: uic.Settings{Simulations: 400, Seed: seed + 1, Workers: 1}, Effort: 0.01}
		for _, value := range uictest.Must(solvers.Explain(t.Context(), problem, allocation, settings))(t).Seeds {
			if value.Node == "0" {
				sum += value.Loss.Mean
				squares += value.Loss.Mean * value.Loss.Mean
				stated += value.Loss.StdErr / repeats
			}
		}
	}
	scatter := math.Sqrt((squares - sum*sum/repeats) / (repeats - 1))
	// A standard deviation from n values has the relative error 1/√(2n).
	if math.Abs(scatter/stated-1) > 4/math.Sqrt(2*repeats) {
		t.Errorf("the losses scatter by %v, but their standard error is %v", scatter, stated)
	}
}

func TestWorkersDoNotChangeAnExplanation(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Skewed(t, 200, 900, graph.WeightedCascade), Items: rivals(t, []float64{1, 2})}
	items := problem.Items.Names()
	allocation := uic.Allocation{items[0]: {"0", "3"}, items[1]: {"1"}}
	explain := func(workers int) []any {
		settings := &solvers.ExplainSettings{Scoring: uic.Settings{Simulations: 500, Workers: workers}}
		e := uictest.Must(solvers.Explain(t.Context(), problem, allocation, settings))(t)
		return []any{e.Seeds, e.Curve, e.Degree}
	}
	if one, three := explain(1), explain(3); !reflect.DeepEqual(one, three) {
		t.Errorf("%v\n%v", one, three)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := solvers.Explain(ctx, problem, allocation, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
}
