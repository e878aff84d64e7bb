package stats

import "math"

// BettingLower bounds the expectation of independent values that are not negative,
// however large they may be, except with probability δ = exp(−logRisk). Betting a
// stake of one's capital on each value, at odds that are fair for a mean m,
// multiplies it by 1/δ with probability at most δ if m is the true mean. It returns
// the largest m so refuted (Waudby-Smith and Ramdas, JRSS B 2024). The stake, in
// (0, 1), must not depend on the values.
func BettingLower(values []float64, stake, logRisk float64) float64 {
	return SparseBettingLower(values, 0, stake, logRisk)
}

// SparseBettingLower is BettingLower for the values together with that many zeros.
func SparseBettingLower(values []float64, zeros int, stake, logRisk float64) float64 {
	const bisections = 20
	refuted, standing := 0.0, 0.0
	for _, value := range values {
		standing += value / float64(len(values)+zeros)
	}
	for round := 0; round < bisections && standing > 0; round++ {
		m := (refuted + standing) / 2
		logCapital := float64(zeros) * math.Log1p(-stake)
		for _, value := range values {
			logCapital += math.Log(1 - stake + stake*value/m)
		}
		if logCapital >= logRisk {
			refuted = m
		} else {
			standing = m
		}
	}
	return refuted
}
