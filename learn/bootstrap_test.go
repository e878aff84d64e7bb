package learn_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func TestBootstrapErrorIsTheBinomialOne(t *testing.T) {
	const choices, p, replicates = 2000, 0.2, 800
	log := logOf(t, letters(strings.Repeat("abbbb", choices/5))...)
	got := must(learn.Bootstrap(t.Context(), log, []string{"a"},
		&learn.BootstrapSettings{Replicates: replicates})).Utilities[0]
	// By the delta method, ln p̂ has the variance (1 − p)/(n·p).
	want := math.Sqrt((1 - p) / (choices * p))
	if math.Abs(got.StdErr-want) > 4*want/math.Sqrt(2*replicates) || math.Abs(got.Estimate-math.Log(10000*p)) > 1e-12 {
		t.Errorf("got %v with the error %v, want the error %v", got, got.StdErr, want)
	}
}

func TestBootstrapIntervalsCoverTheTruth(t *testing.T) {
	const logs, level = 200, 0.8
	settings := learn.BootstrapSettings{Fit: learn.Settings{Corrections: 1}, Replicates: 49, Confidence: level}
	source := must(learn.Fit(logOf(t, small...), &settings.Fit))
	// The target is what an endless log would give. It is not the source's own p,
	// since shares of occurrences estimate p with a bias.
	truth := must(learn.Fit(must(source.Sample(t.Context(), 1_000_000, 0)), &settings.Fit))
	covered := map[string]float64{}
	for settings.Seed = 1; settings.Seed <= logs; settings.Seed++ {
		log := must(source.Sample(t.Context(), 1000, settings.Seed))
		for _, interval := range must(learn.Bootstrap(t.Context(), log, letters("ab"), &settings)).Utilities {
			if want := must(truth.Choice(strings.Split(interval.Name, " + ")...)).Utility; interval.Low <= want &&
				want <= interval.High {
				covered[interval.Name] += 1.0 / logs
			}
		}
	}
	for _, name := range []string{"a", "b", "a + b"} {
		if math.Abs(covered[name]-level) > 4*math.Sqrt(level*(1-level)/logs) {
			t.Errorf("%s is covered %.2f of the time, want %v", name, covered[name], level)
		}
	}
}

func TestSampleFollowsTheModel(t *testing.T) {
	const draws = 100_000
	plain := fitPlainly(small, 2, learn.Frequency)
	model := must(learn.Fit(logOf(t, small...), &learn.Settings{Corrections: 2}))
	// With every choice corrected, a fit reports plain shares.
	seen := must(learn.Fit(must(model.Sample(t.Context(), draws, 1)), &learn.Settings{Corrections: 100}))
	for size := 1; size <= 3; size++ {
		for _, choice := range multisets("abc", size) {
			want := plain.probability("abc", choice) * float64(plain.bySize[size]) / float64(len(small))
			got := seen.SizeShare(size) * must(seen.Choice(letters(choice)...)).Probability
			if math.Abs(got-want) > 4*math.Sqrt(want/draws) {
				t.Errorf("%s has the share %v, want %v", choice, got, want)
			}
		}
	}
}

func TestBootstrapFollowsItsSeedAlone(t *testing.T) {
	choices := slices.Repeat(small, 20)
	run := func(seed uint64, workers int) []learn.Interval {
		return must(learn.Bootstrap(t.Context(), logOf(t, choices...), letters("abc"),
			&learn.BootstrapSettings{Seed: seed, Workers: workers})).Utilities
	}
	one := run(1, 1)
	slices.Reverse(choices)
	if !reflect.DeepEqual(one, run(1, 2)) || !reflect.DeepEqual(one, run(1, 8)) || reflect.DeepEqual(one, run(2, 1)) {
		t.Error("the intervals must change with the seed, and not with the workers or the order of the log")
	}
}

func TestWelfareAcrossReplicatesMeetsTheSameWorlds(t *testing.T) {
	u := must(learn.Bootstrap(t.Context(), logOf(t, slices.Repeat(small, 20)...), letters("a"), nil))
	problem := uic.Problem{Graph: must(graph.New([]graph.Arc{{From: "u", To: "v", Weight: 0.5}}, nil))}
	got := must(u.Welfare(t.Context(), problem, uic.Allocation{"a": {"u"}}, &uic.Settings{Simulations: 100}))
	// One item reaches the same nodes whatever its utility, so welfare is in proportion to it.
	adopters := got.Estimate / u.Utilities[0].Estimate
	if want := adopters * stat.StdDev(u.Utilities[0].Values, nil); math.Abs(got.StdErr-want) > 1e-9 ||
		math.Abs(adopters-1.5) > 0.2 {
		t.Errorf("got %v with the error %v, want the error %v", got, got.StdErr, want)
	}
	if !strings.Contains(u.HTML()+got.HTML(), "95% of 100 bootstrap replicates") {
		t.Errorf("got %s", u)
	}
}

func TestBootstrapErrors(t *testing.T) {
	log := logOf(t, small...)
	for want, err := range map[string]error{
		"replicates is 1": failure(learn.Bootstrap(t.Context(), log, letters("a"), &learn.BootstrapSettings{Replicates: 1})),
		"confidence is 95": failure(learn.Bootstrap(t.Context(), log, letters("a"),
			&learn.BootstrapSettings{Confidence: 95})),
		"too short":     failure(learn.Bootstrap(t.Context(), log, letters("c"), &learn.BootstrapSettings{Fit: learn.Settings{Corrections: 3}})),
		"no choices":    failure(learn.Bootstrap(t.Context(), nil, letters("a"), nil)),
		"no replicates": failure((*learn.Uncertainty)(nil).Welfare(t.Context(), uic.Problem{}, nil, nil)),
		"was fitted":    failure((*learn.Model)(nil).Sample(t.Context(), 1, 1)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := learn.Bootstrap(ctx, log, letters("a"), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
}
