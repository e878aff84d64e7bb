package solvers

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/uic"
)

// Certify proves what share of the best possible welfare an allocation reaches,
// whoever made it. The best is taken over the problem's budgets and fixed seeds,
// and ignores floors. Without budgets, each item's is its number of seeds.
//
// Epsilon trades time for tightness, and Delta sets the confidence.
func Certify(ctx context.Context, problem uic.Problem, allocation uic.Allocation, settings *Settings) (*Certificate, error) {
	used := uic.Budgets{}
	for item, nodes := range allocation {
		distinct := slices.Compact(slices.Sorted(slices.Values(nodes)))
		used[item] = len(slices.DeleteFunc(distinct, func(node string) bool { return slices.Contains(problem.Fixed[item], node) }))
	}
	if len(problem.Budgets) == 0 {
		problem.Budgets = uic.Each(0)
		maps.Copy(problem.Budgets, used)
	}
	in, err := newInstance(problem, settings)
	if err != nil {
		return nil, err
	}
	seeds, err := in.Resolve(problem.Fixed, allocation)
	if err != nil {
		return nil, err
	}
	given := in.emptyPlan()
	for _, seed := range seeds {
		for item := range (seed.Items &^ in.FixedAt[seed.Node]).Items() {
			given[item] = append(given[item], seed.Node)
		}
	}
	for item, nodes := range given {
		if len(nodes) > in.Budgets[item] {
			return nil, fmt.Errorf("the allocation has %d seeds of %q, over its budget of %d; raise the budget or give none",
				len(nodes), in.name(item), in.Budgets[item])
		}
	}
	s, err := in.survey(ctx)
	if err != nil {
		return nil, err
	}
	upper, err := in.upperBound(ctx, s)
	if err != nil {
		return nil, err
	}
	return in.certify(ctx, s, given, upper)
}

func (in *instance) upperBound(ctx context.Context, s survey) (float64, error) {
	total := in.totalBudget()
	return bound.Upper(ctx, bound.Request{
		Catalog: in.Catalog, Fixed: in.Fixed, Budgets: in.Budgets, Samples: s.samples,
		Bar:   s.beside.Total(total+1) - s.beside.Total(total),
		Delta: in.settings.Delta / 2, Random: in.stream(rng.NoiseBound), Resources: in.resources,
	})
}

// certify joins an upper bound to a lower one from worlds that nothing else has seen.
func (in *instance) certify(ctx context.Context, s survey, chosen plan, upper float64) (*Certificate, error) {
	lower, simulations, err := bound.Lower(ctx, in.newSimulator(rng.Certificate), in.seeds(chosen), in.settings.Delta/2, bound.Precision{
		Margin: in.settings.Epsilon / 5, Fewest: in.settings.Simulations, Most: s.affordableSimulations(),
	})
	if err != nil {
		return nil, err
	}
	in.result.Simulations += simulations
	certificate := &Certificate{Ratio: 1, Lower: min(lower, upper), Upper: upper, Confidence: 1 - in.settings.Delta}
	if upper > 0 {
		certificate.Ratio = certificate.Lower / upper
	}
	return certificate, nil
}
