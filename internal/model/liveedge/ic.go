package liveedge

import (
	"slices"
	"sync"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/model/csr"
)

// independentCascade makes each arc live on its own, with its probability.
type independentCascade struct {
	graph     *csr.Graph
	outTables func() *outTables
	inTables  func() []poissonTable
	inDegrees func() []float32
}

// IC returns the independent cascade model on a graph. Its tables are made on
// first use, and kept with the graph.
func IC(g *csr.Graph) Model {
	return csr.Cached(g, func() *independentCascade {
		degrees := sync.OnceValue(func() []int { return distinctInDegrees(g) })
		return &independentCascade{
			graph:     g,
			outTables: sync.OnceValue(func() *outTables { return newOutTables(g) }),
			inTables:  sync.OnceValue(func() []poissonTable { return newPoissonTables(g, degrees) }),
			inDegrees: sync.OnceValue(func() []float32 { return liveInDegrees(g, degrees) }),
		}
	})
}

func (m *independentCascade) NewForward() Forward {
	return &icForward{out: m.graph.Out(), tables: m.outTables()}
}

func (m *independentCascade) NewReverse() Reverse {
	return &icReverse{graph: m.graph, in: m.graph.In(), byDegree: m.inTables()}
}

func (m *independentCascade) Subcritical() bool { return m.inDegrees() == nil }

func (m *independentCascade) InDegrees() []float32 { return m.inDegrees() }

func (m *independentCascade) Bytes() int64 { return int64(m.graph.Nodes()) * outTableBytesPerNode }

// Enumerate makes each uncertain arc a choice of its own, between dead and live.
func (m *independentCascade) Enumerate(seeds []Offer, hops int) *Enumeration {
	e := newEnumeration()
	for arc := range reachableArcs(m.graph, seeds, hops) {
		if arc.prob == 1 {
			e.addArc(arc, certain, 0)
			continue
		}
		e.addArc(arc, len(e.choices), 1)
		e.choices = append(e.choices, []float64{1 - arc.prob, arc.prob})
	}
	return e
}

// sumTolerance forgives the rounding of probabilities that add up to 1, also
// where a file holds them to six digits.
const sumTolerance = 1e-4

// inProbability adds up the probabilities of the arcs into a node.
func inProbability(g *csr.Graph, v int32) float64 {
	in := g.In()
	if in.Chance == nil {
		return float64(in.Degree(v)) * g.HeadChance(in.Degree(v))
	}
	total := 0.0
	for _, prob := range in.Chance[in.Start[v]:in.Start[v+1]] {
		total += prob
	}
	return total
}

// firstAboveOne returns a node whose incoming probabilities add up to more than 1.
func firstAboveOne(g *csr.Graph) (node int32, found bool) {
	for v := range int32(g.Nodes()) {
		if inProbability(g, v) > 1+sumTolerance {
			return v, true
		}
	}
	return 0, false
}

// distinctInDegrees lists the positive in-degrees that occur, rising.
func distinctInDegrees(g *csr.Graph) (degrees []int) {
	var occurs []bool
	start := g.In().Start
	for v := range g.Nodes() {
		degree := int(start[v+1] - start[v])
		if degree >= len(occurs) {
			occurs = memory.Extend(occurs, degree+1)
		}
		occurs[degree] = true
	}
	for degree := 1; degree < len(occurs); degree++ {
		if occurs[degree] {
			degrees = append(degrees, degree)
		}
	}
	return degrees
}

// anyAboveOne is firstAboveOne, but quicker where probabilities follow from the in-degree.
func anyAboveOne(g *csr.Graph, distinctDegrees func() []int) bool {
	if g.In().Chance == nil {
		return slices.ContainsFunc(distinctDegrees(), func(degree int) bool { return float64(degree)*g.HeadChance(degree) > 1+sumTolerance })
	}
	_, found := firstAboveOne(g)
	return found
}

func liveInDegrees(g *csr.Graph, distinctDegrees func() []int) []float32 {
	if !anyAboveOne(g, distinctDegrees) {
		return nil
	}
	degrees := make([]float32, g.Nodes())
	for v := range degrees {
		degrees[v] = float32(inProbability(g, int32(v)))
	}
	return degrees
}
