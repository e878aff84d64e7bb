package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
)

// seedLimits are the bᵢ, Cᵢ and C of step 4. Sums are the cost budgets, and each is infinite where there is no limit.
type seedLimits struct {
	budgets []int
	sums    []float64
	shared  float64
}

func jointLimits(l *compiled.Limits) seedLimits {
	return seedLimits{budgets: l.Budgets, sums: l.ItemSpend, shared: l.Spend}
}

// seller finds the seeds that collect the most revenue.
type seller struct {
	limits   seedLimits
	nodes    trackedNodes
	maxPrice []float64
	// nodeSums holds Σ_{R∋v} λ(R, i), by item and tracked node.
	nodeSums [][]float64
	// changes are those made in isSeed since the last subgradient step.
	changes []seedChange
	isSeed  [][]bool
	// The multipliers μ of the last call start the next search: by item, and then the shared one.
	multipliers []float64
	largest     []float64
}

type seedChange struct {
	item int
	node int32
	by   int32
}

func newSeller(nodes trackedNodes, maxPrice []float64, limits seedLimits) seller {
	items := len(maxPrice)
	s := seller{
		limits: limits, nodes: nodes, maxPrice: maxPrice,
		nodeSums: byItemAndNode(items, len(nodes.costs)), multipliers: make([]float64, items+1),
	}
	for range items {
		s.isSeed = append(s.isSeed, make([]bool, len(nodes.costs)))
	}
	return s
}

// sale is what an item's best seeds do when each unit of cost is charged μ.
type sale struct {
	// net is their revenue less that charge, spent their cost, and bar the least net of one of them.
	net, spent, bar float64
}

// sell takes an item's best seeds by net revenue, as many as its budget allows.
func (s *seller) sell(item int, mu float64) sale {
	budget := s.limits.budgets[item]
	if budget == 0 {
		return sale{bar: math.Inf(1)}
	}
	// Any number of untracked nodes may have this net, but none has more. It is
	// highest for the cheapest node that could be in otherSets sets.
	var other, otherCost float64
	if s.nodes.otherSets > 0 {
		otherCost = s.nodes.otherSets / s.nodes.otherSetsPerCost
		other = max(s.nodes.otherSets*s.maxPrice[item]-mu*otherCost, 0)
	}
	maxCost := min(s.limits.sums[item], s.limits.shared)
	result := sale{bar: other}
	largest := s.largest[:0]
	for v, sum := range s.nodeSums[item] {
		cost := s.nodes.costs[v]
		if net := sum - mu*cost; net > result.bar && cost <= maxCost {
			largest = append(largest, net)
			result.spent += cost
			if len(largest) == 4*budget {
				largest = keepLargest(largest, budget)
				result.bar = largest[0]
			}
		}
	}
	if len(largest) >= budget {
		largest = keepLargest(largest, budget)
		result.bar = largest[0]
		result.spent = s.costFrom(item, mu, result.bar)
	} else if other > 0 {
		result.net = other * float64(budget-len(largest))
		result.spent += otherCost * float64(budget-len(largest))
	}
	for _, net := range largest {
		result.net += net
	}
	s.largest = largest
	return result
}

// keepLargest moves the count largest values to the front, rising.
func keepLargest(values []float64, count int) []float64 {
	slices.Sort(values)
	copy(values, values[len(values)-count:])
	return values[:count]
}

// costFrom adds up the costs of the seeds whose net reaches a bar.
func (s *seller) costFrom(item int, mu, bar float64) (spent float64) {
	maxCost := min(s.limits.sums[item], s.limits.shared)
	if math.IsInf(maxCost, 1) {
		return 0
	}
	left := s.limits.budgets[item]
	for v, sum := range s.nodeSums[item] {
		if cost := s.nodes.costs[v]; sum-mu*cost >= bar && cost <= maxCost && left > 0 {
			spent += cost
			left--
		}
	}
	return spent
}

// topSeeds returns a bound on the revenue of all seeds within the limits, and marks
// the seeds behind it. Sums enter by multipliers of their own, μ for the shared one
// and μᵢ ≥ μ for each item, and any such multipliers give a true bound.
func (s *seller) topSeeds() (revenue float64) {
	items := len(s.maxPrice)
	for item, sum := range s.limits.sums {
		s.multipliers[item] = clearingPrice(s.multipliers[item], sum, func(mu float64) float64 { return s.sell(item, mu).spent })
	}
	shared := clearingPrice(s.multipliers[items], s.limits.shared, func(mu float64) (spent float64) {
		for item := range items {
			spent += min(s.sell(item, mu).spent, s.limits.sums[item])
		}
		return spent
	})
	s.multipliers[items] = shared
	if shared > 0 {
		revenue = shared * s.limits.shared
	}
	for item := range items {
		mu := max(s.multipliers[item], shared)
		if mu > shared {
			revenue += (mu - shared) * s.limits.sums[item]
		}
		result := s.sell(item, mu)
		revenue += result.net
		s.mark(item, mu, result.bar)
	}
	return revenue
}

// mark records which nodes are an item's seeds. Of those that tie at the bar, the first are.
func (s *seller) mark(item int, mu, bar float64) {
	maxCost := min(s.limits.sums[item], s.limits.shared)
	sums, isSeed := s.nodeSums[item], s.isSeed[item]
	ties := s.limits.budgets[item]
	for v, sum := range sums {
		if sum-mu*s.nodes.costs[v] > bar && s.nodes.costs[v] <= maxCost {
			ties--
		}
	}
	for v, sum := range sums {
		net := sum - mu*s.nodes.costs[v]
		seed := net > 0 && s.nodes.costs[v] <= maxCost && (net > bar || net == bar && ties > 0)
		if seed && net == bar {
			ties--
		}
		if seed == isSeed[v] {
			continue
		}
		isSeed[v] = seed
		change := seedChange{item: item, node: int32(v), by: -1}
		if seed {
			change.by = 1
		}
		s.changes = append(s.changes, change)
	}
}

// clearingPrice returns about the highest μ at which more than a sum is spent, or 0
// if that never happens. Spending falls as μ rises, and the search starts at a guess.
func clearingPrice(guess, sum float64, spent func(mu float64) float64) float64 {
	const firstFactor, precision = 1.02, 1.001
	if math.IsInf(sum, 1) || guess == 0 && spent(0) <= sum {
		return 0
	}
	low := cmp.Or(guess, 1)
	high := low
	factor := firstFactor
	if spent(low) > sum {
		for high *= factor; spent(high) > sum; high *= factor {
			low = high
			factor *= factor
		}
	} else if spent(0) <= sum {
		return 0
	} else {
		for low /= factor; low > 0 && spent(low) <= sum; low /= factor {
			high = low
			factor *= factor
		}
	}
	for low > 0 && !math.IsInf(high, 1) && high > precision*low {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if spent(middle) > sum {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
