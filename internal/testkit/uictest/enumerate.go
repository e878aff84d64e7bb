package uictest

import (
	"iter"
	"slices"
	"testing"

	"github.com/welmax/welmax/uic"
)

// Expected is the exact outcome of an allocation.
type Expected struct {
	Welfare float64
	// Variance is that of the welfare of one diffusion.
	Variance float64
	// Adopters goes by item, and Adoption, a probability, by item and node.
	Adopters map[string]float64
	Adoption map[string]map[string]float64
	// Shares and Utilities go by group. A group without weight has no utility.
	Shares, Utilities map[string]float64
}

// Enumerate runs Plain in every possible world of the whole graph and the noise,
// which must be discrete. It shares no code with uic.Exact.
func Enumerate(t testing.TB, problem uic.Problem, allocation uic.Allocation) Expected {
	t.Helper()
	p := NewPlain(problem, allocation)
	names := problem.Graph.Names()
	expected := Expected{Adopters: map[string]float64{}, Adoption: map[string]map[string]float64{}}
	for _, item := range p.items {
		expected.Adoption[item.Name] = map[string]float64{}
	}
	groups := newGroupTally(problem, p.weights)
	squares := 0.0
	for noise, noiseProbability := range product(p.noiseChoices(t)) {
		options := p.withNoise(noise)
		for live, arcsProbability := range product(p.arcChoices()) {
			probability := noiseProbability * arcsProbability
			welfare := p.diffuse(options, func(a arc) bool { return slices.Contains(live, a) })
			expected.Welfare += probability * welfare
			squares += probability * welfare * welfare
			groups.add(p, probability)
			for i, item := range p.items {
				for _, v := range p.reached {
					share := probability * float64(p.nodes[v].adopted.items>>i&1)
					expected.Adopters[item.Name] += share
					expected.Adoption[item.Name][names[v]] += share
				}
			}
		}
	}
	expected.Variance = max(0, squares-expected.Welfare*expected.Welfare)
	expected.Shares, expected.Utilities = groups.shares, groups.utilities
	return expected
}

// outcome is one of the ways in which an independent choice can go.
type outcome[T any] struct {
	value       T
	probability float64
}

// product yields every combination of one outcome for each choice, with its probability.
func product[T any](choices [][]outcome[T]) iter.Seq2[[]T, float64] {
	return func(yield func([]T, float64) bool) {
		if len(choices) == 0 {
			yield(nil, 1)
			return
		}
		for values, probability := range product(choices[:len(choices)-1]) {
			for _, o := range choices[len(choices)-1] {
				if o.probability > 0 && !yield(append(values, o.value), probability*o.probability) {
					return
				}
			}
		}
	}
}

func (p *Plain) noiseChoices(t testing.TB) [][]outcome[float64] {
	t.Helper()
	choices := make([][]outcome[float64], len(p.items))
	for i, item := range p.items {
		values, discrete := item.Noise.(uic.Discrete)
		if item.Noise == nil {
			values = uic.Discrete{0}
		} else if !discrete {
			t.Fatalf("the noise of %s is not discrete", item.Name)
		}
		for _, value := range values {
			choices[i] = append(choices[i], outcome[float64]{value, 1 / float64(len(values))})
		}
	}
	return choices
}

// arcChoices has a choice for each arc, or under linear threshold for each node.
func (p *Plain) arcChoices() [][]outcome[arc] {
	var groups [][]arc
	for _, in := range p.in {
		if p.model == uic.LinearThreshold {
			groups = append(groups, in)
		} else {
			groups = slices.AppendSeq(groups, slices.Chunk(in, 1))
		}
	}
	choices := make([][]outcome[arc], len(groups))
	for g, group := range groups {
		none := 1.0
		for _, a := range group {
			choices[g] = append(choices[g], outcome[arc]{a, a.probability})
			none -= a.probability
		}
		choices[g] = append(choices[g], outcome[arc]{arc{tail: noTail}, none})
	}
	return choices
}
