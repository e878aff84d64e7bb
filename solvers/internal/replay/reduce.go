package replay

import (
	"context"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// member is a candidate in a sample: its node in the subgraph, and how much
// further it is from the root than the nearest member.
type member struct{ candidate, node, depth int32 }

// sample is a live subgraph that holds several candidates, or was cut. It keeps
// only the nodes that its members reach, numbered from the root, and only in a
// world that needs replaying.
type sample struct {
	members []member
	// heads[start[v]:start[v+1]] are the heads of v's arcs.
	start, heads []int32
	world        int32
	// group is that of its roots, if the pool is drawn by group.
	group int32
	// mass adds up the roots for which it was drawn.
	mass mass
}

// A sample travels as a code, by which repeats are recognised: its world, the
// numbers of members and of starts, then the members, starts and heads, and any tastes.
const codeHeader, wordsPerMember = 3, 3

func decode(code []int32) sample {
	members := code[codeHeader:][:wordsPerMember*code[1]]
	rest := code[codeHeader+len(members):]
	return sample{members: memory.View[member](memory.Bytes(members)), start: rest[:code[2]], heads: rest[code[2]:], world: code[0]}
}

// batchResult is what some batches gave.
type batchResult struct {
	// alone has the candidate and the root of each sample with one.
	alone []loneSample
	// codes has the other samples that matter, each after its length, and roots their roots.
	codes, roots []int32
	entries      int
}

type loneSample struct{ candidate, root int32 }

type arc struct{ tail, head int32 }

const (
	// Where a giant component can form, a sample wider than narrowWidth ends with
	// the level at which it meets an anchor. The nearest seeds decide what most
	// roots adopt, and the rest of the giant would cost a thousand times more.
	narrowWidth = 256
	// Any sample ends at maxWidth, which bounds the memory of a batch.
	maxWidth = 1 << 15
)

// reducer turns batches into results, for one worker.
type reducer struct {
	*drawing
	bfs *rrset.BatchBFS

	widths rrset.Widths
	// anchored has the lanes that have met an anchor, and cut those that ended early.
	anchored, cut uint64
	members       [rrset.Lanes][]member
	arcs          [rrset.Lanes][]arc
	// local holds 1 + the number of each node in the subgraph at hand.
	local []int32
	named []int32
	_     parallel.Pad
}

func (d *drawing) newReducer() *reducer {
	r := &reducer{drawing: d, bfs: rrset.NewBatchBFS(d.Model)}
	if d.Tastes != nil || slices.ContainsFunc(d.worlds, world.needsArcs) {
		r.bfs.KeepArcs = true
		r.local = memory.Make[int32](len(d.numbers))
	}
	return r
}

func (w world) needsArcs() bool { return slices.Contains(w.regimes, needsReplay) }

// endLanes returns the lanes that end at a level.
func (r *reducer) endLanes(level rrset.Entries) uint64 {
	if r.bfs.AtLastHop() {
		return r.cut
	}
	r.widths.Add(r.bfs, level)
	r.cut |= r.widths.Above(maxWidth)
	if r.isAnchor != nil {
		for e, v := range level.Nodes {
			r.anchored |= uint64(r.isAnchor[v]) << (level.Lanes[e] % rrset.Lanes)
		}
		r.cut |= r.anchored & r.widths.Above(narrowWidth)
	}
	return r.cut
}

// reduce draws count batches from the first on, reusing the memory of result.
func (r *reducer) reduce(ctx context.Context, first, count int, result batchResult) (batchResult, error) {
	result = batchResult{alone: result.alone[:0], codes: result.codes[:0], roots: result.roots[:0]}
	var roots [rrset.Lanes]int32
	for k := first; k < first+count && ctx.Err() == nil; k++ {
		stream := r.Random.Sub(uint64(k))
		random := stream.Sub(0)
		r.drawRoots(k, &random, &roots)
		r.widths = rrset.Widths{}
		r.anchored, r.cut = 0, 0
		found, err := r.bfs.Search(ctx, random, roots[:], r.endLanes)
		if err != nil {
			return result, err
		}
		result.entries += len(found.Nodes)
		var worlds [rrset.Lanes]int
		var shared, replayed uint64
		for rest := r.findMembers(found); rest != 0; rest &= rest - 1 {
			lane := bits.TrailingZeros64(rest)
			if len(r.members[lane]) == 1 && r.cut>>lane&1 == 0 && r.Tastes == nil {
				result.alone = append(result.alone, loneSample{r.members[lane][0].candidate, roots[lane]})
				continue
			}
			shared |= 1 << lane
			worlds[lane] = stream.Below(len(r.worlds))
			if r.Tastes != nil || r.worlds[worlds[lane]].needsArcs() {
				replayed |= 1 << lane
			}
		}
		replayed &^= r.cut
		if r.isAnchor != nil {
			replayed &^= r.widths.Above(narrowWidth)
		}
		r.findArcs(found, replayed)
		for rest := shared; rest != 0; rest &= rest - 1 {
			lane := bits.TrailingZeros64(rest)
			result.codes = r.encode(result.codes, worlds[lane], roots[lane], r.members[lane], r.arcs[lane])
			result.roots = append(result.roots, roots[lane])
		}
	}
	return result, nil
}

// findMembers lists each lane's candidates, and returns the lanes that have any.
func (r *reducer) findMembers(found rrset.Entries) (lanes uint64) {
	for lane := range r.members {
		r.members[lane], r.arcs[lane] = r.members[lane][:0], r.arcs[lane][:0]
	}
	depth := 0
	levels := r.bfs.Levels
	for e, v := range found.Nodes {
		if number := r.numbers[v]; number != 0 {
			for e >= levels[depth+1] {
				depth++
			}
			lane := found.Lanes[e]
			r.members[lane] = append(r.members[lane], member{number - 1, v, int32(depth)})
			lanes |= 1 << lane
		}
	}
	return lanes
}

func (r *reducer) findArcs(found rrset.Entries, lanes uint64) {
	if lanes == 0 {
		return
	}
	for _, a := range r.bfs.Arcs {
		if lane := found.Lanes[a.Head]; lanes>>lane&1 != 0 {
			r.arcs[lane] = append(r.arcs[lane], arc{a.Tail, found.Nodes[a.Head]})
		}
	}
}

// encode appends a sample's code. Without arcs it keeps no subgraph.
func (r *reducer) encode(codes []int32, world int, root int32, members []member, arcs []arc) []int32 {
	at := len(codes)
	codes = append(codes, 0, int32(world), int32(len(members)), 0)
	if len(arcs) > 0 {
		arcs = r.prune(root, members, arcs)
	}
	if len(arcs) == 0 && r.Tastes != nil {
		r.nameWithoutArcs(root, members)
	}
	// Counting depths from the nearest member makes more samples alike. Tastes need the true ones.
	nearest := members[0].depth
	if r.Tastes != nil {
		nearest = 0
	}
	for _, m := range members {
		if len(arcs) == 0 && r.Tastes == nil {
			m.node = 0
		}
		codes = append(codes, m.candidate, m.node, m.depth-nearest)
	}
	if len(arcs) > 0 {
		codes[at+codeHeader] = int32(len(r.named) + 1)
		next := 0
		for v := range int32(len(r.named) + 1) {
			for next < len(arcs) && arcs[next].tail < v {
				next++
			}
			codes = append(codes, int32(next))
		}
		for _, a := range arcs {
			codes = append(codes, a.head)
		}
	}
	for k := 0; r.Tastes != nil && k < len(r.named); k++ {
		codes = append(codes, r.Tastes.Of[r.named[k]])
	}
	codes[at] = int32(len(codes) - at - 1)
	return codes
}

// prune numbers the nodes that the members reach, in the members too, and
// returns the distinct arcs among them in order.
func (r *reducer) prune(root int32, members []member, arcs []arc) []arc {
	r.named = r.named[:0]
	number := func(v int32) int32 {
		if r.local[v] == 0 {
			r.named = append(r.named, v)
			r.local[v] = int32(len(r.named))
		}
		return r.local[v] - 1
	}
	number(root)
	for i := range members {
		members[i].node = number(members[i].node)
	}
	// Arcs were found from the root outwards, so a pass in reverse follows
	// them forwards. Only those that lead away from the root need another.
	for before := 0; before != len(r.named); {
		before = len(r.named)
		for _, a := range slices.Backward(arcs) {
			if r.local[a.tail] != 0 {
				number(a.head)
			}
		}
	}
	kept := arcs[:0]
	for _, a := range arcs {
		if r.local[a.tail] != 0 {
			kept = append(kept, arc{r.local[a.tail] - 1, r.local[a.head] - 1})
		}
	}
	for _, v := range r.named {
		r.local[v] = 0
	}
	slices.SortFunc(kept, func(a, b arc) int {
		if a.tail != b.tail {
			return int(a.tail - b.tail)
		}
		return int(a.head - b.head)
	})
	return slices.Compact(kept)
}
