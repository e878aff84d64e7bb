package diffusion

import (
	"github.com/welmax/welmax/internal/memory"
	"github.com/welmax/welmax/internal/parallel"
	"github.com/welmax/welmax/internal/utility"
)

// Arcs decides which arcs are live in one diffusion.
type Arcs interface {
	// Pass returns the offers that the senders' live arcs carry. A node that
	// sends again must find the same arcs live. The result lasts until the
	// next call.
	Pass(senders []Offer) []Offer
}

// nodeState is zero for a node that no item has reached.
type nodeState struct {
	desired utility.Set
	// gained is how many places its holding stands above the empty set.
	gained int32
	// offeredAt is the last step that brought it something new.
	offeredAt int32
}

// Process runs diffusions one after another, reusing its memory.
type Process struct {
	// Holders counts the nodes that hold each option of the last world.
	Holders []int
	// OnStep, if set, sees the nodes that adopted in each step, counted from
	// 1, with all that they now hold. Holders is up to date by then.
	OnStep func(step int, adopted []Offer)

	nodes   []nodeState
	touched []int32
	senders []Offer
	_       parallel.Pad
}

// bytesPerNode is the memory that a Process needs for each node.
const bytesPerNode = 16

// NewProcess returns a Process for a graph with that many nodes.
func NewProcess(nodes int) *Process { return &Process{nodes: memory.Make[nodeState](nodes)} }

// Run diffuses the seeds in one world and returns the total utility.
func (p *Process) Run(seeds []Offer, world utility.World, arcs Arcs) float64 {
	nothing := len(world) - 1
	p.Holders = memory.Extend(p.Holders[:cap(p.Holders)], len(world))[:len(world)]
	clear(p.Holders)
	nodes, holders, count := p.nodes, p.Holders, 0

	// The inner loops write first and advance by 0 or 1 afterwards, because
	// their conditions are coin tosses that a branch would mispredict.
	offers := seeds
	for step := int32(1); len(offers) > 0; step++ {
		p.touched = memory.Extend(p.touched, count+len(offers))
		touched, first := p.touched, count
		for _, offer := range offers {
			node := &nodes[offer.Node]
			touched[count] = offer.Node
			fresh := oneIf(offer.Items&^node.desired != 0) & oneIf(node.offeredAt != step)
			node.offeredAt += (step - node.offeredAt) * int32(fresh)
			node.desired |= offer.Items
			count += fresh
		}

		p.senders = memory.Extend(p.senders, count-first)
		senders, sending := p.senders, 0
		// Neighbouring decisions are mostly the same, so remember the last.
		lastDesired, lastHeld, choice := utility.Set(0), nothing, nothing
		for _, v := range touched[first:count] {
			node := &nodes[v]
			held := nothing - int(node.gained)
			if node.desired != lastDesired || held != lastHeld {
				lastDesired, lastHeld, choice = node.desired, held, world.Choose(world[held].Set, node.desired)
			}
			node.gained = int32(nothing - choice)
			holders[held]--
			holders[choice]++
			senders[sending] = Offer{v, world[choice].Set}
			sending += oneIf(choice != held)
		}
		if sending == 0 {
			break
		}
		if p.OnStep != nil {
			p.OnStep(int(step), senders[:sending])
		}
		offers = arcs.Pass(senders[:sending])
	}

	for _, v := range p.touched[:count] {
		nodes[v] = nodeState{}
	}
	holders[nothing] = 0
	welfare := 0.0
	for rank, option := range world {
		welfare += float64(holders[rank]) * option.Utility
	}
	return welfare
}

// Adopters sets counts[i] to the number of nodes that hold item i.
func (p *Process) Adopters(world utility.World, counts []int) {
	clear(counts)
	for rank, option := range world {
		for item := range option.Set.Items() {
			counts[item] += p.Holders[rank]
		}
	}
}

// oneIf compiles to a flag read, not a branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
