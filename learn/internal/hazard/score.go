package hazard

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/welmax/welmax/internal/base/stats"
)

// Losses returns the negative log-likelihood of each item under a model.
func (d *Data) Losses(m *Model) []float64 {
	t := newTables(m, d)
	outRates := m.outRates(d.Graph)
	totalFrailty := floats.Sum(m.Frailty)
	remainders := make([]float64, d.maxAdopters)
	backgrounds := make([]float64, d.maxAdopters)
	peers := make([]float64, d.maxAdopters)
	losses := make([]float64, len(d.items))
	for i, it := range d.items {
		t.remainders(it.Cascade, remainders)
		t.backgroundHazards(m, it.Cascade, backgrounds)
		t.peerHazards(m, it, peers)
		loss := totalFrailty * remainders[0]
		for at, user := range it.Users {
			loss -= m.Frailty[user] * remainders[at]
			loss += outRates[user] * t.delayCDF[d.horizon(it.Periods[at])]
		}
		for _, p := range it.pairs {
			loss -= m.Rate(p.arc) * t.unspent(p)
		}
		for at := it.initialAdopters(); at < len(it.Users); at++ {
			hazard := backgrounds[at] + peers[at]
			loss -= hazard + math.Log(adoptionChance(hazard))
		}
		losses[i] = loss
	}
	return losses
}

// backgroundHazards sets the background's hazard on each adoption in its period.
func (t *tables) backgroundHazards(m *Model, c Cascade, into []float64) {
	earlier := 0
	for at, user := range c.Users {
		if c.Periods[at] != c.Periods[earlier] {
			earlier = at
		}
		into[at] = m.Frailty[user] * t.activity[c.Periods[at]] * t.popularity[earlier]
	}
}

// PerAdoption turns a figure for each item into one for each explained
// adoption. Its standard error is that of a ratio, with items as the independent units.
func (d *Data) PerAdoption(byItem []float64) (mean, stdErr float64) {
	mean = floats.Sum(byItem) / float64(d.explained)
	var residuals stats.Residuals
	for i, it := range d.items {
		residuals.Add(byItem[i] - mean*float64(len(it.Users)-it.initialAdopters()))
	}
	return mean, residuals.StdErr() / float64(d.explained)
}

// PeerShare returns the share of the explained adoptions that the model puts down to the network.
func (d *Data) PeerShare(m *Model) float64 {
	t := newTables(m, d)
	backgrounds := make([]float64, d.maxAdopters)
	peers := make([]float64, d.maxAdopters)
	total := 0.0
	for _, it := range d.items {
		t.backgroundHazards(m, it.Cascade, backgrounds)
		t.peerHazards(m, it, peers)
		for at := it.initialAdopters(); at < len(it.Users); at++ {
			total += peers[at] / (backgrounds[at] + peers[at])
		}
	}
	return total / float64(d.explained)
}
