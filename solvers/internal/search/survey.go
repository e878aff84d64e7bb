package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// survey is what a ranking and the bound's RR sets say about the nodes.
type survey struct {
	// ranking orders nodes by the spread that they add to the fixed seeds, divided by their cost
	// if there is a cost budget. Its first affordable nodes use up the limits.
	ranking    prima.Outcome
	affordable int
	length     prima.Length
	// samples are the RR sets of the bound. A search drops them once it has its candidates.
	samples       *rrset.Collection
	shortOfMemory bool
	// size is what PRIMA+ would draw. The later stages' effort is a multiple of it.
	size    effort.Size
	scoring effort.Scoring
}

func newSurvey(ctx context.Context, j *job.Job) (*survey, job.Work, error) {
	if err := checkScale(j); err != nil {
		return nil, job.Work{}, err
	}
	source := j.Source
	total := min(j.TotalBudget(), j.Graph.Nodes())
	// The spare nodes give the local search something to swap in.
	const minSpare, maxSpareForSums = 32, 128
	length := prima.Length{Seeds: total, Spare: total/2 + minSpare}
	if j.Costed() {
		source.Worth = worthForCost(j)
		length.Cost = j.Cost
		length.Sum = j.TotalSum()
		length.Spare = min(length.Spare, maxSpareForSums)
	}
	ranking, err := j.RankUnproved(ctx, source, j.Fixed, length)
	if err != nil {
		return nil, job.Work{}, err
	}
	s := &survey{ranking: ranking, length: length}
	for spent := 0.0; s.affordable < min(total, len(ranking.Nodes)) && spent < j.TotalSum(); s.affordable++ {
		spent += j.Cost(ranking.Nodes[s.affordable])
	}
	spread := ranking.Base + s.usefulSpread(j)

	// A relative margin takes 2 ln(1/δ) / margin² covered sets.
	margin := j.Effort.Margin
	sample, err := bound.Draw(ctx, source, j.Stream(rng.BoundSamples), bound.Design{
		Seeds: s.anchors(j), Spread: spread, Work: j.Effort.BoundEntries(len(j.Fixed) > 0), Count: j.Samples, Delta: j.Delta,
		Covered: max(2*math.Log(1/j.Delta)/(margin*margin), j.Goal(0).Coverage(j.Graph.Nodes(), max(s.affordable, 1))),
	})
	if err != nil {
		return nil, job.Work{}, err
	}
	s.samples = sample.Collection
	s.shortOfMemory = sample.ShortOfMemory
	count := min(j.PrimaSamples(s.affordable, spread), j.Effort.SampleEntries/sample.MeanWork, rrset.MaxSamples)
	s.size = effort.SizeOf(cmp.Or(j.Samples, int(math.Ceil(count))), sample.MeanWork)
	adopters := max(spread/source.Roots.Mass*float64(j.Graph.Nodes()), float64(s.affordable), 1)
	s.scoring = j.Effort.Scoring(s.size, adopters, min(spread/source.Roots.Mass, 1), j.Delta/2, j.Simulations)
	return s, job.Work{Samples: ranking.Drawn + s.samples.Len()}, nil
}

// usefulSpread returns the spread that the affordable nodes add. Where items are worth little
// apart, only that of the scarcest counts, and the samples must be enough to measure it.
func (s *survey) usefulSpread(j *job.Job) float64 {
	all := s.ranking.Total(s.affordable)
	best := j.Catalog.Rank(nil, new([itemset.MaxItems]float64))[0]
	alone := slices.Max(j.Catalog.Truncated())
	if len(j.Fixed) > 0 || alone >= best.Utility/2 {
		return all
	}
	gains := map[int32]float64{}
	for k, v := range s.ranking.Nodes {
		gains[v] = s.ranking.Gains[k]
	}
	scarcest := all
	together := j.OnTop(s.ranking.Nodes, slices.Collect(best.Set.Items())...)
	for item := range best.Set.Items() {
		spread := 0.0
		for _, v := range together[item] {
			spread += gains[v]
		}
		if spread > 0 {
			scarcest = min(scarcest, spread)
		}
	}
	return max(scarcest, all*alone/best.Utility)
}

// worthForCost returns each node's rrset.Source.Worth: the inverse of what it uses of the limits,
// which is its cost plus, if seeds are counted too, one seed's share of the money.
func worthForCost(j *job.Job) []int32 {
	// Worth is a whole number. Nodes that are over four million times cheaper than the
	// dearest count as equally cheap, which leaves the dearest a precision of 0.4%.
	const cheapestWorth, widestRange = 1 << 30, 1 << 22
	largest := j.LargestSum()
	sum := j.TotalSum()
	if math.IsInf(sum, 1) {
		sum = min(j.Spend, slices.Min(j.ItemSpend)) + math.SmallestNonzeroFloat64
	}
	perSeed := 0.0
	if j.Counted() {
		perSeed = sum / float64(max(j.TotalBudget(), 1))
	}
	affordable := func(v int32) bool { return j.Eligible(v) && j.Cost(v) <= largest }
	cheapest, dearest := math.Inf(1), 0.0
	worth := make([]int32, j.Graph.Nodes())
	for v := range int32(len(worth)) {
		if affordable(v) {
			cheapest = min(cheapest, j.Cost(v)+perSeed)
			dearest = max(dearest, j.Cost(v)+perSeed)
		}
	}
	cheapest = max(cheapest, dearest/widestRange)
	for v := range int32(len(worth)) {
		if affordable(v) {
			worth[v] = int32(math.Round(cheapestWorth * min(cheapest/(j.Cost(v)+perSeed), 1)))
		}
	}
	return worth
}

// anchors returns the fixed seeds, and the nodes that the best item would take first.
func (s *survey) anchors(j *job.Job) []int32 {
	var nodes []int32
	if len(j.ItemOrder) > 0 {
		best := j.ItemOrder[0]
		nodes = j.OnTop(s.ranking.Nodes[:s.affordable], best)[best]
	}
	for _, seed := range j.Fixed {
		nodes = append(nodes, seed.Node)
	}
	return nodes
}

// minScore is the gain, times its worth, of the first node that the limits leave out.
func (s *survey) minScore() float64 {
	ranking := s.ranking
	if s.affordable == len(ranking.Nodes) {
		return 0
	}
	return ranking.Gains[s.affordable] * float64(s.samples.WorthOf(ranking.Nodes[s.affordable]))
}
