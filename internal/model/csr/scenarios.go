package csr

import "context"

// Scenario is another plausible set of probabilities for a graph's arcs.
type Scenario struct {
	Name string
	// Build returns the graph with them. Each is a copy, so callers make one at a time.
	Build func(context.Context) (*Graph, error)
}

// Scenarios lists half and double the graph's probabilities, their mean on every arc,
// and 1/in-degree. It leaves out the rule that the graph has already.
func (g *Graph) Scenarios() []Scenario {
	scenarios := []Scenario{
		{"half", func(ctx context.Context) (*Graph, error) { return g.Scaled(ctx, 0.5) }},
		{"double", func(ctx context.Context) (*Graph, error) { return g.Scaled(ctx, 2) }},
	}
	if g.rule.Kind != constant {
		scenarios = append(scenarios, Scenario{"constant", func(ctx context.Context) (*Graph, error) {
			return g.WithProbability(ctx, rule{constant, min(1, g.MeanChance())}.String())
		}})
	}
	if g.rule.Kind != WeightedCascade {
		scenarios = append(scenarios, Scenario{"1/in-degree", func(ctx context.Context) (*Graph, error) {
			return g.WithProbability(ctx, WeightedCascade)
		}})
	}
	return scenarios
}
