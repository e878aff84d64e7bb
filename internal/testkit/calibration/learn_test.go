package calibration_test

import (
	"context"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/testkit/adoptiontest"
	"github.com/welmax/welmax/internal/testkit/calibration"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// steadyWorld follows the fitted model exactly. On 300 nodes, a user adopts from outside at 0.001 a period.
var steadyWorld = adoptiontest.World{Items: 200, Periods: 30, Outside: 9, MeanDelay: 1, Steady: true}

func sparseNetwork(probability float64) *graph.Graph {
	return adoptiontest.RandomNetwork(300, 1800, probability)
}

func anyMentions(warnings []string, text string) bool {
	return slices.ContainsFunc(warnings, func(warning string) bool { return strings.Contains(warning, text) })
}

func TestTheConstantsInterval(t *testing.T) {
	testenv.Slow(t, "fits some 300 logs")
	for name, c := range map[string]struct {
		truth *graph.Graph
		world adoptiontest.World
		logs  uint64
	}{
		"the model itself": {sparseNetwork(0.06), steadyWorld, 100},
		"rare influence":   {sparseNetwork(0.005), steadyWorld, 40},
		"slow influence":   {sparseNetwork(0.06), adoptiontest.World{Items: 100, Periods: 30, Outside: 9, MeanDelay: 8, Steady: true}, 40},
		"supercritical":    {adoptiontest.RandomNetwork(200, 1200, 0.25), adoptiontest.World{Items: 40, Periods: 20, Outside: 3, MeanDelay: 2, Steady: true}, 40},
		"popular items":    {adoptiontest.Network(400, 8, 0.04), adoptiontest.World{Items: 100, Periods: 30, Outside: 40, MeanDelay: 2}, 15},
		"exact times":      {adoptiontest.Network(500, 6, 0.05), adoptiontest.World{Items: 200, Periods: 50, Outside: 6, MeanDelay: 2, Continuous: true}, 40},
		"a few items":      {sparseNetwork(0.06), adoptiontest.World{Items: 12, Periods: 30, Outside: 9, MeanDelay: 2}, 60},
	} {
		t.Run(name, func(t *testing.T) {
			truth := c.truth.MeanProbability()
			var coverage calibration.Coverage
			var estimates, widths []float64
			for seed := range c.logs {
				settings := &learn.InfluenceSettings{Model: learn.Constant, Seed: seed}
				got := uictest.Must(learn.FitInfluence(t.Context(), c.truth, c.world.Log(c.truth, seed), settings))(t).Constant
				coverage.Add(got.Low <= truth && truth <= got.High)
				estimates = append(estimates, got.Probability)
				widths = append(widths, got.High-got.Low)
			}
			coverage.Check(t, "the constant")
			// An interval from 0 to 1 would cover too.
			mean, deviation := stat.MeanStdDev(estimates, nil)
			if width, needed := stat.Mean(widths, nil), 2*1.96*math.Hypot(deviation, mean-truth); width > 2*needed {
				t.Errorf("the intervals are %.2g wide, where %.2g would do", width, needed)
			}
		})
	}
}

func TestTheShuffleTestWithoutInfluence(t *testing.T) {
	testenv.Slow(t, "fits 100 logs")
	network := sparseNetwork(0)
	world := steadyWorld
	world.Items = 100
	var level, interval calibration.Coverage
	for seed := range uint64(100) {
		settings := &learn.InfluenceSettings{Model: learn.Constant, Seed: seed}
		fit := uictest.Must(learn.FitInfluence(t.Context(), network, world.Log(network, seed), settings))(t)
		level.Add(fit.Shuffle.PValue > 0.05)
		interval.Add(fit.Constant.Low == 0)
	}
	level.Check(t, "the shuffle test at 5%")
	interval.Check(t, "a constant of 0")
}

// adoptionsOfOneSide draws so many items, and names them so that all or none of them are held out.
func adoptionsOfOneSide(world adoptiontest.World, truth *graph.Graph, items int, heldOut bool, seed uint64) []learn.Adoption {
	world.Items = items
	adoptions := world.Adoptions(truth, seed)
	for at := range adoptions {
		for item := &adoptions[at].Item; (crc32.ChecksumIEEE([]byte(*item))%5 == 0) != heldOut; {
			*item += "'"
		}
	}
	return adoptions
}

// The errors on held-out items take the fit as given, so the training items stay the same.
// The truth is what a hundred times as many held-out items show.
func TestErrorsOnHeldOutItems(t *testing.T) {
	testenv.Slow(t, "fits 180 logs")
	for name, c := range map[string]struct {
		truth *graph.Graph
		world adoptiontest.World
	}{
		"rare influence": {sparseNetwork(0.005), steadyWorld},
		"uneven senders": {adoptiontest.WithUnevenSenders(sparseNetwork(0.06), 1), steadyWorld},
		"hubs":           {adoptiontest.Network(300, 6, 0.06), adoptiontest.World{Periods: 16, Outside: 8, MeanDelay: 2}},
	} {
		t.Run(name, func(t *testing.T) {
			const heldOutItems = 30
			training := adoptionsOfOneSide(c.world, c.truth, 150, false, 1000)
			models := func(items int, seed uint64) []learn.HeldOut {
				log := uictest.Must(learn.NewAdoptionLog(slices.Concat(training, adoptionsOfOneSide(c.world, c.truth, items, true, seed))))(t)
				return uictest.Must(learn.FitInfluence(t.Context(), c.truth, log, &learn.InfluenceSettings{Replicates: 3}))(t).Models[1:]
			}
			limits := models(100*heldOutItems, 1001)
			var losses, points calibration.Coverage
			for seed := range uint64(60) {
				got := models(heldOutItems, seed)
				for at, model := range got {
					losses.AddEstimate(uic.Estimate{Mean: model.Loss, StdErr: model.StdErr}, limits[at].Loss)
				}
				// Only the constant has the same single group of arcs in every log.
				points.AddEstimate(got[0].Calibration[0].Observed, limits[0].Calibration[0].Observed.Mean)
				if name == "hubs" {
					for _, point := range got[len(got)-1].Calibration {
						points.AddEstimate(point.Observed, c.truth.MeanProbability())
					}
				}
			}
			losses.Check(t, "the losses")
			points.Check(t, "the calibration")
		})
	}
}

// The truth of each figure is its mean over independent logs.
func TestOutOfSampleWelfareBetweenLogs(t *testing.T) {
	testenv.Slow(t, "solves some 2,000 small problems")
	items := uictest.Must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil))(t)
	for name, c := range map[string]struct {
		truth *graph.Graph
		world adoptiontest.World
	}{
		"uneven senders": {adoptiontest.WithUnevenSenders(sparseNetwork(0.06), 1), steadyWorld},
		// Logs differ here in which evaluation model they choose.
		"hubs": {
			adoptiontest.WithUnevenSenders(adoptiontest.Network(300, 6, 0.04), 1),
			adoptiontest.World{Items: 150, Periods: 16, Outside: 5, MeanDelay: 2},
		},
	} {
		t.Run(name, func(t *testing.T) {
			problem := uic.Problem{Graph: c.truth, Items: items, Budgets: uic.Each(5)}
			// figures is by the kind of figure, by model and then by log.
			figures := map[string][4][]uic.Estimate{}
			for seed := range uint64(24) {
				settings := &experiment.HonestSettings{
					Solver: "seqgrd-nm", Solving: solvers.Settings{Samples: 5000, Simulations: 500, Seed: seed},
				}
				honest := uictest.Must(experiment.HonestWelfare(t.Context(), problem, c.world.Log(c.truth, seed), settings))(t)
				for model, row := range honest.Rows {
					for kind, estimate := range map[string]uic.Estimate{
						"in sample": row.Claimed, "out of sample": row.Judged, "gain": row.Gain,
						"baseline": row.Baseline.Welfare, "lead": row.Baseline.Lead,
					} {
						byModel := figures[kind]
						byModel[model] = append(byModel[model], estimate)
						figures[kind] = byModel
					}
				}
			}
			for kind, byModel := range figures {
				var coverage calibration.Coverage
				for model, estimates := range byModel {
					var means, stdErrs []float64
					for _, estimate := range estimates {
						means = append(means, estimate.Mean)
						stdErrs = append(stdErrs, estimate.StdErr)
					}
					truth, spread := stat.MeanStdDev(means, nil)
					if spread == 0 {
						continue // The gain of 1/in-degree over itself.
					}
					for _, estimate := range estimates {
						coverage.AddEstimate(estimate, truth)
					}
					ratio := stat.Mean(stdErrs, nil) / spread
					t.Logf("%s of model %d: the error is %.2f times the spread between logs", kind, model, ratio)
					if name == "uneven senders" && kind == "gain" && model == 2 && (ratio < 0.8 || ratio > 2.5) {
						t.Errorf("the error of by-user's gain is %.2f times its spread between logs", ratio)
					}
				}
				coverage.Check(t, kind)
			}
		})
	}
}

func TestSensitivityAgainstExactWelfare(t *testing.T) {
	testenv.Slow(t, "runs 100 analyses")
	// One arc to a large weight is almost never live.
	network := uictest.Must(graph.New([]graph.Arc{
		{From: "hub", To: "a", Weight: 0.1}, {From: "hub", To: "b", Weight: 0.1}, {From: "hub", To: "c", Weight: 0.1},
		{From: "friend", To: "d", Weight: 0.4}, {From: "d", To: "a", Weight: 0.3}, {From: "other", To: "e", Weight: 0.45},
		{From: "friend", To: "rare", Weight: 0.002},
	}, nil))(t)
	items := uictest.Must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil))(t)
	problem := uic.Problem{Graph: network, Items: items, Weights: map[string]float64{"rare": 20}}
	half := uictest.Must(network.Scaled(0.5))(t)
	exact := func(g *graph.Graph, seeds uic.Allocation) float64 {
		scenario := problem
		scenario.Graph = g
		return uictest.Must(uic.Exact(t.Context(), scenario, seeds))(t).Welfare.Mean
	}
	given := uic.Allocation{"tea": {"friend"}}
	baselines := map[string]uic.Allocation{"degree": {"tea": {"hub"}}, "weighted-degree": {"tea": {"other"}}}
	var welfare, best, lead calibration.Coverage
	for seed := range uint64(100) {
		settings := &experiment.SensitivitySettings{
			Scenarios: []experiment.Scenario{{Name: "half", Graph: half}}, Solver: "degree", Solving: solvers.Settings{Seed: seed + 1},
		}
		rows := uictest.Must(experiment.Sensitivity(t.Context(), problem, given, settings))(t).Rows
		for at, g := range []*graph.Graph{network, half} {
			row := rows[at]
			welfare.AddEstimate(row.Welfare, exact(g, given))
			best.AddEstimate(row.Best, exact(g, row.BestAllocation))
			lead.AddEstimate(row.Baseline.Lead, exact(g, given)-exact(g, baselines[row.Baseline.Name]))
		}
	}
	welfare.Check(t, "these seeds")
	best.Check(t, "the best seeds")
	lead.Check(t, "the lead")
}

// shoppers draws a log in which each user has tastes of their own, and some buy far more than others.
type shoppers struct {
	users int
	// activity is the σ of the lognormal number of baskets, and loyalty how far tastes differ between users.
	activity, loyalty float64
	shares            []float64
	anonymous         bool
}

func (s shoppers) log(t *testing.T, seed uint64) *learn.Log {
	random := rand.New(rand.NewPCG(seed, 5))
	var choices []learn.UserChoice
	var baskets [][]string
	for user := range s.users {
		weights := slices.Clone(s.shares)
		for item := range weights {
			weights[item] *= math.Exp(s.loyalty * random.NormFloat64())
		}
		taste := distuv.NewCategorical(weights, random)
		for range int(math.Ceil(4 * math.Exp(s.activity*random.NormFloat64()))) {
			basket := make([]string, 1+random.IntN(2))
			for at := range basket {
				basket[at] = fmt.Sprint(taste.Rand())
			}
			choices = append(choices, learn.UserChoice{User: fmt.Sprint(user), Items: basket})
			baskets = append(baskets, basket)
		}
	}
	if s.anonymous {
		return uictest.Must(learn.NewLog(baskets))(t)
	}
	return uictest.Must(learn.NewUserLog(choices))(t)
}

// The truth is the fit to a log of 30,000 users.
func TestBootstrapIntervals(t *testing.T) {
	testenv.Slow(t, "bootstraps 600 logs")
	common := []float64{5, 3, 2, 1}
	one := learn.Settings{Corrections: 1}
	for name, c := range map[string]struct {
		shoppers
		fit learn.Settings
	}{
		"independent choices": {shoppers{users: 200, shares: common, anonymous: true}, one},
		"loyal users":         {shoppers{users: 300, activity: 0.5, loyalty: 1.5, shares: common}, one},
		"a few heavy users":   {shoppers{users: 400, activity: 1.3, loyalty: 1.5, shares: common}, one},
		"a rare item":         {shoppers{users: 300, shares: []float64{5, 0.12, 2, 1}}, one},
		"the default H":       {shoppers{users: 300, loyalty: 0.5, shares: common}, learn.Settings{}},
		"ties for H":          {shoppers{users: 400, shares: slices.Repeat([]float64{1}, 12)}, learn.Settings{Corrections: 12}},
	} {
		t.Run(name, func(t *testing.T) {
			endless := c.shoppers
			endless.users = 30_000
			truth := uictest.Must(learn.Fit(endless.log(t, 1000), &c.fit))(t)
			var coverage calibration.Coverage
			for seed := range uint64(100) {
				got := uictest.Must(learn.Bootstrap(t.Context(), c.log(t, seed), []string{"0", "1"},
					&learn.BootstrapSettings{Fit: c.fit, Seed: seed}))(t)
				if anyMentions(got.Warnings, "taken as independent") != c.anonymous {
					t.Fatalf("the warnings are %q", got.Warnings)
				}
				if anyMentions(got.Warnings, "may be too narrow") {
					continue
				}
				for _, interval := range got.Utilities {
					want := uictest.Must(truth.Choice(strings.Split(interval.Name, " + ")...))(t).Utility
					coverage.Add(interval.Low <= want && want <= interval.High)
				}
			}
			coverage.Check(t, "the utilities without a warning")
		})
	}
}

// The truth is the mean over independent logs.
func TestTheGainInPredictionFromTastes(t *testing.T) {
	testenv.Slow(t, "fits 100 logs")
	market := shoppers{users: 400, activity: 1, loyalty: 1, shares: []float64{5, 3, 2, 1, 1, 1}}
	var gains []uic.Estimate
	truth := 0.0
	for seed := range uint64(100) {
		tastes := uictest.Must(learn.FitTastes(t.Context(), market.log(t, seed), []string{"0"}, &learn.TasteSettings{Classes: 2, Seed: seed}))(t)
		if !anyMentions(tastes.Warnings, "may be too small") {
			gains = append(gains, tastes.HeldOut[2].Gain)
		}
		truth += tastes.HeldOut[2].Gain.Mean / 100
	}
	var coverage calibration.Coverage
	for _, gain := range gains {
		coverage.AddEstimate(gain, truth)
	}
	coverage.Check(t, "the gain")
}

// The users and their true tastes stay the same, and each log has other choices of theirs. The truth is the mean over the logs.
func TestTheGainFromTastesBetweenLogs(t *testing.T) {
	testenv.Slow(t, "fits 400 halves of logs")
	const logs = 40
	// A search would take minutes here, and the errors do not depend on the solver.
	heuristic := func(ctx context.Context, problem uic.Problem, settings *solvers.Settings) (*solvers.Result, error) {
		if problem.Tastes == nil {
			return solvers.Degree(ctx, problem, settings)
		}
		return experiment.BestConnectedFans(ctx, problem, settings)
	}
	network := adoptiontest.Network(60, 4, 0.15)
	random := rand.New(rand.NewPCG(1, 6))
	var tastes []distuv.Categorical
	for range network.Nodes() {
		tastes = append(tastes, distuv.NewCategorical([]float64{random.ExpFloat64(), random.ExpFloat64(), random.ExpFloat64()}, random))
	}
	var figures [3][]uic.Estimate
	for seed := range uint64(logs) {
		var choices []learn.UserChoice
		for user, name := range network.Names() {
			for range 16 {
				choices = append(choices, learn.UserChoice{User: name, Items: []string{fmt.Sprint(tastes[user].Rand())}})
			}
		}
		settings := &experiment.TasteGainSettings{
			Scales: []float64{6}, Solve: heuristic, Solving: solvers.Settings{Simulations: 200, Seed: seed},
			Fitting: learn.TasteSettings{Classes: 1},
		}
		problem := uic.Problem{Graph: network, Budgets: uic.Each(3)}
		log := uictest.Must(learn.NewUserLog(choices))(t)
		row := uictest.Must(experiment.GainFromTastes(t.Context(), problem, log, []string{"0", "1"}, settings))(t).Rows[0]
		for at, estimate := range []uic.Estimate{row.Aware, row.Blind, row.Gain} {
			figures[at] = append(figures[at], estimate)
		}
	}
	var coverage calibration.Coverage
	for _, estimates := range figures {
		truth := 0.0
		for _, estimate := range estimates {
			truth += estimate.Mean / logs
		}
		for _, estimate := range estimates {
			coverage.AddEstimate(estimate, truth)
		}
	}
	coverage.Check(t, "welfare and gain")
}

func TestWelfareAcrossBootstrapReplicates(t *testing.T) {
	testenv.Slow(t, "bootstraps 100 logs")
	market := shoppers{users: 300, activity: 0.5, loyalty: 1.5, shares: []float64{5, 3, 2}}
	endless := market
	endless.users = 30_000
	fit := learn.Settings{Corrections: learn.NoCorrections}
	items := uictest.Must(uictest.Must(learn.Fit(endless.log(t, 1000), &fit))(t).Items("0"))(t)
	problem := uic.Problem{Graph: uictest.Must(graph.New([]graph.Arc{{From: "u", To: "v", Weight: 0.5}}, nil))(t), Items: items}
	seeds := uic.Allocation{"0": {"u"}}
	truth := uictest.Must(uic.Exact(t.Context(), problem, seeds))(t).Welfare.Mean
	var coverage calibration.Coverage
	for seed := range uint64(100) {
		uncertainty := uictest.Must(learn.Bootstrap(t.Context(), market.log(t, seed), []string{"0"},
			&learn.BootstrapSettings{Fit: fit, Replicates: 39, Seed: seed}))(t)
		got := uictest.Must(uncertainty.Welfare(t.Context(), problem, seeds, &uic.Settings{Simulations: 500, Seed: seed + 1}))(t)
		coverage.Add(got.Low <= truth && truth <= got.High)
	}
	coverage.Check(t, "welfare")
}
