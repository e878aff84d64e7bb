package hazard

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// maxGamma bounds how fast popularity may feed on itself.
	maxGamma = 1.25
	// maxGammaStep keeps Newton's method where its quadratic holds.
	maxGammaStep = 0.25
)

// updateBackground is the M-step for frailty, activity, the level and γ.
func (f *fitter) updateBackground() {
	m := f.model
	m.Level *= shrink(m.Frailty, f.userCredit, f.userExposure, weakShape)
	if f.Kind == Cautious {
		f.updateItemFactors()
	}

	bySpan := make([]moments, f.spans())
	credit := make([]float64, f.spans())
	exposure := make([]float64, f.spans())
	for period, at := range f.periodMoments() {
		span := period / f.Span
		bySpan[span].add(at)
		credit[span] += f.periodCredit[period]
		exposure[span] += at.weight
	}
	m.Level = floats.Sum(credit) / floats.Dot(m.Activity, exposure)
	floats.Scale(m.Level, exposure)
	m.Level *= shrink(m.Activity, credit, exposure, weakShape)
	f.updateGamma(bySpan, credit)
}

func (f *fitter) updateItemFactors() {
	m := f.model
	t := newTables(m, f.Data)
	totalFrailty := floats.Sum(m.Frailty)
	remainders := make([]float64, f.maxAdopters)
	for i, it := range f.items {
		t.remainders(it.Cascade, remainders)
		f.itemExposure[i] = totalFrailty * remainders[0]
		for at, user := range it.Users {
			f.itemExposure[i] -= m.Frailty[user] * remainders[at]
		}
	}
	m.Level *= shrink(m.itemFactors, f.itemCredit, f.itemExposure, weakShape)
}

// moments sums frailty · N^γ over the users and items at risk in a period, and
// the same times ln N and its square.
type moments struct{ weight, first, second float64 }

func (m *moments) add(other moments) {
	m.weight += other.weight
	m.first += other.first
	m.second += other.second
}

// meanLog returns the weighted mean of ln N.
func (m moments) meanLog() float64 {
	if m.weight <= 0 {
		return 0
	}
	return m.first / m.weight
}

func (f *fitter) periodMoments() []moments {
	m := f.model
	popularity := newTables(m, f.Data).popularity
	totalFrailty := floats.Sum(m.Frailty)
	// It first holds the change from each period to the next.
	sums := make([]moments, f.Periods+1)
	for i, it := range f.items {
		var before moments
		atRisk := totalFrailty
		for at, user := range it.Users {
			atRisk -= m.Frailty[user]
			weight := m.itemFactor(i) * popularity[at+1] * atRisk
			logCount := f.logCounts[at+1]
			after := moments{weight, weight * logCount, weight * logCount * logCount}
			change := &sums[int(it.Periods[at])+1]
			change.weight += after.weight - before.weight
			change.first += after.first - before.first
			change.second += after.second - before.second
			before = after
		}
	}
	for period := 1; period < f.Periods; period++ {
		sums[period].add(sums[period-1])
	}
	return sums[:f.Periods]
}

// updateGamma takes a Newton step. Items grow with time, so a change of γ can
// largely be undone by one of activity; the step moves both, along that ridge.
func (f *fitter) updateGamma(bySpan []moments, credit []float64) {
	m := f.model
	centre := 0.0
	for span, at := range bySpan {
		centre += m.Activity[span] * at.meanLog() / float64(len(bySpan))
	}
	slope := f.popularityCredit
	curvature := 1.0 // It damps the step where the log says nothing of γ.
	for span, at := range bySpan {
		activity := m.Level * m.Activity[span]
		offset := at.meanLog() - centre
		slope -= activity * at.first
		slope -= at.meanLog() * (credit[span] - activity*at.weight)
		slope -= weakShape * (1 - m.Activity[span]) * offset
		curvature += activity * max(0, at.second-at.first*at.meanLog())
		curvature += weakShape * m.Activity[span] * offset * offset
	}
	step := max(-maxGammaStep, -m.Gamma, min(slope/curvature, maxGammaStep, maxGamma-m.Gamma))
	m.Gamma += step
	for span, at := range bySpan {
		m.Activity[span] *= math.Exp(-step * at.meanLog())
	}
	m.Level *= normalise(m.Activity)
}
