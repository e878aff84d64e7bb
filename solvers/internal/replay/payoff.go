package replay

import "github.com/welmax/welmax/internal/model/itemset"

// Payoff is welfare, followed by the adopters of each watched item. In a pool that is drawn
// by group, the adopters of anything come next, and then the same block again for each group.
type Payoff []float64

// Welfare returns the first entry.
func (p Payoff) Welfare() float64 { return p[0] }

// Add adds a multiple of other.
func (p Payoff) Add(times float64, other Payoff) {
	for k := range p {
		p[k] += times * other[k]
	}
}

// mass is how much some roots count, in units of Pool.Unit: by weight for
// welfare, and by heads for adopters.
type mass struct{ weight, heads float64 }

func (m mass) plus(other mass) mass { return mass{m.weight + other.weight, m.heads + other.heads} }

func (m mass) negated() mass { return mass{-m.weight, -m.heads} }

// addFor adds the payoff of one node for each of some roots.
func (p Payoff) addFor(roots mass, each Payoff) {
	p[0] += roots.weight * each[0]
	for k := 1; k < len(p); k++ {
		p[k] += roots.heads * each[k]
	}
}

// NewPayoff returns a payoff of nothing.
func (p *Pool) NewPayoff() Payoff { return make(Payoff, p.blocks*(1+len(p.watched))) }

// credit adds what some roots gain by holding an option.
func (p *Pool) credit(into Payoff, roots mass, held itemset.Option) {
	into[0] += roots.weight * held.Utility
	for k, items := range p.watched {
		into[1+k] += roots.heads * float64(min(held.Set&items, 1))
	}
}

// averageBest returns the mean payoff, as one block, of a node that is offered a set at once.
func (p *Pool) averageBest(offered itemset.Set) Payoff {
	mean := make(Payoff, 1+len(p.watched))
	share := 1 / float64(len(p.worlds))
	for _, w := range p.worlds {
		p.credit(mean, mass{share, share}, w.Best(offered))
	}
	return mean
}
