package hazard

import (
	"context"
	"slices"
)

// minLagScore is the least z-score at which a pool of lags counts as carrying influence.
// It is above the usual 2 because the score takes the baseline hazard as known.
const minLagScore = 3

// FitCautious fits a constant without the two causes that make Constant come out too high.
//
// A pool of lags without influence can only be overestimated, since rates are never
// negative, so only the pools with a significant rate are kept. Popularity that
// the baseline hazard misses would be credited to the network, so each item gets
// a factor of its own. The result is too low where weak influence goes on for long.
//
// It returns nil if no pool is significant. To fit other data with the same
// pools, pass the result to Fit with the kind Cautious.
func FitCautious(ctx context.Context, d *Data, constant *Model) (*Model, error) {
	m, err := Fit(ctx, d, Spec{Kind: Cautious}, constant)
	if err != nil {
		return nil, err
	}
	for pool, squared := range d.squaredLagScores(m) {
		if squared < minLagScore*minLagScore {
			m.Delays[pool] = 0
		}
	}
	if slices.Max(m.Delays) == 0 {
		return nil, nil
	}
	return Fit(ctx, d, Spec{Kind: Cautious}, m)
}

// squaredLagScores returns, for each pool of lags, its squared rate times its observed information.
func (d *Data) squaredLagScores(m *Model) []float64 {
	t := newTables(m, d)
	backgrounds := make([]float64, d.maxAdopters)
	peers := make([]float64, d.maxAdopters)
	squares := make([]float64, len(m.Delays))
	for i, it := range d.items {
		t.backgroundHazards(m, it.Cascade, backgrounds)
		t.peerHazards(m, it, peers)
		for _, p := range it.followed {
			chance := adoptionChance(m.itemFactors[i]*backgrounds[p.head] + peers[p.head])
			credit := m.Scale * t.delayPMF[p.lag] / chance
			squares[poolOf(int(p.lag))] += credit * credit
		}
	}
	return squares
}
