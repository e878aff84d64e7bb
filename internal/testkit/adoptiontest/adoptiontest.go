// Package adoptiontest draws logs of adoptions from known probabilities. It
// shares no code with the fit, and does not follow its model: an arc is a coin
// and a delay, and adoptions from outside do not depend on earlier ones.
package adoptiontest

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic/graph"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Network returns an undirected graph of about the given mean degree, with a
// few hubs, and one probability on every arc. Nodes are named by number.
func Network(nodes, degree int, probability float64) *graph.Graph {
	random := rand.New(rand.NewPCG(1, 1))
	var arcs []graph.Arc
	for edge := range nodes * degree / 2 {
		skewed := int(float64(nodes) * math.Pow(random.Float64(), 2))
		arcs = append(arcs, graph.Arc{From: strconv.Itoa(edge % nodes), To: strconv.Itoa(skewed)})
	}
	return must(graph.New(arcs, &graph.Options{Undirected: true, Probability: graph.Constant(probability)}))
}

// RandomNetwork returns a directed graph whose arcs have uniformly random ends and one probability.
func RandomNetwork(nodes, arcs int, probability float64) *graph.Graph {
	random := rand.New(rand.NewPCG(1, 4))
	list := make([]graph.Arc, arcs)
	for at := range list {
		list[at] = graph.Arc{From: strconv.Itoa(random.IntN(nodes)), To: strconv.Itoa(random.IntN(nodes))}
	}
	return must(graph.New(list, &graph.Options{Probability: graph.Constant(probability)}))
}

// WithUnevenSenders multiplies each sender's probabilities by a lognormal factor of mean 1.
func WithUnevenSenders(g *graph.Graph, sigma float64) *graph.Graph {
	random := rand.New(rand.NewPCG(2, 2))
	factors := map[string]float64{}
	for _, name := range g.Names() {
		factors[name] = math.Exp(sigma*random.NormFloat64() - sigma*sigma/2)
	}
	return must(g.WithArcProbabilities(func(arc graph.Arc) float64 { return min(0.9, arc.Weight*factors[arc.From]) }))
}

// World says how adoptions come about, apart from the arcs' probabilities.
type World struct {
	Items, Periods int
	// Outside is the mean number of users who find an item by themselves. Some users do so far more than others.
	Outside float64
	// Steady makes all items equally popular from the first period on, and all users
	// equally likely to find them, so that the fitted model is exactly right.
	Steady bool
	// MeanDelay is in periods, and at least 1.
	MeanDelay float64
	// SharedTaste is the share of those users who are within two arcs of one node, which differs by item.
	SharedTaste float64
	// Continuous gives exact times in place of whole periods.
	Continuous bool
}

// Log is Adoptions as a log.
func (w World) Log(truth *graph.Graph, seed uint64) *learn.AdoptionLog {
	return must(learn.NewAdoptionLog(w.Adoptions(truth, seed)))
}

// Adoptions draws every item's cascade.
func (w World) Adoptions(truth *graph.Graph, seed uint64) []learn.Adoption {
	random := rand.New(rand.NewPCG(seed, 3))
	names := truth.Names()
	out := map[string][]graph.Arc{}
	for _, name := range names {
		out[name] = truth.Out(name)
	}
	var adoptions []learn.Adoption
	for item := range w.Items {
		pending := w.outsiders(random, names, out)
		adopted := map[string]bool{}
		for len(pending) > 0 {
			next := 0
			for i, other := range pending {
				if other.Time < pending[next].Time {
					next = i
				}
			}
			adoption := pending[next]
			pending = append(pending[:next], pending[next+1:]...)
			if adopted[adoption.User] || adoption.Time >= float64(w.Periods) {
				continue
			}
			adopted[adoption.User] = true
			adoption.Item = "item " + strconv.Itoa(item)
			adoptions = append(adoptions, adoption)
			for _, arc := range out[adoption.User] {
				if random.Float64() < arc.Weight {
					pending = append(pending, learn.Adoption{User: arc.To, Time: adoption.Time + w.delay(random)})
				}
			}
		}
	}
	return adoptions
}

func (w World) outsiders(random *rand.Rand, names []string, out map[string][]graph.Arc) []learn.Adoption {
	if w.Steady {
		return w.steadyOutsiders(random, names)
	}
	centre := names[random.IntN(len(names))]
	release := float64(w.Periods) / 2 * random.Float64()
	outsiders := make([]learn.Adoption, 1+int(w.Outside*random.ExpFloat64()))
	for i := range outsiders {
		user := names[len(names)-1-int(float64(len(names))*math.Pow(random.Float64(), 1.5))]
		if random.Float64() < w.SharedTaste {
			user = centre
			for range 1 + random.IntN(2) {
				if arcs := out[user]; len(arcs) > 0 {
					user = arcs[random.IntN(len(arcs))].To
				}
			}
		}
		time := release + (float64(w.Periods)-release)*random.Float64()
		if !w.Continuous {
			time = math.Floor(time)
		}
		outsiders[i] = learn.Adoption{User: user, Time: time}
	}
	return outsiders
}

// steadyOutsiders draws a Poisson process.
func (w World) steadyOutsiders(random *rand.Rand, names []string) (outsiders []learn.Adoption) {
	meanGap := float64(w.Periods) / w.Outside
	for time := meanGap * random.ExpFloat64(); time < float64(w.Periods); time += meanGap * random.ExpFloat64() {
		outsider := learn.Adoption{User: names[random.IntN(len(names))], Time: time}
		if !w.Continuous {
			outsider.Time = math.Floor(time)
		}
		outsiders = append(outsiders, outsider)
	}
	return outsiders
}

func (w World) delay(random *rand.Rand) float64 {
	if w.Continuous {
		return w.MeanDelay * random.ExpFloat64()
	}
	periods := 1.0
	for random.Float64() >= 1/w.MeanDelay {
		periods++
	}
	return periods
}
