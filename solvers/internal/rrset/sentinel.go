package rrset

import (
	"context"
	"errors"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
)

const noSentinel = -1

// Sentinel returns the node at which searches stop, if there is one. A sample
// that has it holds nothing else, so it has to be the first seed.
func (c *Collection) Sentinel() (node int32, set bool) { return c.sentinel, c.sentinel != noSentinel }

// DropSentinel makes later samples whole.
func (c *Collection) DropSentinel() { c.setSentinel(noSentinel) }

func (c *Collection) setSentinel(node int32) {
	c.sentinel, c.marked = node, nil
	mark := func(v int32) {
		if c.marked == nil {
			c.marked = make([]uint64, c.Nodes()/64+1)
		}
		c.marked[v>>6] |= 1 << (v & 63)
	}
	for _, seed := range c.rule.placed {
		mark(seed.Node)
	}
	if node != noSentinel {
		mark(node)
	}
}

// ConsiderSentinel makes the strongest hub the sentinel of an empty collection
// if trial searches are large, and far smaller when they stop there. That is so
// when live arcs form a giant component, where any one seed covers all the large
// samples (the idea is from Guo, Wang, Wei and Chen, SIGMOD 2020).
func (c *Collection) ConsiderSentinel(ctx context.Context, random rng.Stream) error {
	const largeSample, saving = 256, 4
	if c.rule.nearestDecides {
		return nil
	}
	d := c.drawers.Get(0)
	// trial returns the size of a batch, or more than most.
	trial := func(most int) (int, error) {
		d.searcher.MostEntries = most
		found, err := d.search(ctx, random, Lanes)
		if errors.Is(err, ErrOverflow) {
			err = nil
		}
		return len(found.Nodes), err
	}
	if size, err := trial(largeSample * Lanes); err != nil || size <= largeSample*Lanes {
		return err
	}
	hub := c.strongestHub()
	if slices.ContainsFunc(c.rule.placed, func(seed diffusion.Offer) bool { return seed.Node == hub }) {
		return nil
	}
	c.setSentinel(hub)
	stopped, err := trial(Lanes * c.Nodes() / saving)
	c.DropSentinel()
	if err != nil {
		return err
	}
	whole, err := trial(saving * stopped)
	if whole > saving*stopped {
		c.setSentinel(hub)
	}
	return err
}

// strongestHub returns, of the nodes with most arcs, the one with most live arcs.
func (c *Collection) strongestHub() int32 {
	g := c.model.Graph
	hubs := g.ByDegree()
	best, most := hubs[0], 0.0
	for _, v := range hubs[:min(len(hubs), 32)] {
		live := 0.0
		for at := g.Out().Start[v]; at < g.Out().Start[v+1]; at++ {
			live += g.OutChance(at)
		}
		if live > most {
			best, most = v, live
		}
	}
	return best
}
