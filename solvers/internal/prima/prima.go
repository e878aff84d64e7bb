// Package prima ranks seeds so that the prefix for each of several budgets is
// near-optimal: the paper's PRIMA+, which extends IMM (Tang, Shi and Xiao,
// SIGMOD 2015).
//
// Unlike the printed pseudocode it takes the budgets in falling order, keeps the
// largest sample size that any of them needs, and ends when the seeds already
// placed leave next to nothing to gain.
package prima

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Greedy is the share of the optimum that greedy coverage is sure to reach.
const Greedy = 1 - 1/math.E

// fewestSamples keeps the noise of small problems out of sight, at little cost.
const fewestSamples = 1 << 16

// Goal says what a ranking must achieve: with probability 1 − n^−Ell, the
// prefix for each budget gains 1 − 1/e − Epsilon of the most that it could.
type Goal struct {
	// Budgets are positive, in any order.
	Budgets      []int
	Epsilon, Ell float64
	// Samples, if positive, replaces the number that Epsilon and Ell demand.
	Samples int
	// Least is a value that the best seeds, with the placed ones, surely reach.
	Least float64
	// ForSamples is set if the last samples matter more than the ranking. They
	// are then never very few, and never drawn again because of what they hold,
	// so the ranking may miss the goal.
	ForSamples bool
}

// Outcome is a ranking with the work behind it. The collection keeps the
// samples on which it was chosen.
type Outcome struct {
	rrset.Ranking
	// Drawn counts all samples, those that only sized the last ones too.
	Drawn int
	// Saturated is set if some budget adds too little to the placed seeds to
	// measure. The goal then holds for the total rather than for the gain.
	Saturated bool
}

// Rank fills an empty collection and ranks nodes up to the largest budget, or
// as far as they gain.
func Rank(ctx context.Context, samples *rrset.Collection, random rng.Stream, goal Goal) (Outcome, error) {
	if err := samples.ConsiderSentinel(ctx, random.Sub(0)); err != nil {
		return Outcome{}, err
	}
	budgets := slices.Compact(slices.Sorted(slices.Values(goal.Budgets)))
	slices.Reverse(budgets)
	need := demand{count: float64(goal.Samples)}
	if goal.Samples == 0 {
		var err error
		if need, err = findDemand(ctx, samples, random, budgets, goal); err != nil {
			return Outcome{}, err
		}
		if goal.ForSamples {
			need.count = max(need.count, fewestSamples)
		}
	}
	outcome := Outcome{Drawn: need.drawn, Saturated: need.saturated}
	for {
		// The last samples are fresh, as their number depends on the earlier
		// ones (Chen, CSoNet 2018).
		samples.Restart(random.Sub(2))
		err := samples.Grow(ctx, need.count)
		if err == nil {
			outcome.Drawn += samples.Len()
			outcome.Ranking, err = samples.Greedy(ctx, samples.NewCover(), budgets[0]+1)
		}
		if _, forced := samples.Sentinel(); err != nil || !forced || goal.ForSamples || need.dominant || matchesGreedy(outcome.Ranking, budgets) {
			kept := min(budgets[0], len(outcome.Nodes))
			outcome.Nodes, outcome.Gains = outcome.Nodes[:kept], outcome.Gains[:kept]
			return outcome, err
		}
		samples.DropSentinel()
	}
}

// demand is the number of samples that a goal needs, with what finding it drew and showed.
type demand struct {
	count               float64
	drawn               int
	dominant, saturated bool
}

func findDemand(ctx context.Context, samples *rrset.Collection, random rng.Stream, budgets []int, goal Goal) (demand, error) {
	drawn := 0
	if _, forced := samples.Sentinel(); forced && !samples.HasPlaced() {
		// This test and the sizing each get half of the risk.
		goal.Ell += 1 / math.Log2(float64(samples.Nodes()))
		samples.Restart(random.Sub(3))
		dominant, err := sentinelDominates(ctx, samples, budgets[0], goal)
		if drawn = samples.Len(); err != nil || dominant {
			return demand{count: dominantSamples(goal.Epsilon), drawn: drawn, dominant: dominant}, err
		}
	}
	samples.Restart(random.Sub(1))
	count, saturated, err := size(ctx, samples, budgets, goal)
	return demand{count: count, drawn: drawn + samples.Len(), saturated: saturated}, err
}

// matchesGreedy checks that a ranking whose first node was forced still covers
// 1 − 1/e of the most that each budget could. No k nodes cover more than a
// prefix does plus k times the next gain.
func matchesGreedy(r rrset.Ranking, budgets []int) bool {
	for _, k := range budgets {
		most, covered := math.Inf(1), 0.0
		for t, gain := range r.Gains[:min(k, len(r.Gains))] {
			covered += float64(gain)
			most = min(most, covered+float64(k)*float64(r.Total(t+2)-r.Total(t+1)))
		}
		if covered < Greedy*most {
			return false
		}
	}
	return true
}

// size returns how many samples the goal needs. That depends on each budget's
// optimum, which it bounds from below by testing ever smaller guesses.
func size(ctx context.Context, samples *rrset.Collection, budgets []int, goal Goal) (count float64, saturated bool, err error) {
	// A gain under this share of what the placed seeds achieve is not worth measuring.
	const negligible = 0.01
	n := float64(samples.Nodes())
	guesses := max(math.Ceil(math.Log2(n/goal.Least)), 1)
	// Half of the risk goes to each phase, and is shared among the budgets.
	logRisk := goal.Ell*math.Log(max(n, 2)) + math.Log(2*float64(len(budgets)))
	slack := math.Sqrt2 * goal.Epsilon
	need := func(k int, optimum float64) {
		alpha := math.Sqrt(logRisk + math.Ln2)
		beta := math.Sqrt(Greedy * (logChoices(n, k) + logRisk + math.Ln2))
		count = max(count, 2*n*square((Greedy*alpha+beta)/goal.Epsilon)/optimum)
	}
	floor := goal.Least
	for guess := n / 2; len(budgets) > 0 && guess > floor; guess /= 2 {
		tests := (2 + 2*slack/3) * (logChoices(n, budgets[0]) + logRisk + math.Log(guesses)) * n / (slack * slack)
		if err := samples.Grow(ctx, tests/guess); err != nil {
			return 0, false, err
		}
		ranking, err := samples.Greedy(ctx, samples.NewCover(), budgets[0])
		if err != nil {
			return 0, false, err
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
		}
	}
	for _, k := range budgets {
		need(k, floor)
	}
	return count, len(budgets) > 0, nil
}

// logChoices returns the logarithm of the most ways to choose up to k of n nodes.
func logChoices(n float64, k int) float64 {
	return combin.LogGeneralizedBinomial(n, min(float64(k), math.Floor(n/2)))
}

func square(x float64) float64 { return x * x }
