package uic_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// scattered gives each item some random seeds among the first nodes.
func scattered(problem uic.Problem, seed uint64, each, among int) uic.Allocation {
	random, nodes, allocation := rand.New(rand.NewPCG(seed, 1)), problem.Graph.Names(), uic.Allocation{}
	for _, name := range problem.Items.Names() {
		for range each {
			allocation[name] = append(allocation[name], nodes[random.IntN(min(among, len(nodes)))])
		}
	}
	return allocation
}

func plainWelfare(problem uic.Problem, allocation uic.Allocation, runs int) uic.Estimate {
	plain, random, welfares := uictest.NewPlain(problem, allocation), rand.New(rand.NewPCG(7, 7)), make([]float64, runs)
	for k := range welfares {
		welfares[k] = plain.Run(random)
	}
	mean, deviation := stat.MeanStdDev(welfares, nil)
	return uic.Estimate{Mean: mean, StdErr: deviation / math.Sqrt(float64(runs))}
}

func TestExactAgreesWithBothSimulators(t *testing.T) {
	for seed := range uint64(200) {
		problem := uictest.Tiny(t, seed)
		allocation := scattered(problem, seed, 1+int(seed%2), 9)
		exact := uictest.Must(uic.Exact(t.Context(), problem, allocation))(t)
		fast := uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Seed: seed + 1}))(t)
		uictest.Near(t, fmt.Sprint("plain welfare of case ", seed), plainWelfare(problem, allocation, 3000), exact.Welfare.Mean)
		uictest.Near(t, fmt.Sprint("welfare of case ", seed), fast.Welfare, exact.Welfare.Mean)
		for name, adopters := range exact.Adopters {
			uictest.Near(t, fmt.Sprint("adopters of ", name, " in case ", seed), fast.Adopters[name], adopters.Mean)
		}
	}
}

// Hubs take the paths that skip coins, which tiny graphs never do.
func TestAgreesWithPlainSimulatorAroundHubs(t *testing.T) {
	for _, rule := range []graph.Probability{graph.WeightedCascade, graph.Weighted, graph.Column, graph.Trivalency, graph.Constant(0.02)} {
		problem := uic.Problem{Graph: uictest.Skewed(t, 400, 12000, rule), Items: pair(t, 1, 0.9, uic.Uniform{HalfWidth: 0.5}, 1.5)}
		allocation := scattered(problem, 1, 2, 10)
		fast := uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Simulations: 10000}))(t).Welfare
		plain := plainWelfare(problem, allocation, 5000)
		uictest.Near(t, "welfare under "+string(rule), uic.Estimate{Mean: fast.Mean, StdErr: math.Hypot(fast.StdErr, plain.StdErr)}, plain.Mean)
	}
}

func TestPlainCountsTheSameAdopters(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, "a>c b>d c>e d>e e>f a>d"), Items: pair(t, 1, 2, nil, 1.5)}
	allocation := uic.Allocation{"i": {"a"}, "j": {"b", "f"}}
	plain, fast := uictest.NewPlain(problem, allocation), uictest.Must(uic.Simulate(t.Context(), problem, allocation, nil))(t)
	plain.Run(rand.New(rand.NewPCG(1, 1)))
	for i, name := range fast.Items {
		uictest.Near(t, "adopters of "+name, fast.Adopters[name], float64(plain.Adopters(i)))
	}
}

func TestWorkersDoNotChangeTheOutcome(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Skewed(t, 500, 4000, graph.WeightedCascade), Items: pair(t, 1, 0.9, uic.Normal{Sigma: 1}, 1.7)}
	simulate := func(workers int) *uic.Outcome {
		return uictest.Must(uic.Simulate(t.Context(), problem, scattered(problem, 1, 5, 50), &uic.Settings{Simulations: 1001, Workers: workers}))(t)
	}
	for _, workers := range []int{2, 8} {
		if !reflect.DeepEqual(simulate(workers), simulate(1)) {
			t.Errorf("%d workers give another outcome than one", workers)
		}
	}
}

func TestTraceAndStepsFollowALateBundle(t *testing.T) {
	// w takes i at step 2, adds j at step 3, and passes both on along its one live arc.
	problem := uic.Problem{Graph: uictest.Certain(t, "a>w b>c c>w w>x"), Items: pair(t, 1, 1, nil, 3)}
	allocation := uic.Allocation{"i": {"a"}, "j": {"b"}}
	trace := uictest.Must(uic.Trace(problem, allocation, 1))(t)
	if last := trace.Steps[len(trace.Steps)-1]; len(trace.Steps) != 4 || trace.Welfare != 9 || last[0].Node != "x" || len(last[0].Items) != 2 {
		t.Errorf("trace %+v", trace)
	}
	var growth []float64
	for _, step := range uictest.Must(uic.Simulate(t.Context(), problem, allocation, nil))(t).Steps {
		growth = append(growth, step.Adopters["j"].Mean)
	}
	if !reflect.DeepEqual(growth, []float64{1, 2, 3, 4}) {
		t.Errorf("adopters of j by step: %v", growth)
	}
}

func TestBadSimulationsAreExplained(t *testing.T) {
	good := uic.Problem{Graph: uictest.Certain(t, "alice>bob"), Items: pair(t, 1, 1, uic.Normal{Sigma: 1})}
	for want, c := range map[string]struct {
		problem    uic.Problem
		allocation uic.Allocation
		settings   uic.Settings
	}{
		"no Graph":     {problem: uic.Problem{Items: good.Items}},
		"no Items":     {problem: uic.Problem{Graph: good.Graph}},
		`"alice"`:      {problem: good, allocation: uic.Allocation{"i": {"alcie"}}},
		`no item "k"`:  {problem: good, allocation: uic.Allocation{"k": {"bob"}}},
		"at least 2":   {problem: good, settings: uic.Settings{Simulations: -5}},
		"memory limit": {problem: good, settings: uic.Settings{MemoryLimit: 10}},
	} {
		if _, err := uic.Simulate(t.Context(), c.problem, c.allocation, &c.settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if _, err := uic.Exact(t.Context(), good, nil); err == nil || !strings.Contains(err.Error(), "Discrete") {
		t.Errorf("exact welfare under normal noise: %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := uic.Simulate(cancelled, good, nil, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}
