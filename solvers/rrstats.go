package solvers

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// rrStats is what rankings and the bound's RR sets say about the nodes.
type rrStats struct {
	// byMarginalSpread ranks nodes by what they add to the fixed seeds, and under a
	// sum by that for their cost. The first affordable of them use up the limits.
	byMarginalSpread prima.Outcome
	affordable       int
	// spread is that of the fixed seeds with the affordable nodes.
	spread float64
	// samples are those of the bound. Search drops them once it has its candidates.
	samples       *rrset.Collection
	shortOfMemory bool
	// count is the number of RR sets that PRIMA+ would draw, and entries about their
	// size, by which later work is measured out.
	count, entries int
}

func (in *instance) newRRStats(ctx context.Context) (*rrStats, error) {
	source := in.source
	total := min(in.totalBudget(), in.Graph.Nodes())
	// The spare nodes give the local search something to swap in.
	const minSpare, maxSpareForSums = 32, 128
	length := prima.Length{Seeds: total, Spare: total/2 + minSpare}
	if in.Costed() {
		source.Worth = in.worthForCost()
		length.Cost = in.Cost
		length.Sum = in.TotalSum()
		length.Spare = min(length.Spare, maxSpareForSums)
	}
	ranking, err := in.rankUnproved(ctx, source, in.Fixed, length)
	if err != nil {
		return nil, err
	}
	s := &rrStats{byMarginalSpread: ranking}
	for spent := 0.0; s.affordable < min(total, len(ranking.Nodes)) && spent < in.TotalSum(); s.affordable++ {
		spent += in.Cost(ranking.Nodes[s.affordable])
	}
	s.spread = ranking.Base + ranking.Total(s.affordable)

	// A margin of a tenth of ε takes 2 ln(1/δ) / margin² covered sets.
	margin := in.settings.Epsilon / 10
	sample, err := bound.Draw(ctx, source, in.stream(rng.BoundSamples), bound.Design{
		Seeds: in.anchors(s), Spread: s.spread, Work: in.rrWork(), Count: in.settings.Samples, Delta: in.settings.Delta,
		Covered: max(2*math.Log(1/in.settings.Delta)/(margin*margin), in.goal(0).Coverage(in.Graph.Nodes(), max(s.affordable, 1))),
	})
	if err != nil {
		return nil, err
	}
	s.samples = sample.Collection
	s.shortOfMemory = sample.ShortOfMemory
	in.result.Samples += s.samples.Len()
	const minEntries = 1 << 20
	count := min(in.primaSamples(s.affordable, s.spread), in.rrWork()/sample.MeanWork, rrset.MaxSamples)
	s.count = cmp.Or(in.settings.Samples, int(math.Ceil(count)))
	s.entries = max(int(float64(s.count)*sample.MeanWork), minEntries)
	return s, nil
}

// worthForCost ranks nodes by gain for what they use of the limits: their share of
// the sums, plus one seed's share of the budgets.
func (in *instance) worthForCost() []int32 {
	const cheapestWorth = 1 << 20
	largest := in.LargestSum()
	sum := in.TotalSum()
	if math.IsInf(sum, 1) {
		sum = min(in.Spend, slices.Min(in.ItemSpend)) + math.SmallestNonzeroFloat64
	}
	perSeed := 0.0
	if in.counted {
		perSeed = sum / float64(max(in.totalBudget(), 1))
	}
	cheapest := math.Inf(1)
	worth := make([]int32, in.Graph.Nodes())
	for v := range int32(len(worth)) {
		if in.Eligible(v) {
			cheapest = min(cheapest, in.Cost(v))
		}
	}
	for v := range int32(len(worth)) {
		if in.Eligible(v) && in.Cost(v) <= largest {
			worth[v] = int32(math.Ceil(cheapestWorth * (cheapest + perSeed) / (in.Cost(v) + perSeed)))
		}
	}
	return worth
}

// anchors returns the fixed seeds, and the nodes that the best item would take first.
func (in *instance) anchors(s *rrStats) []int32 {
	var nodes []int32
	if len(in.itemOrder) > 0 {
		best := in.itemOrder[0]
		nodes = in.onTop(s.byMarginalSpread.Nodes[:s.affordable], best)[best]
	}
	for _, seed := range in.Fixed {
		nodes = append(nodes, seed.Node)
	}
	return nodes
}

// minScore is the gain, times its worth, of the first node that the limits leave out.
func (s *rrStats) minScore() float64 {
	ranking := s.byMarginalSpread
	if s.affordable == len(ranking.Nodes) {
		return 0
	}
	return ranking.Gains[s.affordable] * float64(s.samples.WorthOf(ranking.Nodes[s.affordable]))
}

// simulations returns how many diffusions an estimate should have however alike
// they are, and how many it may have. Both keep to about the cost of sampling.
func (in *instance) simulations(s *rrStats) (least, most int) {
	const workPerEntry, leastShare, limit = 8, 0.5, 1 << 18
	// Fewer than 1,000 give away over 1%, so only a coarse ε takes fewer.
	floor := 1000 * math.Sqrt(min(prima.Effort(in.settings.Epsilon), 1))
	nodes := float64(in.Graph.Nodes())
	adopters := max(s.spread/in.source.Roots.Mass*nodes, float64(s.affordable), 1)
	liveArcs := 0.0
	for _, degree := range in.Live.InDegrees() {
		liveArcs += float64(degree)
	}
	work := adopters * (1 + max(liveArcs/nodes, 1))
	most = int(min(max(workPerEntry*float64(s.entries)/work, floor), limit))
	least = int(max(leastShare*in.rrWork()/work, floor))
	return min(least, most, in.settings.Simulations), most
}
