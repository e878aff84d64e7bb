package liveedge

import (
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
)

// Where a node's d arcs share a probability p, they are not tossed one by one.
// A Poisson number of uniform picks among them is made, with mean −d·ln(1−p).
// Each arc then gets an independent Poisson number, which is positive with
// probability exactly p, and an arc that is picked twice does no harm.
const (
	// tabled is the number of picks up to which the count needs no branch.
	tabled = 4
	// maxMeanPicks is the mean above which walking along the row is as fast.
	maxMeanPicks = 8
	// tossAbove is the probability from which a coin per arc beats a logarithm
	// per live arc.
	tossAbove = 1 << 63 / 8
)

// poissonTable is the distribution of the number of picks for one in-degree.
type poissonTable struct {
	// over[k] is the probability for more than k picks.
	over [tabled + 1]uint64
	// mean is infinite where the row is to be walked.
	mean float64
}

// newPoissonTables returns a table for each in-degree that occurs, or nil if
// each arc has its own probability.
func newPoissonTables(g *csr.Graph, distinctDegrees func() []int) []poissonTable {
	if g.In().Chance != nil {
		return nil
	}
	degrees := append([]int{0}, distinctDegrees()...)
	byDegree := make([]poissonTable, degrees[len(degrees)-1]+1)
	for _, degree := range degrees[1:] {
		byDegree[degree] = newPoissonTable(degree, g.HeadChance(degree))
	}
	return byDegree
}

func newPoissonTable(degree int, p float64) poissonTable {
	d := poissonTable{mean: -float64(degree) * math.Log1p(-p)}
	switch {
	case degree == 1:
		d.over[0] = rng.FixedProb(p)
	case d.mean > maxMeanPicks:
		d.mean = math.Inf(1)
		d.over[tabled] = rng.FixedProb(1)
	default:
		exactly, more := math.Exp(-d.mean), -math.Expm1(-d.mean)
		for k := range d.over {
			d.over[k] = rng.FixedProb(max(more, 0))
			exactly *= d.mean / float64(k+1)
			more -= exactly
		}
	}
	return d
}

// beyondTable inverts the rest of the distribution, for a coin under over[tabled].
func (d *poissonTable) beyondTable(coin uint64) int {
	exactly := math.Exp(-d.mean)
	for k := 1; k <= tabled+1; k++ {
		exactly *= d.mean / float64(k)
	}
	count := tabled + 1
	for rest := float64(d.over[tabled]-coin>>1) * 0x1p-63; rest > exactly && exactly > 0x1p-63; count++ {
		rest -= exactly
		exactly *= d.mean / float64(count+1)
	}
	return count
}

type row struct{ start, degree int64 }

// icReverse draws the live arcs into a list of entries: arc a, below count,
// comes from node tails[a] into the entry at position heads[a].
type icReverse struct {
	graph    *csr.Graph
	in       csr.Rows
	byDegree []poissonTable

	heads []uint32
	tails []int32
	count int

	rows   []row
	walked []uint32
}

func (l *icReverse) Draw(random rng.Stream, entries Entries, active uint64) (rng.Stream, InArcs) {
	random = l.draw(random, entries, active)
	return random, InArcs{l.heads[:l.count], l.tails[:l.count]}
}

func (l *icReverse) draw(random rng.Stream, entries Entries, active uint64) rng.Stream {
	l.rows = memory.Extend(l.rows, len(entries.Nodes))
	rows, start := l.rows[:len(entries.Nodes)], l.in.Start
	lanes := entries.Lanes[:len(rows)]
	for e, v := range entries.Nodes {
		rows[e] = row{start[v], (start[v+1] - start[v]) & -int64(active>>(lanes[e]%Lanes)&1)}
	}
	l.count = 0
	if l.byDegree == nil {
		for e := range rows {
			random = l.walk(random, uint32(e))
		}
		return random
	}
	random = l.pickArcs(l.drawCounts(random, rows))
	for _, e := range l.walked {
		random = l.walk(random, e)
	}
	return random
}

// drawCounts lists each entry in heads once for each of its picks.
func (l *icReverse) drawCounts(random rng.Stream, rows []row) rng.Stream {
	l.walked = l.walked[:0]
	l.reserve(tabled * len(rows))
	heads, byDegree, count := l.heads, l.byDegree, 0
	var coin uint64
	for e := range rows {
		random, coin = random.Next()
		d := &byDegree[rows[e].degree]
		slots := (*[tabled]uint32)(heads[count:])
		slots[0], slots[1], slots[2], slots[3] = uint32(e), uint32(e), uint32(e), uint32(e)
		if rng.Hit(coin, d.over[tabled]) != 0 {
			count = l.drawLargeCount(d, coin, uint32(e), count, len(rows)-e)
			heads = l.heads
			continue
		}
		count += rng.Hit(coin, d.over[0]) + rng.Hit(coin, d.over[1]) + rng.Hit(coin, d.over[2]) + rng.Hit(coin, d.over[3])
	}
	l.count = count
	return random
}

func (l *icReverse) drawLargeCount(d *poissonTable, coin uint64, e uint32, count, rowsLeft int) int {
	if math.IsInf(d.mean, 1) {
		l.walked = append(l.walked, e)
		return count
	}
	end := count + d.beyondTable(coin)
	l.reserve(end + tabled*rowsLeft)
	for ; count < end; count++ {
		l.heads[count] = e
	}
	return count
}

// pickArcs makes each pick, of one of its entry's arcs.
func (l *icReverse) pickArcs(random rng.Stream) rng.Stream {
	heads, rows, other := l.heads[:l.count], l.rows, l.in.Other
	tails := l.tails[:len(heads)]
	var coin uint64
	for a, e := range heads {
		random, coin = random.Next()
		tails[a] = other[rows[e].start+int64(rng.Scale(coin, uint64(rows[e].degree)))]
	}
	return random
}

// walk finds one entry's live arcs along its row, which falls in probability:
// by a coin each while they are likely, and then by geometric jumps at the
// last probability seen, keeping a candidate in proportion to its own.
func (l *icReverse) walk(random rng.Stream, e uint32) rng.Stream {
	at, end := l.rows[e].start, l.rows[e].start+l.rows[e].degree
	l.reserve(l.count + int(end-at))
	shared := rng.FixedProb(l.graph.HeadChance(int(end - at)))
	probAt := func(at int64) uint64 {
		if l.in.Chance == nil {
			return shared
		}
		return rng.FixedProb(l.in.Chance[at])
	}
	heads, tails, count := l.heads, l.tails, l.count
	const shortRow = 16
	var coin uint64
	for ; at < end && (end-at <= shortRow || probAt(at) >= tossAbove); at++ {
		random, coin = random.Next()
		heads[count], tails[count] = e, l.in.Other[at]
		count += rng.Hit(coin, probAt(at))
	}
	for ; at < end; at++ {
		skip := skipAbove(probAt(at))
		random, coin = random.Next()
		gap := skip.gap(coin)
		if gap >= float64(end-at) {
			break
		}
		at += int64(gap)
		random, coin = random.Next()
		heads[count], tails[count] = e, l.in.Other[at]
		count += skip.keep(coin, probAt(at))
	}
	l.count = count
	return random
}

func (l *icReverse) reserve(arcs int) {
	if arcs > len(l.heads) {
		l.heads = memory.Extend(l.heads, arcs)
		l.tails = memory.Extend(l.tails, len(l.heads))
	}
}
