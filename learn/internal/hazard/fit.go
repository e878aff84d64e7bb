package hazard

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Kind says how arcs get their rates.
type Kind int

// The kinds of model.
const (
	// Background has θ = 0.
	Background Kind = iota
	// Constant has θ = c.
	Constant
	// ByUser has θ_uv = c · s_u · r_v · a_uv, with Gamma priors of mean 1 on the factors.
	ByUser
	// InDegree has the probability 1/in-degree, and keeps the delays that it starts from.
	InDegree
	// Cautious is Constant with a factor on each item's background, and without a prior
	// on the delays, so that a pool of lags that starts at 0 stays there. See FitCautious.
	Cautious
)

// Spec says what to fit.
type Spec struct {
	Kind Kind
	// UserShape and ArcShape are the shapes of the priors of ByUser: about how
	// many adoptions it takes to move a factor halfway from 1 to its own estimate.
	// An ArcShape of 0 leaves the arcs' own factors out.
	UserShape, ArcShape float64
}

const (
	// weakShape is the shape of the Gamma priors on frailty, activity and delays. It is
	// weak, and mainly keeps an event that the log never shows from getting probability 0.
	weakShape = 0.5
	// minRate keeps a rate above 0, from where the multiplicative updates of EM could never raise it.
	minRate = 1e-9
	// startRate is of the order found on real networks.
	startRate = 0.01
	// maxIterations stops a fit whose best rate is infinite.
	maxIterations = 500
	// A fit ends when an iteration gains less than minGain nats. The constant is then
	// within a small fraction of its standard error from the optimum.
	minGain = 1e-3
	// A fit of ByUser has no confidence interval, so it may end sooner, at minGainPerAdoption.
	minGainPerAdoption = 1e-6
)

// fitter runs EM. It treats a hazard h as the mean of a latent Poisson count of
// events, and an adoption as the observation that the count was at least 1. The
// E-step gives each cause its credit, which is its expected part of those counts.
// The M-step sets each factor to (credit + shape) / (exposure + shape).
type fitter struct {
	*Data
	Spec
	model *Model

	userCredit, userExposure []float64
	periodCredit, lagCredit  []float64
	// itemCredit and itemExposure are nil unless the kind is Cautious.
	itemCredit, itemExposure []float64
	// popularityCredit is the background's credit, weighted by ln N.
	popularityCredit float64
	logCounts        []float64
	// unitAtRisk is atRiskByLag for a rate of 1, under Constant.
	unitAtRisk []float64
	arcs       *arcFactors
}

// Fit returns the posterior mode of the parameters' logarithms. It starts from
// an earlier model of the same graph and periods, if one is given. The
// data must hold an adoption to explain.
func Fit(ctx context.Context, d *Data, spec Spec, start *Model) (*Model, error) {
	f := newFitter(d, spec, start)
	tolerance := minGain
	if spec.Kind == ByUser {
		tolerance = max(minGain, minGainPerAdoption*float64(d.explained))
	}
	previous := math.Inf(-1)
	for range maxIterations {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		objective := f.expect() + f.logPrior()
		if math.Abs(objective-previous) < tolerance {
			break
		}
		previous = objective
		f.updateBackground()
		f.updateInfluence()
	}
	return f.model, nil
}

func newFitter(d *Data, spec Spec, start *Model) *fitter {
	nodes := d.Graph.Nodes()
	f := &fitter{
		Data: d, Spec: spec,
		userCredit:   make([]float64, nodes),
		userExposure: make([]float64, nodes),
		periodCredit: make([]float64, d.Periods),
		lagCredit:    make([]float64, d.Periods),
		logCounts:    make([]float64, d.maxAdopters+1),
	}
	for count := 1; count <= d.maxAdopters; count++ {
		f.logCounts[count] = math.Log(float64(count))
	}
	if start != nil {
		f.model = start.clone()
	} else {
		f.model = &Model{
			Level:   float64(d.explained) / float64(nodes) / float64(len(d.items)) / float64(d.Periods),
			Frailty: ones(nodes), Activity: ones(d.spans()), Delays: ones(poolOf(d.Periods-1) + 1),
			Scale: startRate,
		}
	}
	switch spec.Kind {
	case Background:
		f.model.Scale = 0
	case Constant:
		f.unitAtRisk = d.atRiskByLag(&Model{Scale: 1})
	case Cautious:
		f.unitAtRisk = d.atRiskByLag(&Model{Scale: 1})
		f.model.itemFactors = ones(len(d.items))
		f.itemCredit = make([]float64, len(d.items))
		f.itemExposure = make([]float64, len(d.items))
	case ByUser:
		f.arcs = newArcFactors(d.Graph, spec, f.model)
	case InDegree:
		f.model.Rates = inDegreeRates(d.Graph)
	}
	return f
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// expect is the E-step. It returns the log-likelihood, less any part that the fit cannot change.
func (f *fitter) expect() float64 {
	m := f.model
	t := newTables(m, f.Data)
	for _, sums := range [][]float64{f.userCredit, f.userExposure, f.periodCredit, f.lagCredit} {
		clear(sums)
	}
	f.popularityCredit = 0
	if f.arcs != nil {
		clear(f.arcs.credit)
	}
	remainders := make([]float64, f.maxAdopters)
	hazards := make([]float64, f.maxAdopters)
	// eventsPerHazard holds the expected latent count of each adoption, divided by its hazard.
	eventsPerHazard := make([]float64, f.maxAdopters)
	var logLikelihood, wholeExposure float64
	for i, it := range f.items {
		t.remainders(it.Cascade, remainders)
		t.peerHazards(m, it, hazards)
		factor := m.itemFactor(i)
		wholeExposure += factor * remainders[0]
		var itemCredit float64
		var ofItem logProduct
		earlier := 0
		for at, user := range it.Users {
			f.userExposure[user] -= factor * remainders[at]
			period := it.Periods[at]
			if period != it.Periods[earlier] {
				earlier = at
			}
			if earlier == 0 {
				continue
			}
			background := factor * m.Frailty[user] * t.activity[period] * t.popularity[earlier]
			hazard := background + hazards[at]
			chance := adoptionChance(hazard)
			// The exposures subtracted below include the period of the adoption.
			ofItem.log += hazard
			ofItem.multiply(chance)
			eventsPerHazard[at] = 1 / chance
			credit := background * eventsPerHazard[at]
			f.userCredit[user] += credit
			itemCredit += credit
			f.periodCredit[period] += credit
			f.popularityCredit += credit * f.logCounts[earlier]
		}
		logLikelihood += ofItem.value()
		if f.Kind == Cautious {
			f.itemCredit[i] = itemCredit
		}
		for _, p := range it.followed {
			credit := m.Rate(p.arc) * t.delayPMF[p.lag] * eventsPerHazard[p.head]
			f.lagCredit[p.lag] += credit
			if f.arcs != nil {
				f.arcs.credit[p.arc] += credit
			}
		}
	}
	for user, spared := range f.userExposure {
		f.userExposure[user] = max(0, wholeExposure+spared)
	}
	logLikelihood -= floats.Dot(m.Frailty, f.userExposure)
	switch f.Kind {
	case Constant, Cautious:
		logLikelihood -= m.Scale * floats.Dot(f.unitAtRisk, t.delayPMF)
	case ByUser:
		f.arcExposures(t, f.arcs.exposure)
		logLikelihood -= floats.Dot(m.Rates, f.arcs.exposure)
	}
	return logLikelihood
}

func (f *fitter) logPrior() float64 {
	m := f.model
	total := logGamma(m.Frailty, weakShape) + logGamma(m.Activity, weakShape)
	if f.Kind == Cautious {
		return total + logGamma(m.itemFactors, weakShape)
	}
	total += logGamma(m.Delays, weakShape)
	if f.arcs != nil {
		total += f.arcs.logPrior()
	}
	return total
}
