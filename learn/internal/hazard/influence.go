package hazard

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/welmax/welmax/internal/model/csr"
)

// updateInfluence is the M-step for the arcs' rates and the delays.
func (f *fitter) updateInfluence() {
	m := f.model
	switch f.Kind {
	case Constant, Cautious:
		f.updateDelays(floats.ScaleTo(make([]float64, f.Periods), m.Scale, f.unitAtRisk))
	case ByUser:
		f.arcs.update(m)
		f.updateDelays(f.atRiskByLag(m))
		f.arcs.setRates(m)
	}
}

// updateDelays sets the delays and the scale, given atRiskByLag at the present scale.
func (f *fitter) updateDelays(atRisk []float64) {
	m := f.model
	credit := make([]float64, len(m.Delays))
	exposure := make([]float64, len(m.Delays))
	for pool := range m.Delays {
		first, last := PoolLags(pool, f.Periods)
		credit[pool] = floats.Sum(f.lagCredit[first : last+1])
		exposure[pool] = floats.Sum(atRisk[first:last+1]) / float64(len(m.Delays)*(last-first+1))
	}
	growth := 0.0
	if expected := floats.Dot(m.Delays, exposure); expected > 0 {
		growth = floats.Sum(credit) / expected
	}
	floats.Scale(growth, exposure)
	if f.Kind == Cautious {
		growth *= fitWithoutPrior(m.Delays, credit, exposure)
	} else {
		growth *= shrink(m.Delays, credit, exposure, weakShape)
	}
	m.Scale = max(minRate, m.Scale*growth)
}

// arcFactors holds the factors of ByUser, and the E-step's sums by arc.
type arcFactors struct {
	Spec
	out                   csr.Rows
	sender, receiver, own []float64
	credit, exposure      []float64
}

func newArcFactors(g *csr.Graph, spec Spec, m *Model) *arcFactors {
	arcs := len(g.Out().Other)
	a := &arcFactors{
		Spec: spec, out: g.Out(),
		sender: ones(g.Nodes()), receiver: ones(g.Nodes()), own: ones(arcs),
		credit: make([]float64, arcs), exposure: make([]float64, arcs),
	}
	m.Rates = make([]float64, arcs)
	a.setRates(m)
	return a
}

func (a *arcFactors) hasOwn() bool { return a.ArcShape > 0 }

func (a *arcFactors) setRates(m *Model) {
	for tail, sender := range a.sender {
		for arc := a.out.Start[tail]; arc < a.out.Start[tail+1]; arc++ {
			m.Rates[arc] = m.Scale * sender * a.receiver[a.out.Other[arc]] * a.own[arc]
		}
	}
}

// update sets the senders' factors, then the receivers', then the arcs' own.
func (a *arcFactors) update(m *Model) {
	credit := make([]float64, len(a.sender))
	exposure := make([]float64, len(a.sender))
	for tail := range a.sender {
		for arc := a.out.Start[tail]; arc < a.out.Start[tail+1]; arc++ {
			credit[tail] += a.credit[arc]
			exposure[tail] += m.Scale * a.receiver[a.out.Other[arc]] * a.own[arc] * a.exposure[arc]
		}
	}
	m.Scale *= shrink(a.sender, credit, exposure, a.UserShape)

	clear(credit)
	clear(exposure)
	for tail, sender := range a.sender {
		for arc := a.out.Start[tail]; arc < a.out.Start[tail+1]; arc++ {
			head := a.out.Other[arc]
			credit[head] += a.credit[arc]
			exposure[head] += m.Scale * sender * a.own[arc] * a.exposure[arc]
		}
	}
	m.Scale *= shrink(a.receiver, credit, exposure, a.UserShape)

	if a.hasOwn() {
		// The next E-step computes the exposures afresh, so they can be scaled in place.
		for tail, sender := range a.sender {
			for arc := a.out.Start[tail]; arc < a.out.Start[tail+1]; arc++ {
				a.exposure[arc] *= m.Scale * sender * a.receiver[a.out.Other[arc]]
			}
		}
		m.Scale *= shrink(a.own, a.credit, a.exposure, a.ArcShape)
	}
	a.setRates(m)
}

func (a *arcFactors) logPrior() float64 {
	total := logGamma(a.sender, a.UserShape) + logGamma(a.receiver, a.UserShape)
	if a.hasOwn() {
		total += logGamma(a.own, a.ArcShape)
	}
	return total
}

func inDegreeRates(g *csr.Graph) []float64 {
	// A certain arc has an infinite rate, and one failure would make the loss infinite too.
	const maxProbability = 0.9999
	heads := g.Out().Other
	rates := make([]float64, len(heads))
	for arc, head := range heads {
		rates[arc] = -math.Log1p(-min(maxProbability, 1/float64(g.In().Degree(head))))
	}
	return rates
}
