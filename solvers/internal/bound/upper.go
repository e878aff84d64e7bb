// Package bound proves how much welfare an allocation has at least, and how
// much any allocation has at most. docs/certificate.md has the proofs.
package bound

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Request describes the allocations to bound.
type Request struct {
	Catalog *itemset.Catalog
	Fixed   []diffusion.Offer
	Budgets []int
	// Samples ignore the fixed seeds, and their number was set before they were drawn.
	Samples *rrset.Collection
	// Bar is a number of samples so low that a node in no more is hardly worth
	// a seed. It affects how tight and how fast the bound is, not its truth.
	Bar int64
	// Delta is the probability with which the bound may be wrong.
	Delta  float64
	Random rng.Stream
	rrset.Resources
}

// Upper returns a welfare that no allocation within the budgets exceeds.
func Upper(ctx context.Context, r Request) (float64, error) {
	var available itemset.Set
	for item, budget := range r.Budgets {
		available |= itemset.Set(min(budget, 1)) << item
	}
	for _, seed := range r.Fixed {
		available |= seed.Items
	}
	if available == 0 {
		return 0, nil
	}
	const menuShare = 0.2
	menu, err := newMenu(ctx, r, available, r.Samples.Len()/4, menuShare*r.Delta)
	if err != nil {
		return 0, err
	}
	market, err := newMarket(ctx, r, menu, available)
	if err != nil {
		return 0, err
	}
	total, err := market.tighten(ctx)

	// The optimum's mean over the samples is at most total/count.
	count := float64(r.Samples.Len())
	mean := stats.Ceiling(total/count, menu.top*math.Log(1/((1-menuShare)*r.Delta))/count)
	return float64(r.Samples.Nodes()) * min(mean, menu.top), err
}

// newMarket groups the samples, leaving out the lesser nodes where the memory
// or a large graph demands it.
func newMarket(ctx context.Context, r Request, menu *menu, available itemset.Set) (*market, error) {
	// At worst every other entry starts a group, which has a price for each item.
	bytesPerEntry := float64(2 * (4 + (16+8*len(r.Budgets))/2))
	room := (float64(r.Memory) - r.Samples.Bytes()) / bytesPerEntry
	const mostEntries = 1 << 25
	contenders, err := findContenders(ctx, r.Samples, r.Bar, int(min(room, mostEntries)))
	if err != nil {
		return nil, err
	}
	m := &market{Request: r, menu: menu, contenders: contenders, loads: memory.Make[float64](contenders.count * len(r.Budgets))}
	m.parts, err = collect(ctx, r, contenders, available)
	return m, err
}

// tighten lowers the bound on the samples by subgradient steps of falling size,
// and returns the least that it saw. Any prices give a true bound.
func (m *market) tighten(ctx context.Context) (float64, error) {
	const firstStep, lastStep = 0.25, 0.004
	steps := m.affordableSteps()
	task := progress.Start(ctx, "bounding", int64(steps))
	defer task.Finish()
	least := math.Inf(1)
	m.open()
	for k := range steps {
		revenue := m.sell()
		surplus, err := m.reprice(ctx, firstStep*math.Pow(lastStep/firstStep, float64(k)/float64(steps-1)))
		if err != nil {
			return 0, err
		}
		least = min(least, revenue+surplus)
		task.Add(1)
	}
	return least, nil
}

func (m *market) affordableSteps() int {
	const fewest, most, effort = 30, 120, 40
	work := 1
	for _, p := range m.parts {
		work += len(p.contenders) + len(p.groups)*(len(m.menu.dishes)+len(m.Budgets))
	}
	return min(max(effort*m.Samples.Size()/work, fewest), most)
}
