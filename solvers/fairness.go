package solvers

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/groupbound"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/search"
	"github.com/welmax/welmax/uic"
)

// FairnessReport says what maximin, group floors or group budgets achieved, and what they cost.
// Its estimates come from worlds that had no part in choosing the allocation.
type FairnessReport struct {
	// Plan describes the allocation.
	Plan Standing `json:"plan"`
	// Baseline describes the best allocation found for welfare alone, within the budgets of
	// the items. If group budgets are the only limit, it keeps them, and is nil unless more was asked.
	Baseline *Standing `json:"baseline,omitempty"`
	// Cost is the baseline's welfare less the plan's, in the same worlds.
	Cost uic.Estimate `json:"cost"`
	// Floors has an entry for each group that has a floor. The result's Floors says whether all were met.
	Floors []GroupFloor `json:"floors,omitempty"`
	// OutOfReach is set if it is proved, with the certificate's confidence, that no allocation meets all floors.
	OutOfReach bool `json:"out_of_reach,omitempty"`
}

// Standing is an allocation's welfare beside the least share that it gives any group.
type Standing struct {
	Welfare    uic.Estimate `json:"welfare"`
	LeastShare uic.Estimate `json:"least_share"`
	// Group is the group with that share, and the error is that of its share alone. Where
	// several groups nearly tie, the least of their estimates leans low.
	Group string `json:"group"`
	// LeastUtility is the least utility of any group, which may be another group's. It is set only under maximin.
	LeastUtility uic.Estimate `json:"least_utility,omitzero"`
}

// GroupFloor says how one group fares against its floor.
type GroupFloor struct {
	Group string       `json:"group"`
	Floor float64      `json:"floor"`
	Share uic.Estimate `json:"share"`
	// Proved is a share that the group reaches, with the certificate's confidence.
	Proved float64 `json:"proved"`
}

// searchFairly is the method of Search for a problem whose objective or limits concern groups.
func searchFairly(ctx context.Context, in *instance) (plan.Plan, error) {
	found, err := search.RunFair(ctx, in.Job)
	if err != nil {
		return nil, err
	}
	in.work = found.Work
	in.ranking = found.Ranking
	in.fairness = in.reportFairness(found)
	if len(found.Floors) > 0 {
		in.floors = in.reportAllFloors(found.FairCertificate)
	}
	in.certificate = in.newFairCertificate(found.FairCertificate)
	return found.Plan, nil
}

// certifyFairly is Certify for such a problem.
func (in *instance) certifyFairly(ctx context.Context, given plan.Plan) (*Certificate, error) {
	proved, err := search.CertifyFair(ctx, in.Job, given)
	if err != nil {
		return nil, err
	}
	c := in.newFairCertificate(proved)
	if !proved.Met {
		c.Warning = "the allocation misses the floors, so the certificate compares it with the best one without floors: " + in.missedFloors(proved)
	}
	return c, nil
}

func newEstimate(mean, stdErr float64) uic.Estimate { return uic.Estimate{Mean: mean, StdErr: stdErr} }

func (in *instance) standing(scores *search.Scores) Standing {
	standing := Standing{Welfare: newEstimate(scores.Estimate(groupbound.Welfare))}
	for k, group := range in.Groups.List {
		if share := newEstimate(scores.Estimate(groupbound.Share(in.Groups, k+1))); k == 0 || share.Mean < standing.LeastShare.Mean {
			standing.LeastShare = share
			standing.Group = group.Name
		}
	}
	if in.Maximin {
		byMean := func(a, b groupbound.Measure) int { return cmp.Compare(scores.Mean(a), scores.Mean(b)) }
		least := slices.MinFunc(groupbound.NewGoal(in.Groups, in.Limits).Objective, byMean)
		standing.LeastUtility = newEstimate(scores.Estimate(least))
	}
	return standing
}

func (in *instance) reportFairness(found search.FairResult) *FairnessReport {
	report := &FairnessReport{Plan: in.standing(found.Scores), Floors: in.groupFloors(found.FairCertificate), OutOfReach: found.OutOfReach}
	if found.Baseline != nil {
		report.Baseline = new(in.standing(found.Baseline))
		report.Cost = newEstimate(found.Baseline.Lead(found.Scores))
	}
	return report
}

func (in *instance) groupFloors(proved search.FairCertificate) (floors []GroupFloor) {
	for k, floor := range proved.Floors {
		if floor.Group != diffusion.Everyone {
			floors = append(floors, GroupFloor{
				Group: in.Groups.List[floor.Group-1].Name, Floor: floor.Least, Share: newEstimate(proved.Scores.Estimate(floor.Measure)), Proved: proved.Proved[k],
			})
		}
	}
	return floors
}

// reportAllFloors lists the floors by item, says whether those and the groups' are met, and warns if not clearly.
func (in *instance) reportAllFloors(proved search.FairCertificate) *FloorReport {
	report := &FloorReport{Met: proved.Met, Floors: map[string]float64{}, Adopters: map[string]uic.Estimate{}, Cost: in.fairness.Cost}
	for _, floor := range proved.Floors[:len(in.Floors.Items)] {
		report.Floors[in.ItemName(floor.Item)] = floor.Least
		report.Adopters[in.ItemName(floor.Item)] = newEstimate(proved.Scores.Estimate(floor.Measure))
	}
	const cure = "lower the floors or raise the budgets"
	switch {
	case proved.OutOfReach:
		in.warn("the floors cannot be met: a bound proves that no allocation within the limits meets them all. "+
			"In the closest found, %s; %s", in.missedFloors(proved), cure)
	case !proved.Met:
		in.warn("no allocation that meets the floors was found, though the bound does not rule one out: in the closest, %s; %s",
			in.missedFloors(proved), cure)
	case !proved.Clearly:
		in.warn("the floors are met only within sampling error; lower epsilon or raise the budgets to be sure")
	}
	return report
}

// missedFloors names the few floors that are missed by most.
func (in *instance) missedFloors(proved search.FairCertificate) string {
	const maxNamed = 3
	reached := func(floor groupbound.Floor) float64 { return proved.Scores.Mean(floor.Measure) / floor.Least }
	missed := slices.DeleteFunc(slices.Clone(proved.Floors), func(floor groupbound.Floor) bool { return floor.Least == 0 || reached(floor) >= 1 })
	slices.SortStableFunc(missed, func(a, b groupbound.Floor) int { return cmp.Compare(reached(a), reached(b)) })
	var parts []string
	for _, floor := range missed[:min(len(missed), maxNamed)] {
		value := newEstimate(proved.Scores.Estimate(floor.Measure))
		if floor.Group == diffusion.Everyone {
			parts = append(parts, fmt.Sprintf("%q has %v adopters of %g", in.ItemName(floor.Item), value, floor.Least))
		} else {
			parts = append(parts, fmt.Sprintf("group %q has a share of %v against %g", in.Groups.List[floor.Group-1].Name, value, floor.Least))
		}
	}
	if len(missed) > maxNamed {
		parts = append(parts, fmt.Sprintf("%d more fall short", len(missed)-maxNamed))
	}
	return cmp.Or(strings.Join(parts, " and "), "they seem met only by sampling error")
}

// newFairCertificate is newCertificate with the reasons that hold for groups.
func (in *instance) newFairCertificate(proved search.FairCertificate) *Certificate {
	c := newCertificate(in.Job, proved.Certificate)
	if in.Maximin {
		c.Objective = uic.Maximin
	}
	reason := ""
	switch {
	case c.Ratio >= weakRatio || proved.ShortOfMemory || 2*c.Margin >= 1-c.Ratio && proved.Lower.Estimate > 0:
		return c
	case !proved.Met:
		reason = "the floors are not met, so it compares with the best allocation without floors"
	case in.Maximin && proved.Lower.Estimate == 0:
		reason = "some group gets no utility at all; raise the budgets or merge the smallest groups, unless that group declines every item"
	default:
		reason = "the seeds fall short of the best, or the bound is loose because it lets a seed be split among groups and no item block another"
	}
	c.Warning = fmt.Sprintf("the certificate proves only %.0f%%: %s", math.Floor(100*c.Ratio), reason)
	return c
}
