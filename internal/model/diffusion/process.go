package diffusion

import (
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// nodeState is zero for a node that no item has reached.
type nodeState struct {
	desired itemset.Set
	// gained identifies what the node holds, by how many places that option stands
	// above the empty set in the world's ranking. Zero thus means nothing.
	gained int32
	// offeredAt is the last step that brought it something new.
	offeredAt int32
}

// decision remembers a choice made during one run: a node that desired these items
// and held the option from went on to hold the option to. Both count as nodeState.gained does.
type decision struct {
	run              int
	desired, adopted itemset.Set
	from, to         int32
}

// Process runs diffusions one after another, reusing its memory.
type Process struct {
	// Holders counts the nodes that hold each option of the last world.
	Holders []int
	// OnStep, if set, sees the nodes that adopted in each step, counted from
	// 1, with all that they now hold. Holders is up to date by then.
	OnStep func(step int, adopted []Offer)
	// OnEnd, if set, sees once each node that holds anything at the end.
	OnEnd func(node int32, held itemset.Option)
	// Tastes, if set, give each node its own utilities.
	Tastes *Tastes

	hops    int
	weights []float64

	nodes   []nodeState
	touched []int32
	senders []Offer
	// decisions is a small hash table of the current run's choices, since most nodes face one of a few situations.
	decisions [256]decision
	runs      int
	// decided counts the choices that nodes made in the last run, which is a measure of its work.
	decided int
	// fetched only keeps the compiler from dropping the reads of fetch.
	fetched int32
	_       parallel.Pad
}

// bytesPerNode is the memory that a Process needs for each node.
const bytesPerNode = 16

// NewProcess returns a Process for that many nodes of weight 1, which ends
// after that many hops. Zero hops means any number.
func NewProcess(nodes, hops int) *Process {
	return &Process{nodes: memory.Make[nodeState](nodes), hops: hops}
}

// NewProcess returns a Process for the model.
func (m Model) NewProcess() *Process {
	p := NewProcess(m.Graph.Nodes(), m.Hops)
	p.weights = m.Weights
	p.Tastes = m.Tastes
	return p
}

// Run diffuses the seeds in one possible world, of noise and of live arcs, and
// returns the welfare.
func (p *Process) Run(seeds []Offer, world itemset.World, arcs liveedge.World) float64 {
	return p.run(seeds, nil, world, arcs)
}

// run is Run with further offers from outside: those of arrivals[t] are made in step t + 1.
func (p *Process) run(seeds []Offer, arrivals [][]Offer, world itemset.World, arcs liveedge.World) float64 {
	p.Holders = memory.Extend(p.Holders[:cap(p.Holders)], len(world))[:len(world)]
	clear(p.Holders)
	p.runs++
	count := 0

	for step, offers := int32(1), seeds; len(offers) > 0 || int(step) <= len(arrivals); step++ {
		first := count
		count = p.deliver(offers, step, count)
		if int(step) <= len(arrivals) {
			count = p.deliver(arrivals[step-1], step, count)
		}
		senders := p.decide(p.touched[first:count], world)
		if len(senders) > 0 && p.OnStep != nil {
			p.OnStep(int(step), senders)
		}
		if p.hops > 0 && int(step) > p.hops {
			break
		}
		offers = nil
		if len(senders) > 0 {
			offers = arcs.Propagate(senders)
		}
	}
	p.decided = count
	p.Holders[len(world)-1] = 0
	if p.OnEnd != nil {
		p.showHolders(p.touched[:count], world)
	}
	if p.Tastes != nil {
		return p.finishByTaste(p.touched[:count], world)
	}
	if p.weights != nil {
		return p.finishWeighted(p.touched[:count], world)
	}
	return p.finish(p.touched[:count], world)
}

// showHolders calls OnEnd. A node is listed once for each step that brought it
// something new, so offeredAt is cleared to mark those that have been shown.
func (p *Process) showHolders(touched []int32, world itemset.World) {
	for _, v := range touched {
		node := &p.nodes[v]
		if node.offeredAt != 0 && node.gained > 0 {
			p.OnEnd(v, p.held(v, world))
		}
		node.offeredAt = 0
	}
}

// finish resets the touched nodes and returns their total utility.
func (p *Process) finish(touched []int32, world itemset.World) (welfare float64) {
	nodes := p.nodes
	for _, v := range touched {
		nodes[v] = nodeState{}
	}
	for rank, option := range world {
		welfare += float64(p.Holders[rank]) * option.Utility
	}
	return welfare
}

// finishWeighted is finish with a weight for each node. A node that is listed
// again has been reset by then, and adds nothing.
func (p *Process) finishWeighted(touched []int32, world itemset.World) (welfare float64) {
	for _, v := range touched {
		welfare += p.weights[v] * world[len(world)-1-int(p.nodes[v].gained)].Utility
		p.nodes[v] = nodeState{}
	}
	return welfare
}

// deliver appends to touched the nodes that are offered something new, and
// returns its length. Like decide, it writes first and advances by 0 or 1
// afterwards, because its condition is a coin toss that a branch would mispredict.
func (p *Process) deliver(offers []Offer, step int32, count int) int {
	if count+len(offers) > len(p.touched) {
		p.touched = memory.Extend(p.touched, count+len(offers))
	}
	nodes, touched := p.nodes, p.touched
	if len(nodes) > memory.Cached/bytesPerNode {
		p.fetch(offers)
	}
	for _, offer := range offers {
		node := &nodes[offer.Node]
		touched[count] = offer.Node
		fresh := oneIf(offer.Items&^node.desired != 0) & oneIf(node.offeredAt != step)
		node.offeredAt += (step - node.offeredAt) * int32(fresh)
		node.desired |= offer.Items
		count += fresh
	}
	return count
}

// decide lets the nodes choose, and returns those that adopted.
func (p *Process) decide(offered []int32, world itemset.World) []Offer {
	if len(offered) > len(p.senders) {
		p.senders = memory.Extend(p.senders, len(offered))
	}
	if p.Tastes != nil {
		return p.decideByTaste(offered, world)
	}
	nodes, holders, senders := p.nodes, p.Holders, p.senders
	sending := 0
	for _, v := range offered {
		node := &nodes[v]
		d := &p.decisions[(uint64(node.desired)*64+uint64(node.gained))*0x9e3779b97f4a7c15>>56]
		if d.run != p.runs || d.desired != node.desired || d.from != node.gained {
			nothing := len(world) - 1
			choice := world.Choose(world[nothing-int(node.gained)].Set, node.desired)
			*d = decision{p.runs, node.desired, world[choice].Set, node.gained, int32(nothing - choice)}
		}
		holders[len(holders)-1-int(d.from)]--
		holders[len(holders)-1-int(d.to)]++
		node.gained = d.to
		senders[sending] = Offer{Node: v, Items: d.adopted}
		sending += oneIf(d.to != d.from)
	}
	return senders[:sending]
}

// fetch brings the offered nodes into the cache. A loop that only reads lets
// the misses overlap.
func (p *Process) fetch(offers []Offer) {
	var sum int32
	for _, offer := range offers {
		sum += p.nodes[offer.Node].gained
	}
	p.fetched = sum
}

// Adopters sets counts[i] to the number of nodes that hold item i.
func (p *Process) Adopters(world itemset.World, counts []int) {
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
