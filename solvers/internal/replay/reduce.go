package replay

import (
	"context"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// member is a candidate in a sample: its node in the subgraph, and how much
// further it is from the root than the nearest member.
type member struct{ candidate, node, depth int32 }

// sample is a live subgraph with two or more members. It keeps only the nodes
// that they reach, numbered from the root, and only in an entangled world.
type sample struct {
	members []member
	// heads[start[v]:start[v+1]] are the heads of v's arcs.
	start, heads []int32
	world        int32
	// count is how often it was drawn.
	count int32
}

// A sample travels as a code, by which repeats are recognised: its world, the
// numbers of members and of starts, then the members, starts and heads.
const codeHeader, wordsPerMember = 3, 3

func decode(code []int32) sample {
	members, rest := code[codeHeader:][:wordsPerMember*code[1]], code[codeHeader+wordsPerMember*code[1]:]
	return sample{memory.View[member](memory.Bytes(members)), rest[:code[2]], rest[code[2]:], code[0], 1}
}

// harvest is what some batches gave.
type harvest struct {
	// alone has the candidate of each sample with one.
	alone []int32
	// codes has the other samples that matter, each after its length.
	codes   []int32
	entries int
}

type arc struct{ tail, head int32 }

// reducer turns batches into harvests, for one worker.
type reducer struct {
	searcher *rrset.Searcher
	worlds   []world
	// numbers holds 1 + the position of each candidate, and 0 for other nodes.
	numbers []int32

	members [rrset.Lanes][]member
	arcs    [rrset.Lanes][]arc
	// local holds 1 + the number of each node in the subgraph at hand.
	local []int32
	named []int32
	_     parallel.Pad
}

func newReducer(model diffusion.Model, worlds []world, numbers []int32) *reducer {
	r := &reducer{searcher: rrset.NewSearcher(model), worlds: worlds, numbers: numbers}
	r.searcher.MostEntries = rrset.Lanes << 16
	if slices.ContainsFunc(worlds, world.needsArcs) {
		r.searcher.KeepArcs, r.local = true, memory.Make[int32](len(numbers))
	}
	return r
}

func (w world) needsArcs() bool { return slices.Contains(w.regimes, entangled) }

// reduce draws count batches from the first on, reusing the memory of h.
func (r *reducer) reduce(ctx context.Context, random rng.Stream, first, count int, h harvest) (harvest, error) {
	h = harvest{alone: h.alone[:0], codes: h.codes[:0]}
	for k := first; k < first+count; k++ {
		stream := random.Sub(uint64(k))
		found, err := r.searcher.Search(ctx, stream.Sub(0), rrset.Lanes, nil)
		if err != nil {
			return h, err
		}
		h.entries += len(found.Nodes)
		var worlds [rrset.Lanes]int
		var shared, replayed uint64
		for rest := r.findMembers(found); rest != 0; rest &= rest - 1 {
			lane := bits.TrailingZeros64(rest)
			if len(r.members[lane]) == 1 {
				h.alone = append(h.alone, r.members[lane][0].candidate)
				continue
			}
			shared |= 1 << lane
			if worlds[lane] = stream.Below(len(r.worlds)); r.worlds[worlds[lane]].needsArcs() {
				replayed |= 1 << lane
			}
		}
		r.findArcs(found, replayed)
		for rest := shared; rest != 0; rest &= rest - 1 {
			lane := bits.TrailingZeros64(rest)
			h.codes = r.encode(h.codes, worlds[lane], found.Nodes[lane], r.members[lane], r.arcs[lane])
		}
	}
	return h, nil
}

// findMembers lists each lane's candidates, and returns the lanes that have any.
func (r *reducer) findMembers(found rrset.Entries) (lanes uint64) {
	for lane := range r.members {
		r.members[lane], r.arcs[lane] = r.members[lane][:0], r.arcs[lane][:0]
	}
	depth, levels := 0, r.searcher.Levels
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
	for _, a := range r.searcher.Arcs {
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
	for _, m := range members {
		if len(arcs) == 0 {
			m.node = 0
		}
		codes = append(codes, m.candidate, m.node, m.depth-members[0].depth)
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
