// Package hazard fits a discrete-time survival model of adoption on a network.
//
// From the period after item i first appears, a user v who has not adopted it
// does so in period t with probability 1 − exp(−h), where
//
//	h = μ_v · g_t · N_it^γ + Σ_u θ_uv · f(t − t_ui).
//
// The first term is the baseline hazard, or background, which stands for adoption
// from outside the network. It is the product of the user's frailty μ_v (how
// readily the user adopts anything), the period's activity g_t, and a power of the
// number N_it of the item's earlier adopters. The sum is over the in-neighbours
// who adopted in an earlier period, and f is the distribution of delays. An arc's
// probability is 1 − exp(−θ_uv).
//
// An exposure is an adopter and an out-neighbour who has not adopted yet. Most
// exposures end in nothing, so they are never listed: every sum over them is a
// total over all out-neighbours, less a correction for those who adopt too.
package hazard

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
)

// These limits let a period fit in 16 bits and an arc in 32, which keeps the stored pairs small.
const (
	MaxPeriods = math.MaxUint16
	MaxArcs    = math.MaxUint32
)

// Cascade lists the adoptions of one item in order of period.
type Cascade struct {
	Users   []int32
	Periods []uint16
}

// Cascades is a log on a graph. An arc is named by its position in Graph.Out.
type Cascades struct {
	Graph   *csr.Graph
	Periods int
	// Span is how many consecutive periods share one activity factor, at least 1. It
	// lets periods be too short to estimate such a factor for each.
	Span  int
	Items []Cascade
}

// Shuffled permutes the times among each item's adopters.
func (c Cascades) Shuffled(random rng.Stream) Cascades {
	c.Items = slices.Clone(c.Items)
	for item := range c.Items {
		users := slices.Clone(c.Items[item].Users)
		for i := len(users) - 1; i > 0; i-- {
			j := random.Below(i + 1)
			users[i], users[j] = users[j], users[i]
		}
		c.Items[item].Users = users
	}
	return c
}

// initialAdopters returns the number of adoptions in the item's first period, which the model takes as given.
func (c Cascade) initialAdopters() int {
	count := 0
	for count < len(c.Periods) && c.Periods[count] == c.Periods[0] {
		count++
	}
	return count
}

// Counts holds the sizes of a log that decide the time and memory of a fit.
type Counts struct {
	Adoptions int
	// Explained counts the adoptions after their item's first period.
	Explained int
	Exposures int64
	// Of the arcs whose ends adopt the same item, Followed counts those whose head
	// does so in a later period, Tied in the same one, and Preceded in an earlier one.
	Followed, Tied, Preceded int64
}

// Count returns the Counts of the log, in time linear in the exposures.
func (c Cascades) Count(ctx context.Context) (Counts, error) {
	var counts Counts
	out := c.Graph.Out()
	finder := newPairFinder(c.Graph)
	for _, cascade := range c.Items {
		counts.Adoptions += len(cascade.Users)
		counts.Explained += len(cascade.Users) - cascade.initialAdopters()
		for _, user := range cascade.Users {
			counts.Exposures += int64(out.Degree(user))
		}
		finder.each(cascade, func(_ uint32, tail, head int) {
			switch lag := int(cascade.Periods[head]) - int(cascade.Periods[tail]); {
			case lag > 0:
				counts.Followed++
			case lag == 0:
				counts.Tied++
			default:
				counts.Preceded++
			}
		})
		if err := ctx.Err(); err != nil {
			return counts, err
		}
	}
	counts.Exposures -= counts.Tied + counts.Preceded
	return counts, nil
}

// pairFinder finds the arcs whose ends both adopt an item.
type pairFinder struct {
	out csr.Rows
	// place is 1 + each node's position in the cascade at hand, or 0.
	place []int32
}

func newPairFinder(g *csr.Graph) pairFinder { return pairFinder{g.Out(), make([]int32, g.Nodes())} }

// each calls visit with every such arc, and the positions of its ends in the cascade.
func (f pairFinder) each(cascade Cascade, visit func(arc uint32, tail, head int)) {
	if len(cascade.Users) < 2 {
		return
	}
	for at, user := range cascade.Users {
		f.place[user] = int32(at + 1)
	}
	for tail, user := range cascade.Users {
		for offset, neighbour := range f.out.Of(user) {
			if place := f.place[neighbour]; place > 0 {
				visit(uint32(f.out.Start[user])+uint32(offset), tail, int(place-1))
			}
		}
	}
	for _, user := range cascade.Users {
		f.place[user] = 0
	}
}
