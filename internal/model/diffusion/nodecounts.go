package diffusion

import (
	"sync/atomic"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/model/itemset"
)

// NodeCounts counts, by node and item, the diffusions that ended with the node
// holding the item. Whole numbers add up alike in any order, so workers share it.
type NodeCounts struct {
	items  int
	counts []uint32
}

// NewNodeCounts returns counts of zero, if they fit within the limit beside one worker.
func (m Model) NewNodeCounts(limit memory.Limit) (*NodeCounts, error) {
	const bytesPerCount = 4
	size := m.Graph.Nodes() * m.Catalog.Len()
	err := limit.Check("counting each node's adoptions", m.Bytes(1)+bytesPerCount*float64(size), "use fewer items")
	if err != nil {
		return nil, err
	}
	return &NodeCounts{items: m.Catalog.Len(), counts: make([]uint32, size)}, nil
}

// Of returns the counts of a node, by item.
func (c *NodeCounts) Of(v int32) []uint32 { return c.counts[int(v)*c.items:][:c.items] }

func (c *NodeCounts) add(v int32, held itemset.Option) {
	counts := c.Of(v)
	for item := range held.Set.Items() {
		atomic.AddUint32(&counts[item], 1)
	}
}
