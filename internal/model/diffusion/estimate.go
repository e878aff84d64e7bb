package diffusion

import (
	"cmp"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Estimate is an expectation as a sample of worlds gives it.
type Estimate struct {
	mean float64
	// The standard error has three parts: the spread within the sample, the allowance
	// for rare outcomes, and the error with which the noise's strata are known.
	sampling, rare, integration float64
	// exact says that no world could have given another value.
	exact bool
}

// Mean returns the estimated expectation.
func (e Estimate) Mean() float64 { return e.mean }

// StdErr returns the standard error. The mean lies within two of them of the truth about 95% of the time.
func (e Estimate) StdErr() float64 { return math.Hypot(math.Hypot(e.sampling, e.rare), e.integration) }

// Exact reports whether the mean is known to have no error.
func (e Estimate) Exact() bool { return e.exact }

// isConstant reports whether the sample showed no variation within any stratum.
func (e Estimate) isConstant() bool { return e.sampling <= rounding*math.Abs(e.mean) }

// RelativeError returns the standard error as a share of the mean. It is infinite
// for a mean of zero that has an error.
func (e Estimate) RelativeError() float64 {
	if e.StdErr() == 0 {
		return 0
	}
	return e.StdErr() / math.Abs(e.mean)
}

// Needed estimates how many worlds in all would bring the standard error down to a target, given how many it has had.
func (e Estimate) Needed(worlds int, target float64) float64 {
	if e.StdErr() <= target {
		return 0
	}
	if target == 0 {
		return math.Inf(1)
	}
	// With f times the worlds, the variance over the target's square is a/f + b/f².
	usual, rare := math.Hypot(e.sampling, e.integration)/target, e.rare/target
	a := usual * usual
	b := rare * rare
	return float64(worlds) * (a + math.Sqrt(a*a+4*b)) / 2
}

const (
	// minPoolWorlds is the number of worlds that a pool of strata is expected to have, so that its variance can be estimated.
	minPoolWorlds = 16
	// rareWorlds is the number of imagined worlds with a rare outcome that are added
	// to the variance, as the Agresti–Coull interval adds two successes. With two, an
	// interval of two standard errors covers the mean of a Poisson count 94% of the time or more.
	rareWorlds = 2
	// rounding is the share of a mean below which a spread is only rounding error.
	rounding = 1e-12
)

// weighting turns the moments of each stratum into an Estimate, by post-stratification
// (Cochran, Sampling Techniques, 5A.9): each stratum's mean counts with the
// stratum's true probability, and not with its share of the sample.
type weighting struct {
	strata *itemset.Strata
	worlds int
	// pools join strata of similar utility that have too few worlds to stand alone.
	pools []pool
	// unseen is the part of the expected best utility that lies in strata without any world, over the rest of it.
	unseen float64
	// exact says that the noise leaves no error.
	exact bool
}

type pool struct {
	strata      []int
	probability float64
	worlds      int
}

// newWeighting needs the number of worlds in each stratum.
func newWeighting(strata *itemset.Strata, counts []int) weighting {
	w := weighting{strata: strata, exact: strata.Enumerated}
	var order []int
	var seen float64
	for h, stratum := range strata.List {
		w.worlds += counts[h]
		if counts[h] > 0 {
			seen += stratum.Probability * stratum.Best
		} else {
			w.unseen += stratum.Probability * stratum.Best
		}
		if stratum.Probability > 0 || counts[h] > 0 {
			order = append(order, h)
			w.exact = w.exact && stratum.Mean != nil
		}
	}
	if seen > 0 {
		w.unseen /= seen
	}
	slices.SortStableFunc(order, func(g, h int) int { return cmp.Compare(strata.List[g].Best, strata.List[h].Best) })
	var open pool
	for _, h := range order {
		open.join(pool{[]int{h}, strata.List[h].Probability, counts[h]})
		if open.probability*float64(w.worlds) >= minPoolWorlds && open.worlds >= 2 {
			w.pools = append(w.pools, open)
			open = pool{}
		}
	}
	if len(w.pools) == 0 {
		w.pools = []pool{{}}
	}
	w.pools[len(w.pools)-1].join(open)
	w.exact = w.exact && len(w.pools) == len(order)
	return w
}

func (p *pool) join(other pool) {
	p.strata = append(p.strata, other.strata...)
	p.probability += other.probability
	p.worlds += other.worlds
}

// estimate returns the expectation of a quantity from its moments in each stratum.
//
// The spread of a sample understates the error where an outcome is so rare that it
// was seen only a few times, or never. So the variance is that of a sample with
// rareWorlds more worlds, which deviate as far as the sample's own tail does or as
// the hazard says that an unseen outcome could.
func (w weighting) estimate(byStratum []stats.Sum, h hazard) Estimate {
	e := Estimate{exact: h.certain && w.exact}
	means := make([]float64, len(byStratum))
	tail := 0.0
	for _, p := range w.pools {
		sum := w.merge(p, byStratum, h.isWelfare)
		for _, s := range p.strata {
			means[s] = sum.Mean()
			if byStratum[s].Count() > 0 {
				means[s] = byStratum[s].Mean()
			}
		}
		e.mean += p.probability * sum.Mean()
		e.sampling = math.Hypot(e.sampling, p.probability*sum.StdErr())
		tail = max(tail, p.probability*sum.TailDeviation()/float64(p.worlds))
		if adopting := w.adoptingWorlds(p, byStratum); h.isWelfare && 0 < adopting && adopting < minPoolWorlds/2 {
			// So few worlds say little of their own spread, so the next might give nothing at all.
			tail = max(tail, p.probability*math.Abs(sum.Mean())/float64(adopting))
		}
	}
	if e.exact || h.absent {
		return Estimate{mean: e.mean, exact: true}
	}
	if e.isConstant() {
		h.size = max(h.size, math.Abs(e.mean))
	} else if h.ordinary {
		h.size = 0
	}
	e.rare = math.Sqrt(rareWorlds) * max(tail, h.size/float64(w.worlds))
	if h.isWelfare {
		e.rare = max(e.rare, w.unseen*math.Abs(e.mean))
	}
	e.integration = w.strata.IntegrationError(means, h.isWelfare)
	return e
}

// adoptingWorlds counts a pool's worlds in which any option is worth adopting.
func (w weighting) adoptingWorlds(p pool, byStratum []stats.Sum) (count int) {
	for _, s := range p.strata {
		if w.strata.List[s].Best > 0 {
			count += byStratum[s].Count()
		}
	}
	return count
}

// merge joins the moments of a pool's strata. Welfare grows with the utility of the best option,
// so each stratum's welfare is first moved along a line through the origin, from its own best
// utility to the pool's true mean of that. This is the ratio estimator.
func (w weighting) merge(p pool, byStratum []stats.Sum, isWelfare bool) stats.Sum {
	var sampledTotal, sampledBest, trueBest float64
	for _, s := range p.strata {
		stratum := w.strata.List[s]
		sampledTotal += float64(byStratum[s].Count()) * byStratum[s].Mean()
		sampledBest += float64(byStratum[s].Count()) * stratum.Best
		trueBest += stratum.Probability / p.probability * stratum.Best
	}
	slope := 0.0
	if isWelfare && sampledBest > 0 {
		slope = sampledTotal / sampledBest
	}
	var sum stats.Sum
	for _, s := range p.strata {
		sum.Merge(byStratum[s].Shifted(slope * (trueBest - w.strata.List[s].Best)))
	}
	return sum
}

// Estimator estimates expectations from series over the first worlds of a simulator.
type Estimator struct {
	weighting weighting
	// stratumOf goes by world.
	stratumOf []uint8
}

// NewEstimator returns an estimator for series of that many worlds.
func (s *Simulator) NewEstimator(worlds int) *Estimator {
	e := &Estimator{stratumOf: make([]uint8, worlds)}
	counts := make([]int, len(s.strata.List))
	for k := range worlds {
		if len(counts) > 1 {
			e.stratumOf[k] = uint8(s.enter(0, k).stratum)
		}
		counts[e.stratumOf[k]]++
	}
	e.weighting = newWeighting(s.strata, counts)
	return e
}

// Welfare estimates a welfare, or a difference of two. The hazards are those of the allocations in it.
func (e *Estimator) Welfare(series Series, hazards ...*Hazards) Estimate {
	return e.estimate(series, jointHazard(len(series), hazards))
}

// Adopters is Welfare for the number of adopters among at most that many nodes.
func (e *Estimator) Adopters(series Series, nodes float64, hazards *Hazards) Estimate {
	return e.estimate(series, hazards.toAdopters(len(series), hazards.items).atMost(nodes))
}

func (e *Estimator) estimate(series Series, h hazard) Estimate {
	byStratum := make([]stats.Sum, len(e.weighting.strata.List))
	for k, value := range series {
		byStratum[e.stratumOf[k]].Add(value)
	}
	return e.weighting.estimate(byStratum, h)
}

// Anchor is an allocation's welfare as a larger sample gave it, beside its series in an estimator's worlds.
type Anchor struct {
	Series       Series
	Mean, StdErr float64
}

// Anchored is Welfare for a series x that rises and falls with an anchor's series y.
// It takes the ratio estimator (Cochran, Sampling Techniques, chapter 6): r = x̄/ȳ times
// the anchor's mean. Luck that scales a whole world then cancels, and every estimate
// agrees with the anchor. The error is that of x − ry, joined with r times the anchor's,
// which must come from other worlds. An anchor much less precise than ȳ is not used.
func (e *Estimator) Anchored(x Series, anchor Anchor, hazards ...*Hazards) Estimate {
	h := jointHazard(len(x), hazards)
	y := e.estimate(anchor.Series, h)
	// A hazard within some standard deviations of the worlds is no rare outcome: one that
	// large in a sixtieth of them would give all that spread, and the sample would show it.
	const ordinaryDeviations = 8
	h.ordinary = h.size < ordinaryDeviations*y.sampling*math.Sqrt(float64(len(x)))
	plain := e.estimate(x, h)
	if plain.exact || y.mean == 0 || anchor.StdErr > 2*y.StdErr() {
		return plain
	}
	ratio := plain.mean / y.mean
	anchored := e.estimate(x.less(ratio, anchor.Series), h)
	anchored.mean = ratio * anchor.Mean
	anchored.sampling = math.Hypot(anchored.sampling, ratio*anchor.StdErr)
	if plain.isConstant() {
		anchored.rare = max(anchored.rare, plain.rare)
	}
	return anchored
}
