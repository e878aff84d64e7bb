package solvers_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// reference is an independent implementation's welfare on NetHEPT, by solver,
// from 1,000,000 reverse samples and 40,000 simulations.
type reference struct {
	items   string
	budget  int
	welfare map[string]uic.Estimate
}

func references(t *testing.T) []reference {
	var all []reference
	text := uictest.Must(os.ReadFile(testenv.Data(t, "../reference/nethept.tsv")))(t)
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		fields := append(strings.Split(line, "\t"), "0")
		number := func(k int) float64 { return uictest.Must(strconv.ParseFloat(fields[k], 64))(t) }
		if last := len(all) - 1; last < 0 || all[last].items != fields[0] || all[last].budget != int(number(1)) {
			all = append(all, reference{fields[0], int(number(1)), map[string]uic.Estimate{}})
		}
		all[len(all)-1].welfare[fields[2]] = uic.Estimate{Mean: number(3), StdErr: number(4)}
	}
	return all
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("solves real networks")
	}
}

// Which of two nearly equal nodes ranks first is luck, and moves welfare more
// than simulation error does. So we repeat with several seeds, and ask that the
// reference could be one more of them.
func TestNetHEPTAgreesWithTheReference(t *testing.T) {
	skipIfShort(t)
	all := references(t)
	network := realNetwork(t, "nethept")
	for _, r := range all {
		problem := uic.Problem{Graph: network, Items: uictest.Must(datasets.Items(r.items))(t), Budgets: uic.Each(r.budget)}
		for _, name := range []string{"round-robin", "snake", "seqgrd-nm", "maxgrd", "bundle"} {
			const seeds = 4
			var means, errors stats.Sum
			for seed := range uint64(seeds) {
				allocation := solve(t, name, problem, &solvers.Settings{Seed: seed + 1}).Allocation
				welfare := uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Seed: seed + 1, Simulations: 2500}))(t).Welfare
				means.Add(welfare.Mean)
				errors.Add(welfare.StdErr)
			}
			want, deviation := r.welfare[name], max(means.StdErr()*math.Sqrt(seeds), errors.Mean())
			off := means.Mean() - want.Mean
			t.Logf("%s %d %s: %.1f against %.1f (%+.2f%%)", r.items, r.budget, name, means.Mean(), want.Mean, 100*off/want.Mean)
			if math.Abs(off) > 4*math.Hypot(deviation, want.StdErr) || r.items == "lastfm" && math.Abs(off) > 0.015*want.Mean {
				t.Errorf("%s, budget %d, %s: welfare %.1f, which varies by %.1f; want %v", r.items, r.budget, name, means.Mean(), deviation, want)
			}
		}
	}
}

func TestSearchOnNetHEPT(t *testing.T) {
	skipIfShort(t)
	all := append(references(t), reference{items: "c2", budget: 10}, reference{items: "c2", budget: 50})
	leastCertificates := map[string]float64{"lastfm": 0.95, "c1": 0.9, "c2": 0.915, "c3": 0.93, "three-item": 0.945}
	network := realNetwork(t, "nethept")
	for _, r := range all {
		problem := uic.Problem{Graph: network, Items: uictest.Must(datasets.Items(r.items))(t), Budgets: uic.Each(r.budget)}
		result := solve(t, "search", problem, nil)
		got := uictest.Must(uic.Simulate(t.Context(), problem, result.Allocation, &uic.Settings{Simulations: 40000}))(t).Welfare
		t.Logf("%s %d: %v, certificate %.3f", r.items, r.budget, got, result.Certificate.Ratio)
		least, listed := leastCertificates[r.items]
		if !listed {
			t.Fatalf("no least certificate is listed for %s", r.items)
		}
		if result.Certificate.Ratio < least {
			t.Errorf("%s, budget %d: %v, want %v", r.items, r.budget, result.Certificate, least)
		}
		for name, other := range r.welfare {
			if name != "upper-bound" && (got.Mean < other.Mean-3*math.Hypot(got.StdErr, other.StdErr) || result.Certificate.Upper < other.Mean) {
				t.Errorf("%s, budget %d: welfare %v with %+v, but %s has %v", r.items, r.budget, got, *result.Certificate, name, other)
			}
		}
	}
}

func TestSearchIsNotBeatenOnOtherNetworks(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		name, items string
		budgets     uic.Budgets
	}{
		{"facebook", "c3", uic.Each(20)},
		{"wiki-vote", "c1", uic.Each(20)},
		{"lastfm-asia", "three-item", uic.Each(20)},
		// So many seeds leave room for few samples, which climbing overfits.
		{"facebook", "three-item", uic.Budgets{"i": 500, "j": 100, "k": 100}},
	} {
		problem := uic.Problem{Graph: realNetwork(t, c.name), Items: uictest.Must(datasets.Items(c.items))(t), Budgets: c.budgets}
		welfare := func(solver string) uic.Estimate {
			return uictest.Must(uic.Simulate(t.Context(), problem, solve(t, solver, problem, nil).Allocation, nil))(t).Welfare
		}
		found := welfare("search")
		for _, solver := range []string{"maxseqgrd", "round-robin", "bundle", "tcim"} {
			// The worlds are common, so a difference errs less than either estimate.
			if other := welfare(solver); found.Mean < other.Mean-other.StdErr {
				t.Errorf("%s, %s: search has %v and %s has %v", c.name, c.items, found, solver, other)
			}
		}
	}
}
