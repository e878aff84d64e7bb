package diffusion

import "github.com/welmax/welmax/internal/model/itemset"

// Tastes give each node utilities of its own. The model's Catalog is then their Envelope.
type Tastes struct {
	*itemset.Tastes
	// Of holds each node's taste.
	Of []int32
	// Warnings name what was left out of the table.
	Warnings []string
}

// Holding returns a set that a node holds in a world, with the utility that it has for that node.
func (m Model) Holding(world itemset.World, holder Offer) itemset.Option {
	option := world[world.Choose(holder.Items, holder.Items)]
	if m.Tastes == nil {
		return option
	}
	return m.Tastes.Value(m.Tastes.Of[holder.Node], option)
}

// Common returns the catalog as it was given, whatever the tastes.
func (m Model) Common() *itemset.Catalog {
	if m.Tastes == nil {
		return m.Catalog
	}
	return m.Tastes.Common
}

// decideByTaste is decide where nodes rank the options differently, so that no choice can be reused.
func (p *Process) decideByTaste(offered []int32, world itemset.World) []Offer {
	nothing := len(world) - 1
	senders := p.senders[:0]
	for _, v := range offered {
		node := &p.nodes[v]
		held := nothing - int(node.gained)
		choice := p.Tastes.Choose(world, p.Tastes.Of[v], held, node.desired)
		if choice == held {
			continue
		}
		p.Holders[held]--
		p.Holders[choice]++
		node.gained = int32(nothing - choice)
		senders = append(senders, Offer{Node: v, Items: world[choice].Set})
	}
	return senders
}

// held returns what a node holds now, with the utility that it has for that node.
func (p *Process) held(v int32, world itemset.World) itemset.Option {
	option := world[len(world)-1-int(p.nodes[v].gained)]
	if p.Tastes == nil {
		return option
	}
	return p.Tastes.Value(p.Tastes.Of[v], option)
}

// finishByTaste is finish with each node's own utility.
func (p *Process) finishByTaste(touched []int32, world itemset.World) (welfare float64) {
	for _, v := range touched {
		utility := p.held(v, world).Utility
		if p.weights != nil {
			utility *= p.weights[v]
		}
		welfare += utility
		p.nodes[v] = nodeState{}
	}
	return welfare
}
