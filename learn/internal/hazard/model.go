package hazard

import (
	"math"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/model/csr"
)

// Model holds the parameters. Each list of factors has mean 1.
type Model struct {
	// The background hazard is Level · Frailty[v] · Activity[t/Span] · N^Gamma.
	Level             float64
	Frailty, Activity []float64
	Gamma             float64
	// Delays is proportional to the share of delays in each pool of lags: 1, 2–3, 4–7 and so on.
	Delays []float64
	// Scale is θ of every arc, unless Rates gives each its own.
	Scale float64
	Rates []float64
	// itemFactors multiply the background of each item of the data that a Cautious model was fitted to.
	itemFactors []float64
}

// itemFactor returns the factor on an item's background.
func (m *Model) itemFactor(item int) float64 {
	if m.itemFactors == nil {
		return 1
	}
	return m.itemFactors[item]
}

// Rate returns θ of an arc.
func (m *Model) Rate(arc uint32) float64 {
	if m.Rates == nil {
		return m.Scale
	}
	return m.Rates[arc]
}

// Probability turns a rate θ into the probability that the arc ever passes an item on.
func Probability(rate float64) float64 { return -math.Expm1(-rate) }

// MeanProbability returns the mean of the arcs' probabilities.
func (m *Model) MeanProbability() float64 {
	if m.Rates == nil {
		return Probability(m.Scale)
	}
	total := 0.0
	for _, rate := range m.Rates {
		total += Probability(rate)
	}
	return total / float64(len(m.Rates))
}

// outRates returns the total rate of each node's outgoing arcs.
func (m *Model) outRates(g *csr.Graph) []float64 {
	out := g.Out()
	totals := make([]float64, g.Nodes())
	for user := range totals {
		if m.Rates == nil {
			totals[user] = m.Scale * float64(out.Degree(int32(user)))
			continue
		}
		for _, rate := range m.Rates[out.Start[user]:out.Start[user+1]] {
			totals[user] += rate
		}
	}
	return totals
}

// clone copies all but Rates and itemFactors.
func (m *Model) clone() *Model {
	c := *m
	c.Frailty = slices.Clone(m.Frailty)
	c.Activity = slices.Clone(m.Activity)
	c.Delays = slices.Clone(m.Delays)
	c.Rates = nil
	c.itemFactors = nil
	return &c
}

// poolOf returns the pool of a lag of at least 1.
func poolOf(lag int) int { return bits.Len(uint(lag)) - 1 }

// PoolLags returns the first and last lag of a pool, in a log of so many periods.
func PoolLags(pool, periods int) (first, last int) { return 1 << pool, min(2<<pool, periods) - 1 }

// tables holds what a pass over the log looks up.
type tables struct {
	// delayPMF and delayCDF are by lag, and 0 at lag 0.
	delayPMF, delayCDF []float64
	// activity is Level · Activity by period, and activitySum its running total.
	activity, activitySum []float64
	// popularity is N^Gamma by N.
	popularity []float64
}

func newTables(m *Model, d *Data) *tables {
	t := &tables{
		delayPMF:    make([]float64, d.Periods),
		delayCDF:    make([]float64, d.Periods),
		activity:    make([]float64, d.Periods),
		activitySum: make([]float64, d.Periods),
		popularity:  make([]float64, d.maxAdopters+1),
	}
	for lag := 1; lag < d.Periods; lag++ {
		first, last := PoolLags(poolOf(lag), d.Periods)
		t.delayPMF[lag] = m.Delays[poolOf(lag)] / float64(len(m.Delays)*(last-first+1))
		t.delayCDF[lag] = t.delayCDF[lag-1] + t.delayPMF[lag]
	}
	for period := 1; period < d.Periods; period++ {
		t.activity[period] = m.Level * m.Activity[period/d.Span]
		t.activitySum[period] = t.activitySum[period-1] + t.activity[period]
	}
	for adopters := range t.popularity {
		t.popularity[adopters] = math.Pow(float64(adopters), m.Gamma)
	}
	return t
}

// unspent returns the part of the delay distribution that lies after the head's adoption and
// within the log. The head was not at risk then, so it is subtracted from the exposure.
func (t *tables) unspent(p pair) float64 { return t.delayCDF[p.horizon] - t.delayCDF[p.lag] }

// remainders sets, for each adoption, the background hazard that a user of
// frailty 1 meets in all later periods. The first entry is thus the item's total.
func (t *tables) remainders(c Cascade, into []float64) {
	remainder := 0.0
	end := t.activitySum[len(t.activitySum)-1]
	for at, period := range slices.Backward(c.Periods) {
		remainder += t.popularity[at+1] * (end - t.activitySum[period])
		end = t.activitySum[period]
		into[at] = remainder
	}
}

// peerHazards sets, for each adoption, the hazard that in-neighbours put on it in its period.
func (t *tables) peerHazards(m *Model, it item, into []float64) {
	clear(into[:len(it.Users)])
	for _, p := range it.followed {
		into[p.head] += m.Rate(p.arc) * t.delayPMF[p.lag]
	}
}

// adoptionChance returns 1 − exp(−h).
func adoptionChance(h float64) float64 {
	// Most hazards are small, and below this the series is exact to rounding and far cheaper.
	const small = 1.0 / 256
	if h < small {
		return h * (1 - h*(1.0/2-h*(1.0/6-h*(1.0/24-h*(1.0/120-h*(1.0/720))))))
	}
	return -math.Expm1(-h)
}
