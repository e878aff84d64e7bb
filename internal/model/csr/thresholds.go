package csr

import (
	"context"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
)

// ThresholdBytesPerNode is the memory that Thresholds takes for each node.
const ThresholdBytesPerNode = 8 + rng.TraySize

// Thresholds are the probabilities of the outgoing arcs, prepared for tossing.
type Thresholds struct {
	// Trays holds each node's first arcs, which are its most probable.
	Trays []rng.Tray

	out    Rows
	byHead []uint64
}

// Of returns the threshold of the arc at a position in Out, whose head is given.
func (t *Thresholds) Of(position int64, head int32) uint64 {
	if t.byHead == nil {
		return rng.Threshold(t.out.Chance[position])
	}
	return t.byHead[head]
}

// Thresholds returns the graph's Thresholds, which are made on first use.
func (g *Graph) Thresholds() *Thresholds {
	t := &g.derived.thresholds
	g.derived.thresholdsOnce.Do(func() {
		t.out, t.Trays = g.out, memory.Make[rng.Tray](g.Nodes())
		if g.out.Chance == nil {
			t.byHead = memory.Make[uint64](g.Nodes())
			for v := range t.byHead {
				t.byHead[v] = rng.Threshold(g.HeadChance(g.in.Degree(int32(v))))
			}
		}
		// Nothing here can fail, and the result is shared, so no caller may cancel it.
		_ = forRows(context.Background(), parallel.Workers(0), g.Nodes(), func(from, to int32) {
			var first [rng.TraySize]uint64
			for v := from; v < to; v++ {
				heads := g.out.Of(v)[:min(g.out.Degree(v), rng.TraySize)]
				for a, head := range heads {
					first[a] = t.Of(g.out.Start[v]+int64(a), head)
				}
				t.Trays[v] = rng.NewTray(first[:len(heads)])
			}
		})
	})
	return t
}
