package replay

import (
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Edit gives a candidate exactly these items.
type Edit struct {
	Candidate int32
	Items     itemset.Set
}

// Scorer follows the payoff of one allocation through edits. Payoffs are in
// units of Pool.Unit. It serves one goroutine.
type Scorer struct {
	*Pool
	// Items holds each candidate's items, and Total their payoff. Only Apply
	// may change them.
	Items []itemset.Set
	Total Payoff
	// Work counts elementary steps, so that limits on it are repeatable.
	Work int

	// payoffs holds each shared sample's part of its group's block of Total, end to end.
	payoffs []float64
	// horizon is the depth in each shared sample beyond which a seed changes nothing.
	horizon []int32
	// met[s] is the last round in which Gain saw sample s.
	met      []int
	round    int
	averaged map[itemset.Set]Payoff
	seeds    []seedInSample
	// lone is the scratch space of Gains, by group.
	lone     []mass
	replayer replayer
	// rivals and outcomes serve a pool with tastes.
	rivals   rivalReplayer
	outcomes []outcome
}

// placesPerStep is how many samples can be passed over in one step of work.
const placesPerStep = 16

// seedInSample is a member with items.
type seedInSample struct {
	diffusion.Offer
	depth int32
}

// NewScorer starts from an allocation.
func (p *Pool) NewScorer(items []itemset.Set) *Scorer {
	s := &Scorer{
		Pool: p, Items: slices.Clone(items), Total: p.NewPayoff(), averaged: map[itemset.Set]Payoff{},
		payoffs: make([]float64, len(p.shared)*(1+len(p.watched))), met: make([]int, len(p.shared)),
		horizon: make([]int32, len(p.shared)),
	}
	s.replayer.process = diffusion.NewProcess(p.maxNodes, p.hops)
	s.replayer.process.OnStep = s.replayer.watchRoot
	if p.tastes != nil {
		s.replayer.process.Tastes = &diffusion.Tastes{Tastes: p.tastes}
		s.rivals = newRivalReplayer(p.maxNodes)
	}
	for c := range int32(len(items)) {
		p.addByGroup(s.Total, 1, p.aloneOf(c), s.Average(items[c]))
	}
	for k := range p.shared {
		s.rescore(int32(k))
		p.block(s.Total, p.shared[k].group).Add(1, s.payoff(int32(k)))
	}
	p.sumBlocks(s.Total)
	return s
}

// rescore stores a shared sample's payoff and horizon under the present allocation.
func (s *Scorer) rescore(k int32) {
	sample := &s.shared[k]
	seeds := s.seedsOf(sample)
	clear(s.payoff(k))
	if s.tastes != nil {
		var held itemset.Option
		held, s.horizon[k] = s.heldByTaste(sample, seeds)
		s.credit(s.payoff(k), sample.mass, held)
		return
	}
	s.add(s.payoff(k), sample, seeds)
	s.horizon[k] = math.MaxInt32
	if s.nearestDecide && len(seeds) > 0 {
		s.horizon[k] = seeds[0].depth
	}
}

func (s *Scorer) payoff(k int32) Payoff {
	return s.block(s.payoffs, k)
}

// Average returns the mean payoff, as one block, of a node that is offered a set at once.
func (s *Scorer) Average(offered itemset.Set) Payoff {
	if s.averages != nil {
		return s.averages[offered]
	}
	if s.averaged[offered] == nil {
		s.averaged[offered] = s.averageBest(offered)
		s.Work += len(s.worlds)
	}
	return s.averaged[offered]
}

// seedsOf lists a sample's members that have items.
func (s *Scorer) seedsOf(sample *sample) []seedInSample {
	if s.nearestDecide {
		return s.nearestSeedsOf(sample)
	}
	seeds := slices.Grow(s.seeds[:0], len(sample.members))[:len(sample.members)]
	count := 0
	// Writing first and advancing by 0 or 1 keeps a coin toss out of a branch.
	for _, m := range sample.members {
		items := s.Items[m.candidate]
		seeds[count] = seedInSample{diffusion.Offer{Node: m.node, Items: items}, m.depth}
		count += int((items | -items) >> 63)
	}
	s.seeds = seeds[:count]
	s.Work += 1 + len(sample.members)/4
	return s.seeds
}

// nearestSeedsOf lists the nearest members that adopt anything. Members rise in depth.
func (s *Scorer) nearestSeedsOf(sample *sample) []seedInSample {
	seeds, adopted := s.seeds[:0], s.worlds[0].singles
	read := 0
	for _, m := range sample.members {
		if len(seeds) > 0 && m.depth > seeds[0].depth {
			break
		}
		if items := s.Items[m.candidate]; items&adopted != 0 {
			seeds = append(seeds, seedInSample{diffusion.Offer{Node: m.node, Items: items}, m.depth})
		}
		read++
	}
	s.seeds = seeds
	s.Work += 1 + read/4
	return seeds
}

// add adds to a block the payoff of a sample's root under the given seeds.
func (s *Scorer) add(into Payoff, sample *sample, seeds []seedInSample) {
	s.Work++
	present, common := itemset.Set(0), ^itemset.Set(0)
	for _, seed := range seeds {
		present |= seed.Items
		common &= seed.Items
	}
	if present == 0 {
		return
	}
	if s.tastes != nil {
		held, _ := s.heldByTaste(sample, seeds)
		s.credit(into, sample.mass, held)
		return
	}
	w := &s.worlds[sample.world]
	scan := w.scanWork()
	s.Work += scan
	regime := noBlocking
	if present != common {
		regime = w.regime(present)
	}
	// What the root would get without blocking is known on average. Taking only
	// the loss from this sample's world, as a control variate, removes most of the noise.
	if s.averages != nil {
		into.addFor(sample.mass, s.averages[present])
		if regime == noBlocking {
			return
		}
		s.credit(into, sample.mass.negated(), w.Best(present))
	}
	switch {
	case regime == noBlocking:
		s.credit(into, sample.mass, w.Best(present))
	case regime == nearestSeedWins:
		s.credit(into, sample.mass, nearestBest(w.World, seeds))
	case len(sample.start) == 0:
		s.Work += len(seeds) + 4*scan
		s.credit(into, sample.mass, inOrderOfArrival(w, seeds))
	default:
		s.Work += 4*(1+scan) + len(sample.heads)
		s.credit(into, sample.mass, s.replayer.run(sample, w.World, seeds))
	}
}

// Gain sets into to the change in payoff from edits at distinct candidates.
func (s *Scorer) Gain(into Payoff, edits []Edit) { s.try(into, edits, false) }

// Apply makes the edits.
func (s *Scorer) Apply(edits []Edit) {
	gain := s.NewPayoff()
	s.try(gain, edits, true)
	s.Total.Add(1, gain)
}

// Reset goes to another allocation.
func (s *Scorer) Reset(items []itemset.Set) {
	var edits []Edit
	for c, set := range items {
		if set != s.Items[c] {
			edits = append(edits, Edit{int32(c), set})
		}
	}
	s.Apply(edits)
}

func (s *Scorer) try(gain Payoff, edits []Edit, keep bool) {
	clear(gain)
	undo := make([]Edit, 0, 8)
	for _, edit := range edits {
		c := edit.Candidate
		s.addByGroup(gain, 1, s.aloneOf(c), s.Average(edit.Items))
		s.addByGroup(gain, -1, s.aloneOf(c), s.Average(s.Items[c]))
		undo = append(undo, Edit{c, s.Items[c]})
		s.Items[c] = edit.Items
	}
	s.round++
	for _, edit := range edits {
		s.Work += len(s.holding[edit.Candidate]) / placesPerStep
		for _, at := range s.holding[edit.Candidate] {
			k := at.sample
			if at.depth > s.horizon[k] || s.met[k] == s.round {
				continue
			}
			s.met[k] = s.round
			payoff, sample := s.payoff(k), &s.shared[k]
			into := s.block(gain, sample.group)
			into.Add(-1, payoff)
			if keep {
				s.rescore(k)
				into.Add(1, payoff)
			} else {
				s.add(into, sample, s.seedsOf(sample))
			}
		}
	}
	s.sumBlocks(gain)
	for i := 0; !keep && i < len(undo); i++ {
		s.Items[undo[i].Candidate] = undo[i].Items
	}
}

// Gains returns the gain of each of a candidate's alternatives. It is Gain for
// one edit at a time, but shares the work.
func (s *Scorer) Gains(c int32, alternatives []itemset.Set) []Payoff {
	gains := make([]Payoff, len(alternatives))
	lost := s.NewPayoff()
	for a := range gains {
		gains[a] = s.NewPayoff()
	}
	held := s.Items[c]
	s.lone = append(s.lone[:0], s.aloneOf(c)...)
	alone := s.lone
	s.Items[c] = 0
	s.Work += len(s.holding[c]) / placesPerStep
	for _, at := range s.holding[c] {
		k := at.sample
		if at.depth > s.horizon[k] {
			continue
		}
		sample := &s.shared[k]
		others := s.seedsOf(sample)
		if len(others) == 0 && s.averages != nil && s.tastes == nil {
			alone[sample.group] = alone[sample.group].plus(sample.mass)
			continue
		}
		s.block(lost, sample.group).Add(1, s.payoff(k))
		m := sample.members[slices.IndexFunc(sample.members, func(m member) bool { return m.candidate == c })]
		s.seeds = append(others, seedInSample{diffusion.Offer{Node: m.node}, m.depth})
		if s.tastes != nil {
			s.addAlternativesByTaste(gains, sample, alternatives)
			continue
		}
		for a, items := range alternatives {
			s.seeds[len(others)].Items = items
			into := s.block(gains[a], sample.group)
			if items == 0 {
				s.add(into, sample, others)
			} else {
				s.add(into, sample, s.seeds)
			}
		}
	}
	s.Items[c] = held
	s.addByGroup(lost, 1, alone, s.Average(held))
	for a, items := range alternatives {
		s.addByGroup(gains[a], 1, alone, s.Average(items))
		gains[a].Add(-1, lost)
		s.sumBlocks(gains[a])
	}
	return gains
}
