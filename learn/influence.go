package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/model/adoptionlog"
	"github.com/welmax/welmax/learn/internal/hazard"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// InfluenceModel says how arcs get their probabilities.
type InfluenceModel string

// The models that can be fitted.
const (
	// Constant gives every arc one probability.
	Constant InfluenceModel = "constant"
	// ByUser multiplies the constant by factors for the arc's sender and its
	// receiver. The factors are shrunk towards 1 more strongly than is best for
	// prediction. That limits the winner's curse: a solver prefers the nodes whose
	// estimates happen to be too high.
	ByUser InfluenceModel = "by-user"
	// ByUserLight has little shrinkage, and a factor for each arc too. It often
	// predicts better than ByUser, and gives worse seeds.
	ByUserLight InfluenceModel = "by-user-light"
)

// The models that serve only for comparison.
const (
	// NoInfluence has adoption from outside the network alone.
	NoInfluence InfluenceModel = "no-influence"
	// InDegree is the usual assumption, the weighted cascade.
	InDegree InfluenceModel = "1/in-degree"
)

// InfluenceSettings controls [FitInfluence]. Nil means the zero value.
type InfluenceSettings struct {
	// Model is Constant, ByUser or ByUserLight. Empty means ByUser if it predicts
	// held-out items better than Constant by a standard error, and otherwise Constant.
	Model InfluenceModel
	// Shrinkage is the shape of the Gamma prior on the users' factors of ByUser: about
	// how many adoptions it takes to move a factor halfway to its own estimate. Zero means 2.
	Shrinkage float64
	// ArcShrinkage gives ByUser a factor for each arc, under a prior of this shape. Zero means no such factors.
	ArcShrinkage float64
	// Period is the length of a time step: "hour", "day", "week", "month",
	// "quarter", "year", a multiple such as "6h", or a number if the log's times
	// are plain numbers. Empty leaves it to Periods.
	Period string
	// Periods cuts time into so many steps of about equally many adoptions. If it
	// is zero too, steps are made short enough that neighbours seldom adopt in the same one.
	Periods int
	// Replicates is the number of shuffled logs behind the shuffle test, and of
	// half-samples of the items behind the constant's interval, at least 3. Zero means 20.
	Replicates int
	// NoChecks leaves out the shuffle test, the interval and the calibration, and
	// if Model is set the held-out losses too. It never changes the probabilities.
	NoChecks bool
	// Seed names the random numbers of the checks. Zero means 1.
	Seed uint64
	// Workers is the number of goroutines. Zero means one per core. It never
	// changes the result.
	Workers int
	// MemoryLimit is in bytes. Zero means $WELMAX_MEMORY, or else the machine's memory.
	MemoryLimit int64
}

// Influence holds the arc probabilities that were learned from a log, and the checks
// on them. The probabilities are predictive, not causal: friends may adopt the same
// items because their tastes are similar.
type Influence struct {
	// Graph has the learned probabilities. Any solver takes it. Its Info has the
	// fit's Warnings too, and so has a file that datasets.WriteGraph writes of it.
	Graph *graph.Graph
	// Chosen is the model behind Graph, which is fitted to all items.
	Chosen InfluenceModel
	// Constant is the best single probability.
	Constant ConstantFit
	// NetworkShare is the share of adoptions, after each item's first period,
	// that the chosen model attributes to the network.
	NetworkShare float64
	// Delays is the chosen model's distribution of the periods that an arc takes.
	Delays []Delay
	// Popularity is γ: adoption from outside grows as an item's adopters to this power.
	Popularity float64

	// Models scores each model on the held-out items, after a fit to the others.
	// It is empty if the log has too few items.
	Models []HeldOut
	// BackgroundLoss is the held-out loss of NoInfluence, in nats for each adoption.
	BackgroundLoss float64
	// Shuffle is the shuffle test, or nil if it was not made.
	Shuffle *ShuffleTest

	// Log describes the log as it was read, and Used the part that lies on the graph.
	Log  AdoptionLogInfo
	Used LogUse
	// Notes are the choices made. Warnings each state a doubt and its cure.
	Notes, Warnings []string
}

// ConstantFit is the best single probability, with its uncertainty.
type ConstantFit struct {
	Probability float64 `json:"probability"`
	// StdErr is a root mean square error. It combines the variation between samples of
	// items with an estimate of the fit's bias, which is upward.
	StdErr float64 `json:"stderr"`
	// Low and High bound a 95% interval that allows for both. It does not allow for
	// friends who share tastes. They are 0 and 1, and StdErr is 0, if none was found.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Delay is the share of influence that takes from First to Last periods.
type Delay struct {
	First int     `json:"first"`
	Last  int     `json:"last"`
	Share float64 `json:"share"`
}

// HeldOut is how well a model predicts items that it did not see.
type HeldOut struct {
	Model InfluenceModel `json:"name"`
	// Loss is the negative log-likelihood for each adoption, in nats, less that of
	// NoInfluence, so lower is better. StdErr covers the sampling of the held-out
	// items, which it takes as independent, and not that of the items that were fitted.
	Loss   float64 `json:"loss"`
	StdErr float64 `json:"stderr"`
	// Behind is Loss less that of the best model that can be chosen, paired item by item.
	Behind uic.Estimate `json:"behind"`
	// MeanProbability is over all arcs.
	MeanProbability float64 `json:"mean_probability"`
	// Calibration has a point for each group of arcs of similar probability.
	Calibration []CalibrationPoint `json:"calibration,omitempty"`
}

// CalibrationPoint compares the probability that a model gives a group of arcs with
// the one that fits those arcs best on the held-out items. The standard error covers
// the sampling of those items, and takes the model's baseline hazard and delays as given.
type CalibrationPoint struct {
	Predicted float64      `json:"predicted"`
	Observed  uic.Estimate `json:"observed"`
}

// ShuffleTest fits the constant again with the times permuted among each item's
// adopters (Anagnostopoulos, Kumar and Mahdian, KDD 2008). That keeps shared
// taste and destroys the order of events. Influence shows as a fall in what the
// network explains; the constant itself may move either way.
type ShuffleTest struct {
	Shuffles int `json:"shuffles"`
	// Gain is the log-likelihood of Constant less that of NoInfluence, in nats for
	// each adoption, and ShuffledGain its mean over the shuffled logs.
	Gain         float64 `json:"gain"`
	ShuffledGain float64 `json:"shuffled_gain"`
	// PValue is the chance of so large a fall if the order carried nothing, by Student's t.
	PValue float64 `json:"p_value"`
	// Detected reports whether PValue is below 0.01 and at least 30% of the gain
	// is lost. Shared taste alone loses some, since those who like an item most adopt it early.
	Detected bool `json:"detected"`
	// Mean and StdDev describe the constant over the shuffled logs. StdDev is no standard error.
	Mean   float64 `json:"mean"`
	StdDev float64 `json:"stddev"`
}

// LogUse counts what the fit used of a log, and what it could not.
type LogUse struct {
	Adoptions int `json:"adoptions"`
	Items     int `json:"items"`
	Users     int `json:"users"`
	Periods   int `json:"periods"`
	// HeldOutItems counts the items whose name has a CRC-32 divisible by 5.
	HeldOutItems int `json:"held_out_items"`
	// Exposures counts the times that an adopter had an out-neighbour who had not adopted.
	Exposures int64 `json:"exposures"`
	// Followed counts those in which the neighbour adopted later. Tied counts the
	// arcs whose ends adopted in the same period, which is never taken for influence.
	Followed int64 `json:"followed"`
	Tied     int64 `json:"tied"`
	// OutsideUsers are not in the graph. They were dropped with their OutsideAdoptions.
	OutsideUsers     int `json:"outside_users"`
	OutsideAdoptions int `json:"outside_adoptions"`
}

// FitInfluence learns the probabilities of a graph's arcs from a log, and says
// how far to trust them. The probabilities that the graph has are ignored.
//
// Time is cut into periods. From the period after item i first appears, a user
// v who has not adopted it does so in period t with probability 1 − exp(−h), where
//
//	h = μ_v · g_t · N_it^γ + Σ_u θ_uv · f(t − t_ui).
//
// The first term is the baseline hazard, which stands for adoption from outside the
// network. It multiplies a factor for the user, a factor for the period and a power
// of the number of the item's earlier adopters. The sum is over in-neighbours who
// adopted in an earlier period, f is a distribution of delays, and the arc's
// probability is 1 − exp(−θ_uv). The fit is by EM, in time linear in the exposures,
// which are the pairs of an adopter and an out-neighbour who has not yet adopted.
func FitInfluence(
	ctx context.Context, g *graph.Graph, log *AdoptionLog, settings *InfluenceSettings,
) (*Influence, error) {
	filled, err := settings.withDefaults()
	switch {
	case err != nil:
		return nil, err
	case ctx == nil:
		return nil, errors.New("the context is nil; pass context.Background()")
	case g.Arcs() == 0:
		return nil, errors.New("there is no graph, or it has no arcs; make one with graph.New or datasets.Graph")
	case g.Arcs() > hazard.MaxArcs:
		return nil, fmt.Errorf("the graph has more arcs than the limit of %d; use a part of it", int64(hazard.MaxArcs))
	case log.Info().Adoptions == 0:
		return nil, errNoAdoptions
	}
	return fitInfluence(ctx, g, log, filled)
}

const (
	// defaultShrinkage gave the best seeds on held-out items of real logs; see docs/influence.md.
	defaultShrinkage = 2
	// lightShrinkage is about where the held-out likelihood of real logs is best.
	lightShrinkage         = 0.5
	defaultCheckReplicates = 20
	minCheckReplicates     = 3
)

// Check reports whether the settings are well formed, before any data is read.
func (s *InfluenceSettings) Check() error {
	_, err := s.withDefaults()
	return err
}

func (s *InfluenceSettings) withDefaults() (InfluenceSettings, error) {
	var filled InfluenceSettings
	if s != nil {
		filled = *s
	}
	filled.Shrinkage = cmp.Or(filled.Shrinkage, defaultShrinkage)
	filled.Replicates = cmp.Or(filled.Replicates, defaultCheckReplicates)
	filled.Seed = cmp.Or(filled.Seed, 1)
	// Below this a factor can underflow.
	const minShrinkage = 0.001
	isShape := func(shape float64) bool { return shape >= minShrinkage && !math.IsInf(shape, 1) }
	models := []string{string(Constant), string(ByUser), string(ByUserLight)}
	switch {
	case filled.Model != "" && !slices.Contains(models, string(filled.Model)):
		return filled, fmt.Errorf("the model is %q; give %s, %s or %s%s",
			filled.Model, Constant, ByUser, ByUserLight, suggest.Hint(string(filled.Model), slices.Values(models)))
	case !isShape(filled.Shrinkage):
		return filled, fmt.Errorf("the shrinkage is %v; give a finite number from %v up", filled.Shrinkage, minShrinkage)
	case filled.ArcShrinkage != 0 && !isShape(filled.ArcShrinkage):
		return filled, fmt.Errorf("the arcs' shrinkage is %v; give 0 or a finite number from %v up",
			filled.ArcShrinkage, minShrinkage)
	case filled.Periods != 0 && (filled.Periods < 2 || filled.Periods > hazard.MaxPeriods):
		return filled, fmt.Errorf("periods is %d; give from 2 to %d", filled.Periods, hazard.MaxPeriods)
	case filled.Periods != 0 && filled.Period != "":
		return filled, errors.New("both a period's length and a number of periods are given; leave one out")
	case filled.Replicates < minCheckReplicates:
		return filled, fmt.Errorf("replicates is %d; give at least %d", filled.Replicates, minCheckReplicates)
	case filled.Workers < 0:
		return filled, fmt.Errorf("workers is %d; give a positive number, or 0 for every core", filled.Workers)
	case filled.Period != "":
		_, err := adoptionlog.ParsePeriod(filled.Period)
		return filled, err
	}
	return filled, nil
}

func (s InfluenceSettings) spec(model InfluenceModel) hazard.Spec {
	switch model {
	case NoInfluence:
		return hazard.Spec{Kind: hazard.Background}
	case ByUser:
		return hazard.Spec{Kind: hazard.ByUser, UserShape: s.Shrinkage, ArcShape: s.ArcShrinkage}
	case ByUserLight:
		return hazard.Spec{Kind: hazard.ByUser, UserShape: lightShrinkage, ArcShape: lightShrinkage}
	case InDegree:
		return hazard.Spec{Kind: hazard.InDegree}
	}
	return hazard.Spec{Kind: hazard.Constant}
}
