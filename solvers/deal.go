package solvers

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/race"
)

// dealer hands out the nodes of an order from its top. When budgets exceed the
// graph it starts again, and nodes get several items.
type dealer struct {
	*instance
	order []int32
	next  int
	plan  plan
}

func (in *instance) newDealer(order []int32) dealer {
	return dealer{instance: in, order: order, plan: in.emptyPlan()}
}

// deal gives an item count more seeds.
func (d *dealer) deal(item, count int) {
	for tried := 0; count > 0 && tried < len(d.order); tried++ {
		v := d.order[d.next%len(d.order)]
		again := d.next >= len(d.order) && slices.Contains(d.plan[item], v)
		if d.next++; !again && !d.FixedAt[v].Has(item) {
			d.plan[item], count = append(d.plan[item], v), count-1
		}
	}
}

// inSequence gives each item its whole budget before the next gets any.
func (in *instance) inSequence(order []int32) plan {
	d := in.newDealer(order)
	for _, item := range in.itemOrder {
		d.deal(item, in.Budgets[item])
	}
	return d.plan
}

// inRounds gives each item one node a round, until its budget is spent.
func (in *instance) inRounds(order []int32, budgets []int, alternate bool) plan {
	d, turns := in.newDealer(order), slices.Clone(in.itemOrder)
	for round := range slices.Max(budgets) {
		for _, item := range turns {
			if round < budgets[item] {
				d.deal(item, 1)
			}
		}
		if alternate {
			slices.Reverse(turns)
		}
	}
	return d.plan
}

// onTop puts each of the items on the same top nodes.
func (in *instance) onTop(order []int32, items ...int) plan {
	d := in.newDealer(order)
	for _, item := range items {
		d.next = 0
		d.deal(item, in.Budgets[item])
	}
	return d.plan
}

// best returns the position of the plan with the highest simulated welfare,
// the first of equals.
func (in *instance) best(ctx context.Context, plans ...plan) (int, error) {
	var allocations [][]diffusion.Offer
	for _, p := range plans {
		allocations = append(allocations, in.seeds(p))
	}
	winner, simulations, err := race.Best(ctx, in.simulator, allocations, in.settings.Simulations)
	in.result.Simulations += simulations
	return winner, err
}
