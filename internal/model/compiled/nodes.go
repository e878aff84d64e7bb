package compiled

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// maxAmount keeps sums of weights or costs over any graph, and their squares, finite.
const maxAmount = 1e100

// byNode spreads numbers by name over all nodes, with 1 for those that are absent.
func (s spec) byNode(what string, named map[string]float64, valid func(float64) bool, cure string) ([]float64, error) {
	values := slices.Repeat([]float64{1}, s.Graph.Nodes())
	given := make([]bool, len(values))
	for _, name := range slices.Sorted(maps.Keys(named)) {
		v, err := s.Graph.Node(name)
		value := named[name]
		switch {
		case err != nil:
			return nil, fmt.Errorf("%ss: %w", what, err)
		case !valid(value) || math.Abs(value) > maxAmount:
			return nil, fmt.Errorf("the %s of node %q is %v; give %s", what, name, value, cure)
		case given[v] && values[v] != value:
			return nil, fmt.Errorf("node %q has two %ss, under two spellings; keep one", s.Graph.Name(v), what)
		}
		values[v] = value
		given[v] = true
	}
	return values, nil
}

// marks has a flag for each node, set for the named ones.
func (s spec) marks(what string, names []string) ([]bool, error) {
	marked := make([]bool, s.Graph.Nodes())
	for _, name := range names {
		v, err := s.Graph.Node(name)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", what, err)
		}
		marked[v] = true
	}
	return marked, nil
}

func allOnes(values []float64) bool {
	return !slices.ContainsFunc(values, func(value float64) bool { return value != 1 })
}

// weights returns each node's weight, or nil if all are 1.
func (s spec) weights() ([]float64, error) {
	if len(s.Weights) == 0 && s.Targets == nil {
		return nil, nil
	}
	notNegative := func(weight float64) bool { return weight >= 0 }
	weights, err := s.byNode("weight", s.Weights, notNegative, "a finite number, 0 or more")
	if err != nil {
		return nil, err
	}
	targets, err := s.marks("targets", s.Targets)
	if err != nil {
		return nil, err
	}
	for v, target := range targets {
		if s.Targets != nil && !target {
			weights[v] = 0
		}
	}
	if slices.Max(weights) == 0 {
		return nil, errors.New("no node has any weight, so welfare is always 0; give a target a weight above 0, or drop the targets")
	}
	if allOnes(weights) {
		return nil, nil
	}
	return weights, nil
}

// Costs holds what it costs to give each node one item. Nil means 1 for all.
type Costs []float64

// Of returns the cost of a node.
func (c Costs) Of(v int32) float64 {
	if c == nil {
		return 1
	}
	return c[v]
}

// NodeLabels returns the label of each node that has one.
func (p *Problem) NodeLabels() (map[int32]string, error) {
	labels := make(map[int32]string, len(p.spec.Labels))
	for _, name := range slices.Sorted(maps.Keys(p.spec.Labels)) {
		v, err := p.Graph.Node(name)
		if err != nil {
			return nil, fmt.Errorf("labels: %w", err)
		}
		labels[v] = p.spec.Labels[name]
	}
	return labels, nil
}

// NodeCosts returns each node's cost, or nil if all are 1.
func (p *Problem) NodeCosts() (Costs, error) {
	if len(p.spec.Costs) == 0 {
		return nil, nil
	}
	positive := func(cost float64) bool { return cost > 0 }
	costs, err := p.spec.byNode("cost", p.spec.Costs, positive, "a finite number above 0, or make it a fixed seed if it is free")
	if err != nil || allOnes(costs) {
		return nil, err
	}
	return costs, nil
}

// barred marks the nodes that may not be new seeds, or is nil if there are none.
func (s spec) barred() ([]bool, error) {
	if s.Allow == nil && len(s.Exclude) == 0 {
		return nil, nil
	}
	barred, err := s.marks("excluded seeds", s.Exclude)
	if err != nil {
		return nil, err
	}
	allowed, err := s.marks("allowed seeds", s.Allow)
	if err != nil {
		return nil, err
	}
	for v := range barred {
		barred[v] = barred[v] || s.Allow != nil && !allowed[v]
	}
	if !slices.Contains(barred, false) {
		return nil, errors.New("no node is eligible as a seed; allow more nodes or exclude fewer")
	}
	if !slices.Contains(barred, true) {
		return nil, nil
	}
	return barred, nil
}

// Ineligible names the nodes that an allocation makes new seeds although they may not be.
func (p *Problem) Ineligible(allocation map[string][]string) ([]string, error) {
	barred, err := p.spec.barred()
	if err != nil || barred == nil {
		return nil, err
	}
	seeds, err := p.Resolve(allocation)
	var names []string
	for _, seed := range seeds {
		if barred[seed.Node] && seed.Items&^p.FixedAt[seed.Node] != 0 {
			names = append(names, p.Graph.Name(seed.Node))
		}
	}
	return names, err
}
