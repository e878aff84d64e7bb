package rrwelfare

import "github.com/welmax/welmax/internal/model/diffusion"

// arc is a live arc. Next is 1 + the position of another arc with the same tail, or 0.
type arc struct{ tail, head, next int32 }

// subgraph is the live arcs of one sample, as a linked list for each tail.
type subgraph struct {
	arcs []arc
	// first holds 1 + the position of each node's first arc, or 0.
	first  []int32
	offers []diffusion.Offer
}

func (s *subgraph) enter(arcs []arc) {
	s.arcs = arcs
	for k := range arcs {
		arcs[k].next = s.first[arcs[k].tail]
		s.first[arcs[k].tail] = int32(k + 1)
	}
}

func (s *subgraph) leave() {
	for _, a := range s.arcs {
		s.first[a.tail] = 0
	}
}

// Propagate implements liveedge.World.
func (s *subgraph) Propagate(senders []diffusion.Offer) []diffusion.Offer {
	s.offers = s.offers[:0]
	for _, sender := range senders {
		for at := s.first[sender.Node]; at != 0; at = s.arcs[at-1].next {
			s.offers = append(s.offers, diffusion.Offer{Node: s.arcs[at-1].head, Items: sender.Items})
		}
	}
	return s.offers
}
