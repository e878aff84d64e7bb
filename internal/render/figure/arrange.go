package figure

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	// A small graph can afford several random starts, and shows every tangle.
	maxStarts, nodesOverAllStarts = 20, 200
	// The temperature, which is the furthest that a node moves, falls by the factor cooling in each round.
	rounds, cooling = 250, 0.975
	// softening keeps the repulsion between coinciding nodes finite.
	softening = 1e-4
	// From denseNodes on, gravity is at its strongest and springs are at their weakest.
	denseNodes = 100
)

// Arrange places so many nodes, the same way every time, by the forces of
// Fruchterman and Reingold. Unlike gonum's layouts it keeps the many separate
// parts of a neighbourhood together, with a pull towards the middle.
func Arrange(nodes int, links []Link) []vg.Point {
	var pairs [][2]int
	for _, link := range links {
		if pair := [2]int{min(link.From, link.To), max(link.From, link.To)}; !slices.Contains(pairs, pair) {
			pairs = append(pairs, pair)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	var best []complex128
	minEnergy := math.Inf(1)
	for range min(maxStarts, 1+nodesOverAllStarts/nodes) {
		at := make([]complex128, nodes)
		for v := range at {
			at[v] = complex(random.NormFloat64(), random.NormFloat64()) * complex(math.Sqrt(float64(nodes))/2, 0)
		}
		energy := anneal(at, pairs)
		if energy < minEnergy {
			best = at
			minEnergy = energy
		}
	}
	return normalise(best)
}

// anneal moves the nodes as the system cools, and returns the energy that is left.
func anneal(at []complex128, pairs [][2]int) (energy float64) {
	// Many nodes need stronger gravity and longer links to fill the picture evenly.
	density := min(1, float64(len(at))/denseNodes)
	gravityX := 0.08 + 0.4*density
	gravityY := 0.2 + 0.6*density
	spring := 1 - 0.72*density
	force := make([]complex128, len(at))
	for round := range rounds {
		energy = 0
		for v, place := range at {
			force[v] = -complex(gravityX*real(place), gravityY*imag(place))
			energy -= real(force[v]*cmplx.Conj(place)) / 2
			for u, other := range at[:v] {
				gap := place - other
				square := real(gap)*real(gap) + imag(gap)*imag(gap) + softening
				push := complex(real(gap)/square, imag(gap)/square)
				force[v] += push
				force[u] -= push
				if round == rounds-1 {
					energy -= math.Log(square) / 2
				}
			}
		}
		for _, pair := range pairs {
			gap := at[pair[0]] - at[pair[1]]
			pull := gap * complex(spring*cmplx.Abs(gap), 0)
			force[pair[0]] -= pull
			force[pair[1]] += pull
			energy += spring * math.Pow(cmplx.Abs(gap), 3) / 3
		}
		temperature := math.Sqrt(float64(len(at))) / 4 * math.Pow(cooling, float64(round))
		for v := range at {
			at[v] += force[v] * complex(min(1, temperature/cmplx.Abs(force[v])), 0)
		}
	}
	return energy
}

// normalise turns the long axis of a drawing horizontal, with the first node on the
// left, and scales it to fill the unit square's width. It is no higher than wide.
func normalise(at []complex128) []vg.Point {
	var centre, moment complex128
	for _, place := range at {
		centre += place / complex(float64(len(at)), 0)
	}
	for _, place := range at {
		moment += (place - centre) * (place - centre)
	}
	turn := cmplx.Rect(1, -cmplx.Phase(moment)/2)
	if real((at[0]-centre)*turn) > 0 {
		turn = -turn
	}
	xs, ys := make([]float64, len(at)), make([]float64, len(at))
	for v, place := range at {
		xs[v], ys[v] = real(place*turn), imag(place*turn)
	}
	left, foot := slices.Min(xs), slices.Min(ys)
	span := max(slices.Max(xs)-left, slices.Max(ys)-foot, 1e-9)
	points := make([]vg.Point, len(at))
	for v := range points {
		points[v] = vg.Point{X: vg.Length((xs[v] - left) / span), Y: vg.Length((ys[v] - foot) / span)}
	}
	return points
}
