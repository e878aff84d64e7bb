package groupbound

import (
	"math"
	"slices"
)

// master looks for multipliers that refute a value of the objective (step 10). Any
// multipliers give a true answer. It improves them by multiplicative weights: each grows
// while the seeds that earn most fail its cut or break its limit.
type master struct {
	rows []*row
	*seller
	tracked int
	// multipliers goes by row and cut.
	multipliers [][2]float64

	// revenue goes by seed, and chosen lists the seeds that earn most of it.
	revenue []float64
	chosen  []earning
	// isChosen marks the same by seed.
	isChosen []bool
}

func newMaster(rows []*row, s *seller, tracked int) *master {
	m := &master{rows: rows, seller: s, tracked: tracked, isChosen: make([]bool, tracked*s.items)}
	share := 1 / float64(2*len(rows))
	m.multipliers = slices.Repeat([][2]float64{{share, share}}, len(rows))
	for k := range s.charges {
		s.charges[k].multiplier = 1 / float64(4*len(s.charges))
	}
	return m
}

// refutes reports whether the multipliers prove that no allocation on the first nodes
// shows every row's target for the objective t.
func (m *master) refutes(t float64, nodes int) bool {
	const rounding = 1 + 1e-9
	m.revenue = slices.Grow(m.revenue[:0], nodes*m.items)[:nodes*m.items]
	clear(m.revenue)
	needed := 0.0
	for k, r := range m.rows {
		target := r.target(t)
		for c := range r.cuts {
			// No seed can add more to a cut than it lacks, which keeps a fraction of a seed from serving a small group.
			lacking := target - r.cuts[c].base
			if lacking <= 0 {
				continue
			}
			weight := m.multipliers[k][c] / target
			needed += weight * lacking
			m.addRevenue(r, r.cuts[c], weight, lacking)
			if nodes > m.tracked {
				m.addOthers(r, weight, lacking)
			}
		}
	}
	var earned float64
	earned, m.chosen = m.sell(m.revenue, m.chosen[:0])
	return needed > rounding*earned
}

func (m *master) addRevenue(r *row, c cut, weight, most float64) {
	items := m.items
	for position, number := range r.tracked {
		into := m.revenue[int(number)*items:][:items]
		for item, revenue := range c.revenue[position*items:][:items] {
			if revenue > most {
				revenue = most
			}
			into[item] += weight * revenue
		}
	}
}

func (m *master) addOthers(r *row, weight, most float64) {
	for _, other := range r.others {
		for item, price := range r.table.MaxPrices() {
			m.revenue[int(other.number)*m.items+item] += weight * min(other.share*price, most)
		}
	}
}

// update moves the multipliers after refutes has failed for t on the tracked nodes.
func (m *master) update(t, rate float64) {
	// A multiplier stays above this share of their sum, so that it can grow again.
	const leastShare = 1e-7
	grow := func(multiplier *float64, violation float64) {
		const maxViolation = 3
		*multiplier = max(*multiplier*math.Exp(rate*min(max(violation, -maxViolation), maxViolation)), leastShare)
	}
	for _, e := range m.chosen {
		m.isChosen[e.seed] = true
	}
	sum := 0.0
	for k, r := range m.rows {
		violations := m.violations(r, r.target(t))
		for c, violation := range violations {
			grow(&m.multipliers[k][c], violation)
			sum += m.multipliers[k][c]
		}
	}
	clear(m.isChosen)
	for k := range m.multipliers {
		m.multipliers[k][highest] /= sum
		m.multipliers[k][present] /= sum
	}
	for k := range m.charges {
		c := &m.charges[k]
		used := 0.0
		for _, e := range m.chosen {
			used += m.use(*c, e.seed)
		}
		grow(&c.multiplier, min(used-1, 1))
		c.multiplier /= sum
	}
}

// violations returns how far the chosen seeds fall short of each cut of a row, as a share of its target.
func (m *master) violations(r *row, target float64) (violations [2]float64) {
	if target <= 0 {
		return [2]float64{-1, -1}
	}
	lacking := [2]float64{target - r.cuts[highest].base, target - r.cuts[present].base}
	violations = lacking
	for position, number := range r.tracked {
		for item, chosen := range m.isChosen[int(number)*m.items:][:m.items] {
			if !chosen {
				continue
			}
			for c := range r.cuts {
				violations[c] -= min(r.cuts[c].revenue[position*m.items+item], max(lacking[c], 0))
			}
		}
	}
	return [2]float64{violations[highest] / target, violations[present] / target}
}

// descent lowers a value of the objective that the master has refuted on the tracked nodes.
type descent struct {
	*master
	// refuted is that value, and gap the share below it that is tried next.
	refuted, gap float64
	// proof holds the multipliers that refuted it last, and proofCharges those of the charges.
	proof        [][2]float64
	proofCharges []charge
}

const minGap, maxGap = 0.001, 0.5

// step tries a lower value, and learns from a failure. It reports whether the chosen seeds are a fair answer to it.
func (d *descent) step(rate float64) (answered bool) {
	t := d.refuted * (1 - d.gap)
	if !d.refutes(t, d.tracked) {
		d.gap = max(d.gap/2, minGap)
		d.update(t, rate)
		return true
	}
	d.refuted = t
	d.gap = min(2*d.gap, maxGap)
	d.proof = append(d.proof[:0], d.multipliers...)
	d.proofCharges = append(d.proofCharges[:0], d.charges...)
	return false
}

// verify returns the least value up to the ceiling that the last proof is found to refute
// on all nodes, or 0 if it refutes the floors by themselves. The certificate rests on this alone.
func (d *descent) verify(ceiling float64) float64 {
	const bisections = 12
	if d.proof == nil {
		return ceiling
	}
	copy(d.multipliers, d.proof)
	copy(d.charges, d.proofCharges)
	all := len(d.nodes)
	if d.refutes(0, all) {
		return 0
	}
	if d.refutes(d.refuted, all) {
		return d.refuted
	}
	low, high := d.refuted, ceiling
	for range bisections {
		if middle := math.Sqrt(low * high); d.refutes(middle, all) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
