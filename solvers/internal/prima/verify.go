package prima

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/solvers/internal/worlds"
)

// verification holds a lower bound on the spread of each budget's prefix, and an
// upper bound on its optimum. Both include the placed seeds.
type verification struct {
	source rrset.Source
	placed []diffusion.Offer
	nodes  []int32
	// budgets rise, and the other lists go with them.
	budgets            []int
	lower, mean, upper []float64
	// spreads has a value for each world simulated so far.
	spreads [][]float64
	// logRisk is ln(1/δ) for any one bound.
	logRisk float64
}

// maxRounds bounds the rounds on either side, each with four times the samples of the last.
const maxRounds = 6

// verify returns the bounds by which fresh samples prove the goal for a ranking, or nil if
// they do not, and the number of RR sets drawn. It stops as soon as they do, as OPIM-C does (Tang,
// Tang, Xiao and Yuan, SIGMOD 2018).
func verify(ctx context.Context, source rrset.Source, placed []diffusion.Offer, nodes []int32, random rng.Stream, goal Goal) (proofs map[int]Proof, drawn int, err error) {
	defer progress.Start(ctx, "proving the guarantee", 0).Finish()
	v := &verification{source: source, placed: placed, nodes: nodes}
	v.budgets = slices.Compact(slices.Sorted(slices.Values(goal.Budgets)))
	count := len(v.budgets)
	v.lower = make([]float64, count)
	v.mean = make([]float64, count)
	v.upper = slices.Repeat([]float64{source.Roots.Mass}, count)
	v.spreads = make([][]float64, count)
	v.logRisk = goal.logRisk(source.Graph.Nodes()) + math.Log(float64(2*maxRounds*count))
	ratio := GreedyRatio - goal.Epsilon

	// If every world had the same spread, N of them would prove δ^(1/N) of it. The first round has
	// enough for that share to lie somewhat above the ratio that is to be proved.
	firstWorlds := math.Ceil(v.logRisk / math.Log(1/min(ratio+0.2, 0.75)))
	samples := rrset.NewCollection(source, rrset.Marginal(placed), 0)
	for lowerRounds, upperRounds := 0, 0; ; {
		worst, lowerFirst := v.worst()
		switch {
		case worst >= ratio:
			proofs = map[int]Proof{}
			for b, budget := range v.budgets {
				proofs[budget] = Proof{Lower: v.lower[b], Upper: v.upper[b]}
			}
			return proofs, drawn, nil
		case lowerRounds == 0 || lowerRounds < maxRounds && (lowerFirst || upperRounds == maxRounds):
			err = v.raiseLower(ctx, random.Sub(0), int(firstWorlds)<<(2*lowerRounds))
			lowerRounds++
		case upperRounds < maxRounds && v.mean[0] > 0:
			samples.Restart(random.Sub(uint64(1 + upperRounds)))
			var affordable bool
			affordable, err = v.dropUpper(ctx, samples, upperRounds, goal)
			drawn += samples.Len()
			upperRounds++
			if !affordable {
				upperRounds = maxRounds
			}
		default:
			return nil, drawn, nil
		}
		if err != nil {
			return nil, drawn, err
		}
	}
}

// worst returns the least ratio proved, and whether its lower bound is the looser side.
func (v *verification) worst() (ratio float64, lowerFirst bool) {
	// Greedy coverage is seldom provably better than this share of the optimum.
	const provable = 0.9
	ratio = math.Inf(1)
	for b := range v.budgets {
		if own := v.lower[b] / v.upper[b]; own < ratio {
			ratio = own
			lowerFirst = v.lower[b]/v.mean[b] < v.mean[b]/v.upper[b]/provable
		}
	}
	return ratio, lowerFirst
}

// raiseLower simulates the prefixes until each has been in that many worlds.
func (v *verification) raiseLower(ctx context.Context, random rng.Stream, total int) error {
	const worldsAtOnce = 64
	for done := len(v.spreads[0]); done < total; done = len(v.spreads[0]) {
		set := worlds.New(v.source, random.Sub(uint64(done)), min(total-done, worldsAtOnce))
		added := nodesOf(v.placed)
		taken := 0
		for b, budget := range v.budgets {
			end := min(budget, len(v.nodes))
			if err := set.Add(ctx, append(added, v.nodes[taken:end]...)...); err != nil {
				return err
			}
			added, taken = nil, end
			v.spreads[b] = append(v.spreads[b], set.Spreads...)
		}
	}
	// The mean of several stakes' capitals is a fair bet too, at a cost of ln 3.
	stakes := [...]float64{0.95, 0.5, 0.1}
	for b, spreads := range v.spreads {
		var sum stats.Sum
		for _, spread := range spreads {
			sum.Add(spread)
		}
		v.mean[b] = sum.Mean()
		for _, stake := range stakes {
			v.lower[b] = max(v.lower[b], stats.BettingLower(spreads, stake, v.logRisk+math.Log(float64(len(stakes)))))
		}
	}
	return nil
}

// dropUpper bounds each optimum on new RR sets, whose number and cut were set
// beforehand. No k nodes cover more than a greedy prefix does plus k times the
// next gain, and a set that was cut counts as covered. It reports false once the
// sets are as many as PRIMA+ would draw, or another round might not fit in memory.
func (v *verification) dropUpper(ctx context.Context, samples *rrset.Collection, round int, goal Goal) (affordable bool, err error) {
	const firstWidth, setsPerSeed, setsPerLogRisk = 64, 16, 64
	mass := v.source.Roots.Mass
	growth := math.Pow(4, float64(round))
	count, enough := 0.0, 0.0
	for b, k := range v.budgets {
		count = max(count, growth*max(setsPerSeed*float64(k), setsPerLogRisk*v.logRisk)*mass/v.mean[b])
		enough = max(enough, 4*goal.Coverage(samples.Nodes(), k)*mass/v.mean[b])
	}
	if count > rrset.MaxSamples {
		return false, nil
	}
	// Without a giant component the widest sets are rare, and worth seeing whole.
	if !v.source.Live.Subcritical() {
		samples.MaxWidth = float32(firstWidth * growth * growth)
	}
	if err := samples.Grow(ctx, count); err != nil {
		return false, err
	}
	ranking, err := samples.MaxCover(ctx, samples.NewCover(), slices.Max(v.budgets)+1)
	if err != nil {
		return false, err
	}
	free := math.Round(samples.Base()/mass*float64(samples.Len())) + float64(samples.Cut())
	for b, k := range v.budgets {
		bound := math.Inf(1)
		prefix := free
		for _, gain := range append(ranking.Gains, 0)[:min(k, len(ranking.Gains))+1] {
			bound = min(bound, prefix+float64(k)*float64(gain))
			prefix += float64(gain)
		}
		v.upper[b] = min(v.upper[b], mass*stats.ChernoffUpper(bound, v.logRisk)/float64(samples.Len()))
	}
	// The next round has four times the sets, and they may be far wider.
	const nextRound = 16
	return count < enough && nextRound*float64(samples.Work())*rrset.BytesPerStoredEntry < samples.Room(), nil
}
