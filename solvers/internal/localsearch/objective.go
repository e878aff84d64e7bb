package localsearch

import "github.com/welmax/welmax/solvers/internal/replay"

// Objective is the value of a payoff, less a penalty for missing floors. Its zero value is welfare.
type Objective struct {
	// Value must not fall when any entry of the payoff rises. Nil means the welfare.
	Value  func(replay.Payoff) float64
	Floors []Floor
	// Penalty is the value lost for each unit of Shortfall.
	Penalty float64
}

// Floor is a target for one entry of a payoff, in the pool's units.
type Floor struct {
	Position int
	Target   float64
	// Weight is what each missing unit adds to the shortfall.
	Weight float64
}

// Shortfall adds up what is missing from the floors.
func (o Objective) Shortfall(payoff replay.Payoff) (missing float64) {
	for _, floor := range o.Floors {
		missing += floor.Weight * max(0, floor.Target-payoff[floor.Position])
	}
	return missing
}

// Of returns the objective at a payoff.
func (o Objective) Of(payoff replay.Payoff) float64 {
	return o.value(payoff) - o.Penalty*o.Shortfall(payoff)
}

func (o Objective) value(payoff replay.Payoff) float64 {
	if o.Value == nil {
		return payoff.Welfare()
	}
	return o.Value(payoff)
}

// additive reports whether the rises from several gains add up.
func (o Objective) additive() bool { return o.Value == nil && len(o.Floors) == 0 }
