package learn_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/testkit/adoptiontest"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic/graph"
)

func value[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func warns(fit *learn.Influence, text string) bool {
	return slices.ContainsFunc(fit.Warnings, func(warning string) bool { return strings.Contains(warning, text) })
}

func heldOut(fit *learn.Influence, model learn.InfluenceModel) learn.HeldOut {
	return fit.Models[slices.IndexFunc(fit.Models, func(m learn.HeldOut) bool { return m.Model == model })]
}

func TestAConstantIsRecovered(t *testing.T) {
	for name, c := range map[string]struct {
		truth float64
		world adoptiontest.World
	}{
		"rare":         {0.02, adoptiontest.World{Items: 3000, Periods: 40, Outside: 6, MeanDelay: 3}},
		"frequent":     {0.08, adoptiontest.World{Items: 400, Periods: 40, Outside: 4, MeanDelay: 1}},
		"exact times":  {0.04, adoptiontest.World{Items: 1500, Periods: 200, Outside: 6, MeanDelay: 2, Continuous: true}},
		"much outside": {0.04, adoptiontest.World{Items: 300, Periods: 40, Outside: 40, MeanDelay: 3}},
	} {
		t.Run(name, func(t *testing.T) {
			network := adoptiontest.Network(2000, 10, c.truth)
			fit := value(learn.FitInfluence(t.Context(), network, c.world.Log(network, 1), &learn.InfluenceSettings{Replicates: 8}))
			got := fit.Constant
			if miss := math.Abs(got.Probability - c.truth); miss > 0.1*c.truth || miss > 4*got.StdErr {
				t.Errorf("the constant is %+v, want %v", got, c.truth)
			}
			if fit.Chosen != learn.Constant || !fit.Shuffle.Detected || len(fit.Warnings) > 0 {
				t.Errorf("%s was chosen, with %+v and the warnings %q", fit.Chosen, fit.Shuffle, fit.Warnings)
			}
			constant := heldOut(fit, learn.Constant)
			if constant.Loss > -3*constant.StdErr || heldOut(fit, learn.InDegree).Loss < constant.Loss {
				t.Errorf("the losses are %+v", fit.Models)
			}
			// The model of 1/in-degree is wrong, but what its arcs show must be the truth.
			for _, point := range slices.Concat(constant.Calibration, heldOut(fit, learn.InDegree).Calibration) {
				if math.Abs(point.Observed.Mean-c.truth) > 4*point.Observed.StdErr {
					t.Errorf("a point of the calibration is %+v", point)
				}
			}
		})
	}
}

// Dense networks of popular items are where the constant is furthest too high.
// The calibration suite measures how often the interval holds.
func TestTheIntervalAllowsForBias(t *testing.T) {
	testenv.Slow(t, "refits a dense log 80 times")
	const truth = 0.04
	network := adoptiontest.Network(300, 8, truth)
	log := adoptiontest.World{Items: 300, Periods: 20, Outside: 40, MeanDelay: 1}.Log(network, 1)
	got := value(learn.FitInfluence(t.Context(), network, log, &learn.InfluenceSettings{Model: learn.Constant})).Constant
	if mirrored := 2*got.Probability - got.High; mirrored <= truth || got.Low > truth || got.Low < 0.8*truth {
		t.Errorf("the constant is %+v, and an interval without bias would start at %v", got, mirrored)
	}
}

func TestNoInfluenceIsNotMistakenForSome(t *testing.T) {
	network := adoptiontest.Network(2000, 10, 0)
	world := adoptiontest.World{Items: 3000, Periods: 30, Outside: 10, MeanDelay: 1}
	settings := &learn.InfluenceSettings{Replicates: 8}
	fit := value(learn.FitInfluence(t.Context(), network, world.Log(network, 1), settings))
	if fit.Constant.Probability > 0.001 || fit.Graph.MeanProbability() > 0.001 || fit.Shuffle.Detected {
		t.Errorf("without influence the fit is\n%v", fit)
	}
	world.Items, world.SharedTaste = 1000, 0.7
	fit = value(learn.FitInfluence(t.Context(), network, world.Log(network, 1), settings))
	if fit.Constant.Probability > 0.001 && !warns(fit, "cannot tell influence from shared taste") {
		t.Errorf("with shared taste the fit is\n%v", fit)
	}
}

func TestTheFitDependsOnNeitherWorkersNorRowOrder(t *testing.T) {
	network := adoptiontest.WithUnevenSenders(adoptiontest.Network(200, 8, 0.05), 1)
	rows := adoptiontest.World{Items: 400, Periods: 20, Outside: 5, MeanDelay: 2}.Adoptions(network, 1)
	fit := func(workers int, noChecks bool) (learn.Influence, string) {
		rand.New(rand.NewPCG(uint64(workers), 0)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		settings := &learn.InfluenceSettings{Workers: workers, Replicates: 4, NoChecks: noChecks}
		result := *value(learn.FitInfluence(t.Context(), network, value(learn.NewAdoptionLog(rows)), settings))
		fingerprint := (*csr.Graph)(result.Graph).Fingerprint()
		result.Graph = nil
		return result, fingerprint
	}
	one, oneGraph := fit(1, false)
	five, fiveGraph := fit(5, false)
	_, uncheckedGraph := fit(2, true)
	if !reflect.DeepEqual(one, five) || oneGraph != fiveGraph || oneGraph != uncheckedGraph || one.Chosen != learn.ByUser {
		t.Errorf("one worker gave\n%+v\nand five\n%+v", one, five)
	}
}

// parseLog reads rows such as "ann tea 3".
func parseLog(rows ...string) *learn.AdoptionLog {
	var adoptions []learn.Adoption
	for _, row := range rows {
		fields := strings.Fields(row)
		adoptions = append(adoptions, learn.Adoption{User: fields[0], Item: fields[1], Time: value(strconv.ParseFloat(fields[2], 64))})
	}
	return value(learn.NewAdoptionLog(adoptions))
}

var path = value(graph.New([]graph.Arc{{From: "a", To: "b"}, {From: "b", To: "c"}, {From: "c", To: "d"}}, nil))

func TestOddRowsAreCounted(t *testing.T) {
	log := parseLog("a x 1", "a x 5", "b x 2", "c x 2", "zed x 1", "zed w 1", "d y 1", "c y 3")
	fit := value(learn.FitInfluence(t.Context(), path, log, nil))
	// The exposures are a → b and c → d, both to x.
	want := learn.LogUse{
		Adoptions: 5, Items: 2, Users: 4, Periods: 3, HeldOutItems: fit.Used.HeldOutItems,
		Exposures: 2, Followed: 1, Tied: 1, OutsideUsers: 1, OutsideAdoptions: 2,
	}
	if fit.Used != want || fit.Log.Repeats != 1 || !warns(fit, "too thin") || fit.Chosen != learn.Constant {
		t.Errorf("the fit used %+v of %+v, with the warnings %q", fit.Used, fit.Log, fit.Warnings)
	}
}

func TestUsersMatchNodesWhateverTheEncodingOfAccents(t *testing.T) {
	pair := value(graph.New([]graph.Arc{{From: "Zo\u00eb", To: "Rene\u0301"}}, nil))
	log := parseLog("Zoe\u0308 x 1", "Zo\u00eb x 3", "Ren\u00e9 x 2")
	if fit := value(learn.FitInfluence(t.Context(), pair, log, nil)); fit.Used.Followed != 1 || fit.Log.Repeats != 1 {
		t.Errorf("the fit used %+v of %+v", fit.Used, fit.Log)
	}
}

func TestPeriodsFollowTheSettings(t *testing.T) {
	// These are 29 January (a Friday), 31 January at 23:00, 1 February and 1 March 2021, and 1 January 2022.
	dated := parseLog("a x 1611878400", "b x 1612134000", "c x 1612137600", "d x 1614556800", "a y 1640995200000")
	plain := parseLog("a x 0", "b x 6", "c x 7", "d x 100")
	for _, c := range []struct {
		log      *learn.AdoptionLog
		settings learn.InfluenceSettings
		want     int
	}{
		{dated, learn.InfluenceSettings{}, 5},
		{dated, learn.InfluenceSettings{Period: "day"}, 5},
		{dated, learn.InfluenceSettings{Period: "week"}, 4},
		{dated, learn.InfluenceSettings{Period: "Month"}, 4},
		{dated, learn.InfluenceSettings{Period: "2 months"}, 3},
		{dated, learn.InfluenceSettings{Periods: 2}, 2},
		{plain, learn.InfluenceSettings{Period: "7"}, 3},
	} {
		if got := value(learn.FitInfluence(t.Context(), path, c.log, &c.settings)).Used.Periods; got != c.want {
			t.Errorf("%+v gives %d periods, want %d", c.settings, got, c.want)
		}
	}
}

func TestFitInfluenceRefusesWhatItCannotUse(t *testing.T) {
	plain := parseLog("a x 1", "b x 2")
	dated := parseLog("a x 1611878400", "b x 1612134000")
	for want, c := range map[string]struct {
		graph    *graph.Graph
		log      *learn.AdoptionLog
		settings learn.InfluenceSettings
	}{
		"no graph":         {nil, plain, learn.InfluenceSettings{}},
		"no adoption log":  {path, nil, learn.InfluenceSettings{}},
		`such as "u1"`:     {path, parseLog("u1 x 1", "u2 x 2", "a x 3"), learn.InfluenceSettings{}},
		"one period":       {path, dated, learn.InfluenceSettings{Period: "year"}},
		"needs a unit":     {path, dated, learn.InfluenceSettings{Period: "7"}},
		"not dates":        {path, plain, learn.InfluenceSettings{Period: "week"}},
		`period is "1m"`:   {path, dated, learn.InfluenceSettings{Period: "1m"}},
		"leave one out":    {path, dated, learn.InfluenceSettings{Period: "day", Periods: 3}},
		`mean "by-user"`:   {path, plain, learn.InfluenceSettings{Model: "byuser"}},
		"shrinkage is NaN": {path, plain, learn.InfluenceSettings{Shrinkage: math.NaN()}},
		"replicates is 1":  {path, plain, learn.InfluenceSettings{Replicates: 1}},
		"the memory limit": {path, plain, learn.InfluenceSettings{MemoryLimit: 100}},
	} {
		if _, err := learn.FitInfluence(t.Context(), c.graph, c.log, &c.settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := learn.FitInfluence(ctx, path, plain, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gave %v", err)
	}
}

func TestDegenerateLogsGiveFiniteFits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	fitted := 0
	for trial := range 300 {
		var rows []string
		items, periods := 1+random.IntN(30), 2+random.IntN(6)
		for item := range items {
			for at, user := range []string{"a", "b", "c", "d"} {
				switch {
				case trial%5 == 0: // Every arc always fires.
					rows = append(rows, fmt.Sprint(user, " ", item, " ", at))
				case trial%5 == 1: // None ever can.
					rows = append(rows, fmt.Sprint(user, " ", item, " ", -at))
				case at < 2 && item == 0 || random.IntN(2) == 0:
					rows = append(rows, fmt.Sprint(user, " ", item, " ", random.IntN(periods)))
				}
			}
		}
		model := []learn.InfluenceModel{"", learn.ByUser, learn.ByUserLight}[trial%3]
		fit, err := learn.FitInfluence(t.Context(), path, parseLog(rows...), &learn.InfluenceSettings{Model: model, Replicates: 3})
		if err != nil && strings.Contains(err.Error(), "one period") {
			continue
		}
		fitted++
		if text := fmt.Sprintf("%+v", *value(fit, err)); strings.Contains(text, "NaN") || strings.Contains(text, "+Inf") || len(fit.Warnings) == 0 {
			t.Fatalf("%q gives %s", rows, text)
		}
	}
	if fitted < 250 {
		t.Errorf("only %d logs were fitted", fitted)
	}
}

func TestSplitDealsWholeItems(t *testing.T) {
	network := adoptiontest.Network(100, 4, 0.05)
	log := adoptiontest.World{Items: 1000, Periods: 10, Outside: 3, MeanDelay: 1}.Log(network, 1)
	first, second, err := log.Split(0.6, 7)
	a, b, whole := value(first, err).Info(), second.Info(), log.Info()
	if a.Items+b.Items != whole.Items || a.Adoptions+b.Adoptions != whole.Adoptions ||
		math.Abs(float64(a.Items)-600) > 4*math.Sqrt(1000*0.6*0.4) {
		t.Errorf("%v was split into %v and %v", log, first, second)
	}
}
