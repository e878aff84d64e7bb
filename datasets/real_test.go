package datasets

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/learn"
)

func TestRegisteredNetworksHaveTheirPublishedSizes(t *testing.T) {
	useRealData(t)
	for name, want := range map[string][2]int64{
		"nethept": {15233, 62752}, "slashdot": {82168, 870161}, "wiki-vote": {7115, 103689},
		"lastfm-asia": {7624, 55612}, "facebook": {4039, 176468}, "congress": {475, 13289},
	} {
		if info := must(Graph(name)).Info(); int64(info.Nodes) != want[0] || info.Arcs != want[1] || len(info.Warnings) > 0 {
			t.Errorf("%s: %+v", name, info)
		}
	}
	if info := must(Choices("bakery")).Info(); info.Choices != 67488 || info.Items != 50 || len(info.Warnings) > 0 {
		t.Errorf("bakery: %+v", info)
	}
}

// checkTable5 compares with an independent implementation. Its values round to
// the paper's Table 5, and the counts of negative corrections are those that
// Benson, Kumar and Tomkins published.
func checkTable5(t *testing.T, model *learn.Model) {
	t.Helper()
	for items, want := range map[string]string{
		"indie": "0.107478 +0.000000 6.980", "rock": "0.090992 +0.000000 6.813",
		"industrial": "0.014891 +0.000000 5.003", "progressive_metal": "0.011015 +0.000000 4.702",
		"indie rock": "0.029925 +0.017399 5.701", "indie industrial": "0.001413 -0.000637 2.648",
		"indie progressive_metal": "0.000583 -0.000934 1.763",
	} {
		choice := must(model.Choice(strings.Fields(items)...))
		if got := fmt.Sprintf("%.6f %+.6f %.3f", choice.Probability, choice.Correction, choice.Utility); got != want {
			t.Errorf("%s: got %s, want %s", items, got, want)
		}
	}
	info := model.Info()
	got := fmt.Sprintf("%.6f %.6f %.6f %.6f %.2f %d %d %d", model.Gamma(2), model.Gamma(3), model.Gamma(4), model.Gamma(5),
		info.LogLikelihood, info.Choices, info.Corrections, info.NegativeCorrections)
	if want := "1.280800 4.792439 18.761679 83.803232 -5358306.83 643982 413 35"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if !must(model.Items("indie", "rock", "industrial", "progressive_metal")).PureCompetition() {
		t.Error("the four genres are not in pure competition")
	}
}

func TestLastfmGivesTable5(t *testing.T) {
	useRealData(t)
	log := must(Choices("lastfm"))
	checkTable5(t, must(learn.Fit(log, nil)))
	if got := must(learn.Fit(log, &learn.Settings{Corrections: 206})).Info().NegativeCorrections; got != 19 {
		t.Errorf("%d of 206 corrections are negative, want 19", got)
	}
	if got := must(learn.Fit(log, &learn.Settings{Corrections: learn.NoCorrections})).Info().LogLikelihood; math.Abs(got+5405498.56) > 0.005 {
		t.Errorf("without corrections the log-likelihood is %.2f", got)
	}
}

func TestBuiltInParametersEqualAFreshFit(t *testing.T) {
	useRealData(t)
	fresh := must(ModelOrStandIn(t.Context(), "lastfm"))
	t.Setenv("WELMAX_DATA", t.TempDir())
	builtIn := must(ModelOrStandIn(t.Context(), "lastfm"))
	if fresh.Info().StandIn != "" || fresh.Info().Checksum != builtIn.Info().Checksum || !slices.Equal(fresh.Names(), builtIn.Names()) {
		t.Fatalf("fresh: %+v\nbuilt in: %+v", fresh.Info(), builtIn.Info())
	}
	choices := fresh.Corrections()
	for _, name := range fresh.Names() {
		choices = append(choices, must(fresh.Choice(name)), must(fresh.Choice(name, "rock", "jazz")))
	}
	for _, want := range choices {
		if got := must(builtIn.Choice(want.Items...)); math.Abs(got.Utility-want.Utility) > 1e-9 || math.Abs(got.Correction-want.Correction) > 1e-12 {
			t.Errorf("built in: %+v, fresh: %+v", got, want)
		}
	}
}

func BenchmarkBootstrapLastfm(b *testing.B) {
	useRealData(b)
	log := must(Choices("lastfm"))
	for b.Loop() {
		must(learn.Bootstrap(b.Context(), log, []string{"indie", "rock", "industrial", "progressive_metal"}, nil))
	}
}
