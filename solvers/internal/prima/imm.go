package prima

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// RankByIMM is the paper's PRIMA+, which extends IMM (Tang, Shi and Xiao, SIGMOD
// 2015), under any rule.
//
// Unlike the printed pseudocode it takes the budgets in falling order, keeps the
// largest sample size that any of them needs, and ends when the seeds already
// placed leave next to nothing to gain.
func RankByIMM(ctx context.Context, source rrset.Source, rule rrset.Rule, random rng.Stream, goal Goal) (Outcome, error) {
	samples := rrset.NewCollection(source, rule, random.Sub(1))
	size := sampleSize{count: float64(goal.Samples)}
	if goal.Samples == 0 {
		var err error
		if size, err = immSampleSize(ctx, samples, goal); err != nil {
			return Outcome{}, err
		}
	}
	outcome := Outcome{Method: ByIMM, Drawn: samples.Len(), Unproved: size.atFloor && size.floorAssumed}
	// The last samples are fresh, as their number depends on the earlier ones (Chen, CSoNet 2018).
	samples.Restart(random.Sub(2))
	if err := samples.Grow(ctx, size.count); err != nil {
		return Outcome{}, err
	}
	ranking, err := samples.MaxCover(ctx, samples.NewCover(), slices.Max(goal.Budgets))
	outcome.Drawn += samples.Len()
	outcome.Base = samples.Base()
	outcome.Nodes = ranking.Nodes
	for _, gain := range ranking.Gains {
		outcome.Gains = append(outcome.Gains, samples.Estimate(gain))
	}
	return outcome, err
}

// sampleSize is the number of RR sets that a goal needs.
type sampleSize struct {
	count float64
	// atFloor is set if some budget passed no guess, so that a floor stands for its
	// optimum, and floorAssumed if that floor is not known to be reached.
	atFloor, floorAssumed bool
}

// immSampleSize bounds each budget's optimum from below, by testing ever smaller guesses.
func immSampleSize(ctx context.Context, samples *rrset.Collection, goal Goal) (sampleSize, error) {
	budgets := slices.Compact(slices.Sorted(slices.Values(goal.Budgets)))
	slices.Reverse(budgets)
	n := float64(samples.Nodes())
	mass := samples.Roots.Mass
	// Less than an average node's weight would take too many samples to measure.
	floor := goal.OptLowerBound
	size := sampleSize{floorAssumed: floor == 0 || samples.Weights != nil && floor < mass/n}
	if size.floorAssumed {
		floor = mass / n
	}
	guesses := max(math.Ceil(math.Log2(mass/floor)), 1)
	// Half of the risk goes to each phase, and is shared among the budgets.
	logRisk := goal.logRisk(samples.Nodes()) + math.Log(2*float64(len(budgets)))
	slack := math.Sqrt2 * goal.Epsilon
	need := func(k int, optimum float64) {
		size.count = max(size.count, mass*immCoverage(n, k, logRisk, goal.Epsilon)/optimum)
	}
	for guess := mass / 2; len(budgets) > 0 && guess > floor; guess /= 2 {
		tests := (2 + 2*slack/3) * (logChoices(n, budgets[0]) + logRisk + math.Log(guesses)) * mass / (slack * slack)
		if err := samples.Grow(ctx, tests/guess); err != nil {
			return size, err
		}
		ranking, err := samples.MaxCover(ctx, samples.NewCover(), budgets[0])
		if err != nil {
			return size, err
		}
		for ; len(budgets) > 0; budgets = budgets[1:] {
			gain := samples.Estimate(ranking.Total(budgets[0]))
			if gain < (1+slack)*guess {
				break
			}
			need(budgets[0], gain/(1+slack))
		}
		// The placed seeds pass the same test as any others.
		if base := samples.Base(); base >= (1+slack)*guess {
			floor = max(floor, negligible*base)
			size.floorAssumed = size.floorAssumed && guess < floor
		}
	}
	for _, k := range budgets {
		need(k, floor)
	}
	size.atFloor = len(budgets) > 0
	return size, nil
}

// immCoverage is IMM's λ*/n: how many RR sets the best k of n nodes must cover.
func immCoverage(n float64, k int, logRisk, epsilon float64) float64 {
	alpha := math.Sqrt(logRisk + math.Ln2)
	beta := math.Sqrt(GreedyRatio * (logChoices(n, k) + logRisk + math.Ln2))
	return 2 * square((GreedyRatio*alpha+beta)/epsilon)
}

// Coverage returns about how many RR sets PRIMA+ would have k seeds cover.
func (g Goal) Coverage(nodes, k int) float64 {
	return immCoverage(float64(nodes), k, g.logRisk(nodes), g.Epsilon)
}

// logChoices returns the logarithm of the most ways to choose up to k of n nodes.
func logChoices(n float64, k int) float64 {
	return combin.LogGeneralizedBinomial(n, min(float64(k), math.Floor(n/2)))
}
