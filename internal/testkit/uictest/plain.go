// Package uictest holds what tests compare the fast code with: a plain
// simulator, an exact enumeration, small random problems, and their optima by
// brute force.
package uictest

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/welmax/welmax/uic"
)

// Plain simulates the model as its definition reads, with a coin for each arc,
// or under linear threshold a choice for each node. It uses only the public
// descriptions of the graph and the items.
type Plain struct {
	items   []uic.Item
	options []option
	out, in [][]arc
	seeds   []seed
	weights []float64
	// shifts holds each node's utility less the common one, by item.
	shifts [][]float64
	hops   int
	model  uic.Model

	nodes   []node
	reached []int
}

type option struct {
	items   uint64
	utility float64
}

type seed struct {
	node  int
	items uint64
}

type arc struct {
	tail, head  int
	probability float64
}

type node struct {
	desired  uint64
	adopted  option
	tossed   bool
	liveArcs []int
}

// NewPlain prepares an allocation on top of a problem's fixed seeds.
func NewPlain(problem uic.Problem, allocation uic.Allocation) *Plain {
	names, number := problem.Graph.Names(), map[string]int{}
	for v, name := range names {
		number[name] = v
	}
	p := &Plain{
		items:   problem.Items.List(),
		out:     make([][]arc, len(names)),
		in:      make([][]arc, len(names)),
		weights: nodeWeights(problem),
		shifts:  tasteShifts(problem),
		hops:    problem.Hops,
		model:   problem.Model,
		nodes:   make([]node, len(names)),
	}
	for v, name := range names {
		for _, a := range problem.Graph.Out(name) {
			head := number[a.To]
			p.out[v] = append(p.out[v], arc{v, head, a.Weight})
			p.in[head] = append(p.in[head], arc{v, head, a.Weight})
		}
	}
	bit := map[string]uint64{}
	for i, item := range p.items {
		bit[item.Name] = 1 << i
		p.options = append(p.options, option{1 << i, item.Utility})
		for _, name := range slices.Concat(problem.Fixed[item.Name], allocation[item.Name]) {
			p.seeds = append(p.seeds, seed{number[name], 1 << i})
		}
	}
	for _, bundle := range problem.Items.Bundles() {
		o := option{utility: bundle.Utility}
		for _, name := range bundle.Items {
			o.items |= bit[name]
		}
		p.options = append(p.options, o)
	}
	return p
}

func nodeWeights(problem uic.Problem) []float64 {
	targets := map[string]bool{}
	for _, name := range problem.Targets {
		targets[name] = true
	}
	var weights []float64
	for _, name := range problem.Graph.Names() {
		weight, given := problem.Weights[name]
		if !given {
			weight = 1
		}
		if problem.Targets != nil && !targets[name] {
			weight = 0
		}
		weights = append(weights, weight)
	}
	return weights
}

// Run returns the welfare of one diffusion.
func (p *Plain) Run(random *rand.Rand) float64 {
	noise := make([]float64, len(p.items))
	for i, item := range p.items {
		if item.Noise != nil {
			noise[i] = item.Noise.Quantile(random.Float64())
		}
	}
	if p.model != uic.LinearThreshold {
		return p.diffuse(p.withNoise(noise), func(a arc) bool { return random.Float64() < a.probability })
	}
	liveTails := map[int]int{}
	return p.diffuse(p.withNoise(noise), func(a arc) bool {
		if _, chosen := liveTails[a.head]; !chosen {
			liveTails[a.head] = p.chooseTail(a.head, random.Float64())
		}
		return liveTails[a.head] == a.tail
	})
}

// noTail stands for the choice of no live in-arc.
const noTail = -1

func (p *Plain) chooseTail(head int, uniform float64) int {
	for _, a := range p.in[head] {
		uniform -= a.probability
		if uniform < 0 {
			return a.tail
		}
	}
	return noTail
}

func (p *Plain) withNoise(noise []float64) []option {
	options := slices.Clone(p.options)
	for i := range p.items {
		for o := range options {
			options[o].utility += noise[i] * float64(options[o].items>>i&1)
		}
	}
	return options
}

// diffuse returns the welfare in one possible world. It asks once at most whether an arc is live.
func (p *Plain) diffuse(options []option, live func(arc) bool) float64 {
	for _, v := range p.reached {
		p.nodes[v] = node{liveArcs: p.nodes[v].liveArcs[:0]}
	}
	p.reached = p.reached[:0]

	var offered, changed []int
	offer := func(v int, items uint64) {
		if p.nodes[v].desired == 0 {
			p.reached = append(p.reached, v)
		}
		p.nodes[v].desired |= items
		offered = append(offered, v)
	}
	for _, seed := range p.seeds {
		offer(seed.node, seed.items)
	}
	for hop := 0; len(offered) > 0 && (p.hops == 0 || hop <= p.hops); hop++ {
		changed = changed[:0]
		for _, v := range offered {
			if p.nodes[v].adopt(p.personal(v, options)) {
				changed = append(changed, v)
			}
		}
		offered = offered[:0]
		for _, v := range changed {
			n := &p.nodes[v]
			if !n.tossed {
				n.tossed = true
				for _, a := range p.out[v] {
					if live(a) {
						n.liveArcs = append(n.liveArcs, a.head)
					}
				}
			}
			for _, head := range n.liveArcs {
				offer(head, n.adopted.items)
			}
		}
	}
	welfare := 0.0
	for _, v := range p.reached {
		welfare += p.weights[v] * p.nodes[v].adopted.utility
	}
	return welfare
}

// Adopters returns how many nodes held the item listed i-th after the last run.
func (p *Plain) Adopters(i int) int {
	count := 0
	for _, v := range p.reached {
		count += int(p.nodes[v].adopted.items >> i & 1)
	}
	return count
}

// adopt takes the best desired option that keeps what is held, and reports a change.
func (n *node) adopt(options []option) bool {
	held := n.adopted.items
	for _, o := range options {
		if o.items&^n.desired == 0 && held&^o.items == 0 && o.beats(n.adopted) {
			n.adopted = o
		}
	}
	return n.adopted.items != held
}

func (o option) beats(other option) bool {
	if o.utility != other.utility {
		return o.utility > other.utility
	}
	if size, otherSize := bits.OnesCount64(o.items), bits.OnesCount64(other.items); size != otherSize {
		return size > otherSize
	}
	differing := o.items ^ other.items
	return o.items&differing&-differing != 0
}
