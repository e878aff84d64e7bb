package bound

import (
	"context"
	"math/bits"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// parts is the number of pieces that the samples are cut into. It is fixed, so
// that sums round alike for any number of workers.
const parts = 8

// group is samples that share their prices: those with the same contenders,
// to which fixed seeds give the same items.
type group struct {
	// size is the number of contenders.
	size, count int32
	given       itemset.Set
}

// part is a run of groups, with their contenders and prices end to end.
type part struct {
	groups     []group
	contenders []int32
	prices     []float64
	// surplus sums what the groups' roots keep, and shift is the last change
	// in the load of each contender and item.
	surplus float64
	shift   []float64
	_       parallel.Pad
}

// contenders are the nodes in most samples, the only ones followed one by one.
type contenders struct {
	// number holds 1 + the position of each, and 0 for other nodes.
	number []int32
	count  int
	// outside is the most samples that any other node is in.
	outside int64
}

// findContenders takes the nodes in more than bar samples, as far as their
// entries stay within most.
func findContenders(ctx context.Context, samples *rrset.Collection, bar int64, most int) (contenders, error) {
	counts, err := samples.Gains(ctx, samples.NewCover())
	if err != nil {
		return contenders{}, err
	}
	above := 0
	for _, count := range counts {
		if count > bar {
			above++
		}
	}
	c := contenders{number: memory.Make[int32](len(counts))}
	for _, score := range rrset.Top(counts, above+1) {
		if most -= int(score.Gain); most < 0 || c.count == above {
			c.outside = score.Gain
			break
		}
		c.count++
		c.number[score.Node] = int32(c.count)
	}
	return c, nil
}

// collect reduces the samples to groups. Those that hold neither a contender
// nor a fixed seed are left out: at full prices their roots keep nothing.
func collect(ctx context.Context, r Request, c contenders, available itemset.Set) ([]*part, error) {
	given := map[int32]itemset.Set{}
	for _, seed := range r.Fixed {
		given[seed.Node] = seed.Items
	}
	// A sample that was cut short at the sentinel may have held any node.
	if sentinel, set := r.Samples.Sentinel(); set {
		given[sentinel] = available
	}
	const contends, gives = 1, 2
	roles := make([]uint8, len(c.number))
	for v, number := range c.number {
		roles[v] = uint8(min(number, contends))
	}
	for v := range given {
		roles[v] |= gives
	}
	all := make([]*part, parts)
	err := parallel.For(ctx, r.Workers, parts, func(_, p int) error {
		g := grouper{part: &part{}, lone: make([]int32, c.count), small: map[smallGroup]int{}}
		var members [rrset.Lanes][]int32
		var gifts [rrset.Lanes]itemset.Set
		for k, batch := range r.Samples.Batches() {
			if k%parts != p || ctx.Err() != nil {
				continue
			}
			var lanes uint64
			for e, v := range batch.Nodes {
				if roles[v] == 0 {
					continue
				}
				lane := batch.Lanes[e]
				if lanes |= 1 << lane; roles[v]&contends != 0 {
					members[lane] = append(members[lane], c.number[v]-1)
				}
				if roles[v]&gives != 0 {
					gifts[lane] |= given[v]
				}
			}
			for ; lanes != 0; lanes &= lanes - 1 {
				lane := bits.TrailingZeros64(lanes)
				if gifts[lane] == available {
					members[lane] = members[lane][:0]
				}
				g.add(members[lane], gifts[lane])
				members[lane], gifts[lane] = members[lane][:0], 0
			}
		}
		all[p] = g.part
		return nil
	})
	return all, err
}

// smallGroup names a group of up to two contenders, by 1 + their positions.
type smallGroup struct {
	low, high int32
	given     itemset.Set
}

// grouper fills a part, merging the samples with few contenders, which are the
// great majority.
type grouper struct {
	*part
	// lone holds 1 + the group of each contender on its own.
	lone  []int32
	small map[smallGroup]int
}

func (g *grouper) add(members []int32, given itemset.Set) {
	at := len(g.groups)
	switch {
	case len(members) == 1 && given == 0:
		if g.lone[members[0]] == 0 {
			g.lone[members[0]] = int32(at + 1)
		}
		at = int(g.lone[members[0]] - 1)
	case len(members) <= 2:
		key := smallGroup{given: given}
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
		g.groups = append(g.groups, group{size: int32(len(members)), given: given})
		g.contenders = append(g.contenders, members...)
	}
	g.groups[at].count++
}
