package nodefile

import (
	"hash/maphash"
	"math"
	"runtime/debug"
	"slices"
	"strings"
)

const blockRows = 1024

// tasteGrid holds utilities by name and item while both grow in number, in little more memory than the finished table.
type tasteGrid struct {
	names []string
	// slots is a hash table of each name's position plus 1. A map would take six times the memory.
	slots []int32
	// columns holds each item's utilities in blocks, which never need to be copied to grow.
	columns [][][]float64
	// handled counts the cells since the garbage was last released.
	handled int
}

var nameSeed = maphash.MakeSeed()

// rowOf returns the position of a name, which it adds if it is not known.
func (g *tasteGrid) rowOf(name string) (position int, known bool) {
	if 2*len(g.names) >= len(g.slots) {
		g.slots = make([]int32, max(blockRows, 2*len(g.slots)))
		for at, name := range g.names {
			*g.slotOf(name) = int32(at + 1)
		}
	}
	slot := g.slotOf(name)
	if known = *slot > 0; !known {
		g.names = append(g.names, strings.Clone(name))
		*slot = int32(len(g.names))
	}
	return int(*slot - 1), known
}

func (g *tasteGrid) slotOf(name string) *int32 {
	for at := maphash.String(nameSeed, name); ; at++ {
		if slot := &g.slots[at&uint64(len(g.slots)-1)]; *slot == 0 || g.names[*slot-1] == name {
			return slot
		}
	}
}

// cell returns the place of a utility, which starts as NaN. A new item is the one after the last.
func (g *tasteGrid) cell(position, item int) *float64 {
	if item == len(g.columns) {
		g.columns = append(g.columns, nil)
	}
	g.release(1)
	return &g.block(item, position/blockRows)[position%blockRows]
}

func (g *tasteGrid) block(item, number int) []float64 {
	for len(g.columns[item]) <= number {
		g.columns[item] = append(g.columns[item], slices.Repeat([]float64{math.NaN()}, blockRows))
	}
	return g.columns[item][number]
}

// flatten moves the utilities into one slice, row by row. Its pages take memory only as they are written.
func (g *tasteGrid) flatten() []float64 {
	width := len(g.columns)
	utilities := make([]float64, len(g.names)*width)
	for first := 0; first < len(g.names); first += blockRows {
		for item := range width {
			for row, utility := range g.block(item, first/blockRows)[:min(blockRows, len(g.names)-first)] {
				utilities[(first+row)*width+item] = utility
			}
			g.columns[item][first/blockRows] = nil
		}
		g.release(blockRows * width)
	}
	return utilities
}

// release gives the garbage back each time an eighth of a large table has been handled.
// The collector by itself would let the garbage grow as large as the table.
func (g *tasteGrid) release(cells int) {
	const minCells, parts = 1 << 20, 8
	if g.handled += cells; g.handled > max(minCells, len(g.names)*len(g.columns)/parts) {
		g.handled = 0
		debug.FreeOSMemory()
	}
}
