package groupbound

import (
	"cmp"
	"slices"

	"github.com/welmax/welmax/solvers/internal/job"
)

// track orders the nodes that are in any set, and says how many of the first are tracked.
// This affects how tight and fast the bound is, but not its truth.
func track(j *job.Job, raw []*rawSets) (nodes []int32, tracked int) {
	// A node scores by its sets in each row, relative to the row's best node.
	const minTracked, trackedPerSeed, maxTracked = 1500, 12, 1 << 16
	scores := make([]float64, j.Graph.Nodes())
	for _, sets := range raw {
		most := int32(1)
		for _, count := range sets.counts {
			most = max(most, count)
		}
		for k, v := range sets.nodes {
			if scores[v] == 0 {
				nodes = append(nodes, v)
			}
			scores[v] += float64(sets.counts[k]) / float64(most)
		}
	}
	slices.SortFunc(nodes, func(u, v int32) int { return cmp.Or(cmp.Compare(scores[v], scores[u]), cmp.Compare(u, v)) })
	count := min(minTracked+trackedPerSeed*j.TotalBudget(), maxTracked)
	chosen := leaders(j, nodes, count, func(v int32) float64 { return scores[v] })
	others := slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return chosen[v] })
	nodes = slices.DeleteFunc(nodes, func(v int32) bool { return !chosen[v] })
	return append(nodes, others...), len(nodes)
}

// leaders picks about count nodes from an order of falling score. Under a cost budget half of them
// go by score for cost. Each group with a budget also gets its own best, in proportion to that budget.
func leaders(j *job.Job, order []int32, count int, score func(int32) float64) map[int32]bool {
	orders := [][]int32{order}
	if j.Costed() && j.Costs != nil {
		forCost := func(u, v int32) int { return cmp.Compare(score(v)/j.Cost(v), score(u)/j.Cost(u)) }
		orders = append(orders, slices.SortedStableFunc(slices.Values(order), forCost))
	}
	count /= len(orders)
	total := max(j.TotalBudget(), 1)
	chosen := map[int32]bool{}
	for _, order := range orders {
		taken := make([]int, len(j.GroupBudgets))
		for rank, v := range order {
			if j.GroupBudgets == nil && rank >= count {
				break
			}
			if j.GroupBudgets != nil {
				group := j.GroupOf(v)
				if taken[group] > count*min(j.GroupBudgets[group], total)/total || rank >= count && len(chosen) >= maxLeaders*count {
					continue
				}
				taken[group]++
			}
			chosen[v] = true
		}
	}
	return chosen
}

// maxLeaders times the count bounds what many loose group budgets may add to it.
const maxLeaders = 4

// promising returns the nodes that the relaxation used most, those that earn most
// in its last step, and the best few for each row.
func (x *Relaxation) promising(usage, revenue []float64) []int32 {
	const minNodes, nodesPerSeed, maxNodes, nodesPerRow = 96, 4, 1 << 14, 3
	j := x.request.Job
	items := len(j.Budgets)
	seeds := j.TotalBudget()
	if j.Costed() {
		// Money could buy the many cheapest nodes for every item. So many candidates would leave room
		// for few samples, which local search then overfits. The size of a good plan is the better guide.
		seeds = min(seeds, len(x.request.Anchors)+len(x.rows))
	}
	count := min(minNodes+nodesPerSeed*seeds, maxNodes)
	uses, earnings := map[int32]float64{}, map[int32]float64{}
	for number, v := range x.nodes[:x.tracked] {
		uses[v] = usage[number]
		earnings[v] = slices.Max(revenue[number*items:][:items])
	}
	order := slices.Clone(x.nodes[:x.tracked])
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(earnings[v], earnings[u]) })
	chosen := leaders(j, order, count, func(v int32) float64 { return earnings[v] })
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(uses[v], uses[u]) })
	for _, v := range order[:min(count, len(order))] {
		chosen[v] = chosen[v] || uses[v] > 0
	}
	for _, r := range x.rows {
		best := topSeeds{budget: nodesPerRow}
		for position, number := range r.tracked {
			best.offer(earning{number, slices.Max(r.cuts[highest].revenue[position*items:][:items])})
		}
		for _, e := range best.take(nil) {
			chosen[x.nodes[e.seed]] = true
		}
	}
	return slices.DeleteFunc(order, func(v int32) bool { return !chosen[v] })
}
