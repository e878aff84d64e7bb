package hazard

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/welmax/welmax/internal/model/csr"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// tinyLog has ties, items that one user adopts, and users who adopt nothing.
func tinyLog(t *testing.T, random *rand.Rand, nodes, periods, items int) Cascades {
	var builder csr.Builder
	for v := range nodes {
		builder.Node(strconv.Itoa(v))
	}
	for range 3 * nodes {
		builder.Arc(random.Int32N(int32(nodes)), random.Int32N(int32(nodes)))
	}
	log := Cascades{Graph: must(builder.Build(t.Context(), csr.Options{})), Periods: periods, Span: 1 + random.IntN(3)}
	for range items {
		var c Cascade
		for _, user := range random.Perm(nodes - 1)[:1+random.IntN(nodes-2)] {
			c.Users = append(c.Users, int32(user))
			c.Periods = append(c.Periods, uint16(random.IntN(periods)))
		}
		slices.Sort(c.Periods)
		log.Items = append(log.Items, c)
	}
	return log
}

// plainLoss follows the model's definition, for every user and period.
func plainLoss(log Cascades, c Cascade, m *Model) (loss float64) {
	delay := func(lag int) float64 {
		pool := int(math.Log2(float64(lag)))
		width := 0
		for other := 1; other < log.Periods; other++ {
			if int(math.Log2(float64(other))) == pool {
				width++
			}
		}
		total := 0.0
		for _, weight := range m.Delays {
			total += weight
		}
		return m.Delays[pool] / total / float64(width)
	}
	adopted := map[int32]int{}
	for at, user := range c.Users {
		adopted[user] = int(c.Periods[at])
	}
	out := log.Graph.Out()
	for v := range int32(log.Graph.Nodes()) {
		own, adopts := adopted[v]
		for period := int(c.Periods[0]) + 1; period < log.Periods && (!adopts || period <= own); period++ {
			earlier, hazard := 0.0, 0.0
			for _, u := range c.Users {
				if adopted[u] >= period {
					continue
				}
				earlier++
				if offset := slices.Index(out.Of(u), v); offset >= 0 {
					hazard += m.Rate(uint32(int(out.Start[u])+offset)) * delay(period-adopted[u])
				}
			}
			hazard += m.Level * m.Frailty[v] * m.Activity[period/log.Span] * math.Pow(earlier, m.Gamma)
			if adopts && period == own {
				loss -= math.Log(1 - math.Exp(-hazard))
			} else {
				loss += hazard
			}
		}
	}
	return loss
}

func randomFactors(random *rand.Rand, count int) []float64 {
	factors := make([]float64, count)
	for i := range factors {
		factors[i] = 0.05 + random.ExpFloat64()
	}
	normalise(factors)
	return factors
}

func TestLossesAgreeWithThePlainDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		log := tinyLog(t, random, 4+random.IntN(6), 2+random.IntN(18), 4)
		m := &Model{
			Level: math.Pow(10, -4*random.Float64()), Gamma: 1.25 * random.Float64(), Scale: random.Float64(),
			Frailty: randomFactors(random, log.Graph.Nodes()), Activity: randomFactors(random, log.Periods),
			Delays: randomFactors(random, poolOf(log.Periods-1)+1),
		}
		if trial%2 == 0 {
			m.Rates = randomFactors(random, len(log.Graph.Out().Other))
		}
		for item, got := range must(Prepare(t.Context(), log)).Losses(m) {
			if want := plainLoss(log, log.Items[item], m); !(math.Abs(got-want) < 1e-9*(1+want)) {
				t.Fatalf("trial %d, item %d: the loss is %v, want %v", trial, item, got, want)
			}
		}
	}
}

// plainObjective is the log posterior of the logarithms, given the factors of ByUser.
func plainObjective(log Cascades, f *fitter) (total float64) {
	m := *f.model
	prior := func(factors []float64, shape float64) {
		for _, x := range factors {
			total += shape * (math.Log(x) - x)
		}
	}
	if f.arcs != nil {
		m.Rates = make([]float64, len(m.Rates))
		f.arcs.setRates(&m)
		prior(f.arcs.sender, f.UserShape)
		prior(f.arcs.receiver, f.UserShape)
		prior(f.arcs.own, f.ArcShape)
	}
	prior(m.Frailty, weakShape)
	prior(m.Activity, weakShape)
	prior(m.Delays, weakShape)
	for _, c := range log.Items {
		total -= plainLoss(log, c, &m)
	}
	return total
}

func TestEMEndsWhereNoParameterCanRaiseThePlainPosterior(t *testing.T) {
	for _, spec := range []Spec{{Kind: Background}, {Kind: Constant}, {Kind: InDegree}, {ByUser, 2, 0}, {ByUser, 0.5, 0.5}} {
		log := tinyLog(t, rand.New(rand.NewPCG(2, 2)), 8, 9, 30)
		f := newFitter(must(Prepare(t.Context(), log)), spec, nil)
		for range 3000 {
			f.expect()
			f.updateBackground()
			f.updateInfluence()
		}
		m := f.model
		parameters := []*float64{&m.Level}
		groups := [][]float64{m.Frailty, m.Activity}
		if spec.Kind == Constant || spec.Kind == ByUser {
			parameters = append(parameters, &m.Scale)
			groups = append(groups, m.Delays)
		}
		if f.arcs != nil {
			groups = append(groups, f.arcs.sender, f.arcs.receiver)
		}
		if spec.ArcShape > 0 {
			groups = append(groups, f.arcs.own)
		}
		if m.Gamma < maxGamma {
			parameters = append(parameters, &m.Gamma)
		}
		for _, group := range groups {
			for i := range group {
				parameters = append(parameters, &group[i])
			}
		}
		best := plainObjective(log, f)
		for i, parameter := range parameters {
			fitted := *parameter
			for _, factor := range []float64{0.99, 1.01} {
				*parameter = fitted * factor
				if gain := plainObjective(log, f) - best; !(gain < 1e-7) {
					t.Errorf("%+v: parameter %d at %v times %v gains %v", spec, i, factor, fitted, gain)
				}
			}
			*parameter = fitted
		}
	}
}

func TestTheEStepsLikelihoodIsTheScoredOne(t *testing.T) {
	data := must(Prepare(t.Context(), tinyLog(t, rand.New(rand.NewPCG(3, 3)), 9, 12, 40)))
	for _, spec := range []Spec{{Kind: Background}, {Kind: Constant}, {ByUser, 1, 1}} {
		f := newFitter(data, spec, nil)
		f.expect()
		f.updateBackground()
		f.updateInfluence()
		difference := f.expect()
		for _, loss := range data.Losses(f.model) {
			difference += loss
		}
		if !(math.Abs(difference) < 1e-9) {
			t.Errorf("%+v: they differ by %v", spec, difference)
		}
	}
}
