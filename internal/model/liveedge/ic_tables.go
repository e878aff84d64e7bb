package liveedge

import (
	"context"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
)

const outTableBytesPerNode = 8 + packedCoins

// outTables holds the probabilities of the outgoing arcs in fixed point.
type outTables struct {
	// firstArcs holds each node's first arcs, which are its most probable.
	firstArcs []bernoulli32
	// byHead is nil if each arc has a probability of its own, in byArc.
	byHead []uint64
	byArc  []float64
}

// prob returns the probability of the outgoing arc at a position, whose head is given.
func (t *outTables) prob(position int64, head int32) uint64 {
	if t.byHead == nil {
		return rng.FixedProb(t.byArc[position])
	}
	return t.byHead[head]
}

func newOutTables(g *csr.Graph) *outTables {
	out := g.Out()
	t := &outTables{byArc: out.Chance, firstArcs: memory.Make[bernoulli32](g.Nodes())}
	if out.Chance == nil {
		t.byHead = memory.Make[uint64](g.Nodes())
		for v := range t.byHead {
			t.byHead[v] = rng.FixedProb(g.HeadChance(g.In().Degree(int32(v))))
		}
	}
	const parts = 64
	// Nothing here can fail, and the result is shared, so no caller may cancel it.
	_ = parallel.For(context.Background(), parallel.Workers(0), parts, func(_, part int) error {
		var probs [packedCoins]uint64
		from, to := parallel.Span(g.Nodes(), parts, part)
		for v := int32(from); v < int32(to); v++ {
			heads := out.Of(v)[:min(out.Degree(v), packedCoins)]
			for a, head := range heads {
				probs[a] = t.prob(out.Start[v]+int64(a), head)
			}
			t.firstArcs[v] = newBernoulli32(probs[:len(heads)])
		}
		return nil
	})
	return t
}
