package solvers_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// These benchmarks give the table of campaigns in docs/performance.md.

// campaignSetting turns the plain problem into a campaign.
type campaignSetting func(*uic.Problem)

var campaigns = []struct {
	name     string
	settings []campaignSetting
}{
	{"plain", nil},
	{"shared-sum", []campaignSetting{costsByDegree, sharedSum}},
	{"item-sums", []campaignSetting{costsByDegree, itemSums}},
	{"targets", []campaignSetting{tenthAsTargets}},
	{"excluded", []campaignSetting{topExcluded}},
	{"hops", []campaignSetting{twoHops}},
	{"all-shared-sum", []campaignSetting{costsByDegree, sharedSum, tenthAsTargets, topExcluded, twoHops}},
	{"all-item-sums", []campaignSetting{costsByDegree, itemSums, tenthAsTargets, topExcluded, twoHops}},
}

// sumPerItem buys about as many seeds as the plain problem has.
const seedsPerItem, sumPerItem = 10, 25

func costsByDegree(p *uic.Problem) {
	p.Budgets = nil
	p.Costs = map[string]float64{}
	for _, node := range p.Graph.Names() {
		p.Costs[node] = 1 + float64(len(p.Graph.Out(node)))/10
	}
}

func sharedSum(p *uic.Problem) { p.Spend = sumPerItem * float64(len(p.Items.Names())) }

func itemSums(p *uic.Problem) { p.SpendByItem = map[string]float64{"*": sumPerItem} }

func tenthAsTargets(p *uic.Problem) {
	nodes := p.Graph.Names()
	for _, v := range rand.New(rand.NewPCG(1, 1)).Perm(len(nodes))[:len(nodes)/10] {
		p.Targets = append(p.Targets, nodes[v])
	}
}

func topExcluded(p *uic.Problem) { p.Exclude = byFallingDegree(p.Graph)[:p.Graph.Nodes()/100] }

func twoHops(p *uic.Problem) { p.Hops = 2 }

func byFallingDegree(g *graph.Graph) []string {
	nodes := g.Names()
	degrees := map[string]int{}
	for _, node := range nodes {
		degrees[node] = len(g.Out(node))
	}
	slices.SortStableFunc(nodes, func(a, b string) int { return cmp.Compare(degrees[b], degrees[a]) })
	return nodes
}

func forCampaigns(b *testing.B, itemSets []string, measure func(b *testing.B, plain, campaign uic.Problem)) {
	for _, network := range []string{"nethept", "facebook"} {
		for _, items := range itemSets {
			plain := uic.Problem{Graph: realNetwork(b, network), Items: uictest.Must(datasets.Items(items))(b), Budgets: uic.Each(seedsPerItem)}
			for _, c := range campaigns {
				campaign := plain
				for _, apply := range c.settings {
					apply(&campaign)
				}
				b.Run(network+"/"+items+"/"+c.name, func(b *testing.B) { measure(b, plain, campaign) })
			}
		}
	}
}

func BenchmarkCampaignTime(b *testing.B) {
	forCampaigns(b, []string{"lastfm", "c3"}, func(b *testing.B, _, campaign uic.Problem) {
		for b.Loop() {
			b.ReportMetric(solve(b, "search", campaign, &solvers.Settings{Workers: 1}).Certificate.Ratio, "certificate")
		}
	})
}

// BenchmarkCampaignWelfare reports results, not speeds. Leads are in per cent.
func BenchmarkCampaignWelfare(b *testing.B) {
	const perBatch = 1000
	forCampaigns(b, []string{"lastfm"}, func(b *testing.B, plain, campaign uic.Problem) {
		for b.Loop() {
			result := solve(b, "search", campaign, nil)
			greedy := greedyByGainForCost(campaign)
			unaware := cutToLimits(campaign, solve(b, "search", plain, nil).Allocation)
			for _, allocation := range []uic.Allocation{result.Allocation, greedy, unaware} {
				uictest.CheckLimits(b, campaign, allocation)
			}
			welfares := batchWelfares(b, campaign, result.Allocation, perBatch)
			overGreedy := leadInPercent(welfares, batchWelfares(b, campaign, greedy, perBatch))
			b.ReportMetric(overGreedy.Mean, "over-greedy")
			b.ReportMetric(overGreedy.StdErr, "over-greedy-stderr")
			b.ReportMetric(leadInPercent(welfares, batchWelfares(b, campaign, unaware, perBatch)).Mean, "over-unaware")
		}
		b.ReportMetric(0, "ns/op")
	})
}

// batchWelfares scores every allocation in the same batches of worlds.
func batchWelfares(b *testing.B, problem uic.Problem, allocation uic.Allocation, simulations int) []float64 {
	const batches = 20
	welfares := make([]float64, batches)
	for k := range welfares {
		settings := &uic.Settings{Simulations: simulations, Seed: uint64(k + 1)}
		welfares[k] = uictest.Must(uic.Simulate(b.Context(), problem, allocation, settings))(b).Welfare.Mean
	}
	return welfares
}

func leadInPercent(ours, theirs []float64) uic.Estimate {
	var lead, base stats.Sum
	for k := range ours {
		lead.Add(ours[k] - theirs[k])
		base.Add(theirs[k])
	}
	return uic.Estimate{Mean: 100 * lead.Mean() / base.Mean(), StdErr: 100 * lead.StdErr() / base.Mean()}
}

// purchase is an allocation that grows within the limits of a benchmark's campaign.
type purchase struct {
	problem    uic.Problem
	allocation uic.Allocation
	excluded   map[string]bool
	spent      map[string]float64
	total      float64
}

func newPurchase(problem uic.Problem) *purchase {
	p := &purchase{problem: problem, allocation: uic.Allocation{}, excluded: map[string]bool{}, spent: map[string]float64{}}
	for _, node := range problem.Exclude {
		p.excluded[node] = true
	}
	return p
}

func (p *purchase) cost(node string) float64 { return cmp.Or(p.problem.Costs[node], 1) }

func (p *purchase) fits(item, node string) bool {
	switch {
	case p.excluded[node] || slices.Contains(p.allocation[item], node):
		return false
	case p.problem.Spend > 0:
		return p.total+p.cost(node) <= p.problem.Spend
	case p.problem.SpendByItem != nil:
		return p.spent[item]+p.cost(node) <= sumPerItem
	}
	return len(p.allocation[item]) < seedsPerItem
}

func (p *purchase) add(item, node string) {
	p.allocation[item] = append(p.allocation[item], node)
	p.spent[item] += p.cost(node)
	p.total += p.cost(node)
}

// cutToLimits does what an analyst would with seeds chosen for the plain problem: it
// strikes out those that break a limit, and spends the rest on other nodes by degree.
func cutToLimits(campaign uic.Problem, plain uic.Allocation) uic.Allocation {
	p := newPurchase(campaign)
	seeded := map[string]bool{}
	buy := func(item, node string) {
		if p.fits(item, node) {
			p.add(item, node)
			seeded[node] = true
		}
	}
	for _, item := range campaign.Items.Names() {
		for _, node := range plain[item] {
			buy(item, node)
		}
	}
	byDegree := byFallingDegree(campaign.Graph)
	for _, item := range campaign.Items.Names() {
		for _, node := range byDegree {
			if !seeded[node] {
				buy(item, node)
			}
		}
	}
	return p.allocation
}

// reverseSample lists the nodes that reach a root in one world, and what the root has from the seeds so far.
type reverseSample struct {
	members []member
	nearest int32
	utility float64
}

type member struct{ node, distance int32 }

// with returns the root's utility after a new seed. Among rivals the nearest seed wins, and of those the best item.
func (s *reverseSample) with(distance int32, utility float64) float64 {
	switch {
	case distance < s.nearest:
		return utility
	case distance == s.nearest:
		return max(utility, s.utility)
	}
	return s.utility
}

// drawReverseSamples draws roots among the targets, and tosses a coin for every arc within the hops.
func drawReverseSamples(problem uic.Problem, count int) []reverseSample {
	type inArc struct {
		tail        int32
		probability float64
	}
	nodes := problem.Graph.Names()
	number := map[string]int32{}
	for v, node := range nodes {
		number[node] = int32(v)
	}
	in := make([][]inArc, len(nodes))
	for v, node := range nodes {
		for _, a := range problem.Graph.Out(node) {
			in[number[a.To]] = append(in[number[a.To]], inArc{int32(v), a.Weight})
		}
	}
	roots := problem.Targets
	if roots == nil {
		roots = nodes
	}
	random := rand.New(rand.NewPCG(2, 2))
	samples := make([]reverseSample, count)
	lastSample := slices.Repeat([]int{-1}, len(nodes))
	for k := range samples {
		members := []member{{node: number[roots[k%len(roots)]]}}
		lastSample[members[0].node] = k
		for m := 0; m < len(members) && (problem.Hops == 0 || int(members[m].distance) < problem.Hops); m++ {
			for _, a := range in[members[m].node] {
				if lastSample[a.tail] != k && random.Float64() < a.probability {
					lastSample[a.tail] = k
					members = append(members, member{a.tail, members[m].distance + 1})
				}
			}
		}
		samples[k] = reverseSample{members: members, nearest: math.MaxInt32}
	}
	return samples
}

// greedyByGainForCost keeps adding the affordable pair of item and node with the most
// welfare for its cost. It shares no code with the solvers. The items must be
// rivals without noise.
func greedyByGainForCost(problem uic.Problem) uic.Allocation {
	samples := drawReverseSamples(problem, 1_000_000)
	nodes, items := problem.Graph.Names(), problem.Items.Names()
	utilities := make([]float64, len(items))
	gains := make([][]float64, len(items))
	for i, item := range problem.Items.List() {
		utilities[i] = item.Utility
		gains[i] = make([]float64, len(nodes))
	}
	tally := func(s *reverseSample, sign float64) {
		for i, utility := range utilities {
			for _, m := range s.members {
				gains[i][m.node] += sign * (s.with(m.distance, utility) - s.utility)
			}
		}
	}
	type place struct{ sample, distance int32 }
	places := make([][]place, len(nodes))
	for k := range samples {
		tally(&samples[k], 1)
		for _, m := range samples[k].members {
			places[m.node] = append(places[m.node], place{int32(k), m.distance})
		}
	}
	p := newPurchase(problem)
	for {
		item, node, found := p.bestForCost(gains)
		if !found {
			return p.allocation
		}
		p.add(items[item], nodes[node])
		for _, at := range places[node] {
			s := &samples[at.sample]
			tally(s, -1)
			s.utility = s.with(at.distance, utilities[item])
			s.nearest = min(s.nearest, at.distance)
			tally(s, 1)
		}
	}
}

func (p *purchase) bestForCost(gains [][]float64) (item, node int, found bool) {
	nodes := p.problem.Graph.Names()
	best := 0.0
	for i, name := range p.problem.Items.Names() {
		for v, gain := range gains[i] {
			if value := gain / p.cost(nodes[v]); value > best && p.fits(name, nodes[v]) {
				item, node, best = i, v, value
			}
		}
	}
	return item, node, best > 0
}
