package bound

import (
	"context"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// parts is the number of pieces that work is cut into. It is fixed, so that sums
// round alike for any number of workers.
const parts = 4

// groupedSets is the RR sets of step 3, reduced to the tracked nodes.
type groupedSets struct {
	// count is θ, and cut how many of those sets count as reached by every item.
	count, cut float64
	tracked    trackedNodes
	parts      [parts]groupList
	workers    int
	// entries is the size of the sets before they were reduced.
	entries int
}

// trackedNodes are the eligible nodes in most sets, the only ones followed one by one.
type trackedNodes struct {
	// costs goes by position, and number holds 1 + the position of each node, or 0.
	costs  []float64
	number []int32
	// otherSets is the most sets that any other eligible node is in, and
	// otherSetsPerCost the most for each unit of its cost.
	otherSets, otherSetsPerCost float64
}

// group is sets that share their prices: those with the same tracked nodes, to
// which fixed seeds give the same items.
type group struct {
	// Its nodes are members[start:end].
	start, end, count int32
	fixedItems        itemset.Set
}

type groupList struct {
	groups  []group
	members []int32
	// holding[first[v]:first[v+1]] are the groups of tracked node v.
	first, holding []int32
	// offsets go by group and item. They are nil unless there are tastes.
	offsets []float32
}

// offsetsOf returns how a group's values differ from the table's, or nil if they do not.
func (l *groupList) offsetsOf(group, items int) []float32 {
	if l.offsets == nil {
		return nil
	}
	return l.offsets[group*items:][:items]
}

// bytesPerMember and bytesPerGroup allow for lists that grow to twice their size.
const bytesPerMember = 2*4 + 4

func bytesPerGroup(prices int) float64 { return float64(2*24 + 16 + 12*prices) }

// newGroupedSets reduces the request's samples. Personal is nil unless there are tastes.
func newGroupedSets(ctx context.Context, r Request, available itemset.Set, pricesPerGroup int, personal *personalValues) (*groupedSets, error) {
	samples := r.Samples
	room := samples.Room()
	perGroup := bytesPerGroup(pricesPerGroup)
	// No more groups arise than there are sets, or than half of the entries.
	fitting := max((room-float64(samples.Len())*perGroup)/bytesPerMember, room/(bytesPerMember+perGroup/2))
	tracked, err := track(ctx, r, int(min(fitting, r.Effort.TrackedEntries(pricesPerGroup))))
	if err != nil {
		return nil, err
	}
	s := &groupedSets{
		count: float64(samples.Len()), cut: float64(samples.Cut()), tracked: tracked, workers: samples.Workers, entries: samples.Size(),
	}
	const isTracked, isFixed = 1, 2
	// One batch in so many tells how long the lists will be.
	const sampledShare = 16
	roles := make([]uint8, len(tracked.number))
	for v, number := range tracked.number {
		roles[v] = uint8(min(number, isTracked))
	}
	fixedAt := map[int32]itemset.Set{}
	for _, seed := range r.Fixed {
		fixedAt[seed.Node] = seed.Items
		roles[seed.Node] |= isFixed
	}
	// Sets with neither a tracked node nor a fixed seed are left out: at the
	// highest prices their roots keep nothing.
	return s, parallel.For(ctx, s.workers, parts, func(_, p int) error {
		g := grouper{lone: make([]int32, len(tracked.costs)), small: map[smallGroup]int{}}
		var members [rrset.Lanes][]int32
		var fixedItems [rrset.Lanes]itemset.Set
		for k, batch := range samples.Batches() {
			if k%parts != p || ctx.Err() != nil {
				continue
			}
			if k/parts == samples.Len()/rrset.Lanes/parts/sampledShare {
				g.reserve(sampledShare)
			}
			var lanes uint64
			for e, v := range batch.Nodes {
				if roles[v] == 0 {
					continue
				}
				lane := batch.Lanes[e]
				lanes |= 1 << lane
				if roles[v]&isTracked != 0 {
					members[lane] = append(members[lane], tracked.number[v]-1)
				}
				if roles[v]&isFixed != 0 {
					fixedItems[lane] |= fixedAt[v]
				}
			}
			var roots []int32
			if personal != nil {
				roots, _ = samples.RootsOf(k)
			}
			for ; lanes != 0; lanes &= lanes - 1 {
				lane := bits.TrailingZeros64(lanes)
				if fixedItems[lane] == available {
					members[lane] = members[lane][:0]
				}
				if personal == nil {
					g.add(members[lane], fixedItems[lane], anyRoot)
				} else if g.add(members[lane], fixedItems[lane], personal.kind(roots[lane])) {
					g.offsets = personal.offsets(g.offsets, k, lane, roots[lane])
				}
				members[lane] = members[lane][:0]
				fixedItems[lane] = 0
			}
		}
		g.invert(len(tracked.costs))
		s.parts[p] = g.groupList
		return nil
	})
}

// track takes the nodes above the request's MinScore, as far as their entries stay within a limit.
func track(ctx context.Context, r Request, entries int) (trackedNodes, error) {
	samples := r.Samples
	counts, err := samples.Gains(ctx, samples.NewCover())
	if err != nil {
		return trackedNodes{}, err
	}
	scores, err := samples.Scores(ctx, samples.NewCover())
	if err != nil {
		return trackedNodes{}, err
	}
	minScore := r.MinScore / samples.Estimate(1)
	above := 0
	for _, score := range scores {
		if float64(score) > minScore {
			above++
		}
	}
	// More than these would make each step slower than a pass over the sets.
	const maxTracked = 1 << 18
	t := trackedNodes{number: memory.Make[int32](len(counts))}
	for _, score := range rrset.Top(scores, min(above, maxTracked)) {
		entries -= int(counts[score.Node])
		if entries < 0 {
			break
		}
		t.costs = append(t.costs, r.Limits.Cost(score.Node))
		t.number[score.Node] = int32(len(t.costs))
	}
	largestSum := r.Limits.LargestSum()
	for v := range int32(len(counts)) {
		if t.number[v] == 0 && r.Limits.Eligible(v) && r.Limits.Cost(v) <= largestSum {
			t.otherSets = max(t.otherSets, float64(counts[v]))
			t.otherSetsPerCost = max(t.otherSetsPerCost, float64(counts[v])/r.Limits.Cost(v))
		}
	}
	return t, nil
}

// rootKind is the same for roots whose values are. Other than these two, it is a taste.
type rootKind int32

const (
	// anyRoot is the kind of all roots where there are no tastes.
	anyRoot rootKind = -2
	// uniqueRoot has values that no other root shares.
	uniqueRoot rootKind = -3
)

// smallGroup names a group of up to two tracked nodes, by 1 + their positions.
type smallGroup struct {
	low, high  int32
	kind       rootKind
	fixedItems itemset.Set
}

// grouper fills a groupList, merging the sets with few tracked nodes, which are
// the great majority.
type grouper struct {
	groupList
	// lone holds 1 + the group of each tracked node on its own.
	lone  []int32
	small map[smallGroup]int
}

// add enters a set, and reports whether it began a new group.
func (g *grouper) add(members []int32, fixedItems itemset.Set, kind rootKind) bool {
	at := len(g.groups)
	switch {
	case kind == uniqueRoot:
	case len(members) == 1 && fixedItems == 0 && kind == anyRoot:
		if g.lone[members[0]] == 0 {
			g.lone[members[0]] = int32(at + 1)
		}
		at = int(g.lone[members[0]] - 1)
	case len(members) <= 2:
		key := smallGroup{fixedItems: fixedItems, kind: kind}
		for _, member := range members {
			key.low, key.high = min(key.high, member+1), max(key.high, member+1)
		}
		if known, seen := g.small[key]; seen {
			at = known
		} else {
			g.small[key] = at
		}
	}
	if at == len(g.groups) {
		start := int32(len(g.members))
		g.members = append(g.members, members...)
		g.groups = append(g.groups, group{start: start, end: int32(len(g.members)), fixedItems: fixedItems})
	}
	g.groups[at].count++
	return g.groups[at].count == 1
}

// reserve makes room for some times the members so far. Growing step by step would copy them many times.
func (l *groupList) reserve(times int) {
	l.members = slices.Grow(l.members, times*len(l.members))
}

// invert lists the groups of each tracked node, by a counting sort.
func (l *groupList) invert(tracked int) {
	ends := make([]int32, tracked+2)
	for _, v := range l.members {
		ends[v+2]++
	}
	for v := 2; v < len(ends); v++ {
		ends[v] += ends[v-1]
	}
	l.holding = memory.Make[int32](len(l.members))
	for k, g := range l.groups {
		for _, v := range l.members[g.start:g.end] {
			l.holding[ends[v+1]] = int32(k)
			ends[v+1]++
		}
	}
	l.first = ends[:tracked+1]
}
