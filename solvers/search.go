package solvers

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/search"
	"github.com/welmax/welmax/uic"
)

// Search optimises welfare itself, for any mix of rivals and complements, with
// noise and fixed seeds. It may put several items on a node and leave budget
// unspent. It keeps every limit of a problem, and it alone keeps its Floors and
// GroupFloors or pursues [uic.Maximin]. The result's Fairness then says what that cost.
//
// It starts from the paper's allocations, from bundling and from a greedy one,
// improves the most promising by moves and swaps on sampled subgraphs, and lets
// fresh simulations choose. It promises nothing in advance. Instead its result
// has a [Certificate], as from [Certify].
//
// Under weighted cascade it takes some 5 to 20 times as long as [SeqGRDNM]. Many noisy
// items or high probabilities take longer.
func Search(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return run(ctx, "search", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		method := searchWelfare
		if in.Fair() {
			method = searchFairly
		}
		found, err := method(ctx, in)
		if err != nil {
			return nil, Guarantee{}, err
		}
		if len(in.ItemOrder) > 0 && len(slices.Concat(found...)) == 0 {
			in.warn("no seed was added, as the search found none that helps; " +
				"check that some eligible node would take an item, and can reach someone whose welfare counts")
		}
		if warning := in.certificate.Warning; warning != "" {
			in.warn("%s", warning)
		}
		return found, Guarantee{Reason: "it promises nothing in advance, and proves its certificate instead"}, nil
	})
}

func searchWelfare(ctx context.Context, in *instance) (plan.Plan, error) {
	found, err := search.Run(ctx, in.Job)
	if err != nil {
		return nil, err
	}
	in.work = found.Work
	in.ranking = found.Ranking
	if found.Floors != nil {
		in.floors = in.reportFloors(found.Floors)
	}
	in.certificate = newCertificate(in.Job, found.Certificate)
	return found.Plan, nil
}

// reportFloors names the items of a check, and warns of floors that are not clearly met.
func (in *instance) reportFloors(check *search.FloorCheck) *FloorReport {
	report := &FloorReport{Met: check.Met, Floors: map[string]float64{}, Adopters: map[string]uic.Estimate{}, Cost: estimateOf(check.Cost)}
	var missed []string
	for k, item := range in.Floors.Items {
		name := in.ItemName(item)
		report.Floors[name] = in.Floors.Adopters[k]
		report.Adopters[name] = estimateOf(check.Adopters[k])
		if report.Adopters[name].Mean < report.Floors[name] {
			missed = append(missed, fmt.Sprintf("%q has %v adopters of %g", name, report.Adopters[name], report.Floors[name]))
		}
	}
	if !check.Met {
		in.warn("no allocation that meets the floors was found: in the closest, %s; lower the floors or raise the budgets", strings.Join(missed, " and "))
	} else if !check.Clearly {
		in.warn("the floors are met only within sampling error; raise the simulations or the budgets to be sure")
	}
	return report
}
