// Package compiled turns a uic.Problem, in names, into numbers. It is the one
// place that reads a problem's fields and validates them.
package compiled

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// EveryItem is the key of a budget, sum or floor for the items that have none of their own.
const EveryItem = "*"

// spec has the fields of uic.Problem, which documents them.
type spec struct {
	Graph        *csr.Graph
	Items        *itemset.Catalog
	Budgets      map[string]int
	Fixed        map[string][]string
	Adopted      map[string][]string
	Floors       map[string]float64
	Model        string
	Hops         int
	Weights      map[string]float64
	Targets      []string
	Groups       map[string]string
	Tastes       *itemset.TasteTable
	Allow        []string
	Exclude      []string
	Costs        map[string]float64
	Spend        float64
	SpendByItem  map[string]float64
	Objective    string
	GroupFloors  map[string]float64
	GroupBudgets map[string]int
	Labels       map[string]string
}

// specOf copies a uic.Problem, a type that this package lies beneath and cannot
// name. It goes by the problem's own fields, so one that spec lacks fails every
// call rather than being ignored.
func specOf(problem any) (spec, error) {
	var s spec
	from := reflect.ValueOf(problem)
	for field, value := range from.Fields() {
		to := reflect.ValueOf(&s).Elem().FieldByName(field.Name)
		if !to.IsValid() || !value.CanConvert(to.Type()) {
			return s, fmt.Errorf("package compiled does not know the problem's field %s; add it to spec", field.Name)
		}
		to.Set(value.Convert(to.Type()))
	}
	return s, nil
}

// Problem is what a diffusion needs of a uic.Problem. NewLimits gives the rest.
type Problem struct {
	diffusion.Model
	// Fixed holds the seeds that are already placed, in node order, and FixedAt the same by node.
	Fixed   []diffusion.Offer
	FixedAt map[int32]itemset.Set

	spec spec
	// givenGroups is the problem's Groups, which unlike the spec's still has the earlier adopters.
	givenGroups map[string]string
}

// New compiles a uic.Problem.
func New(problem any) (*Problem, error) {
	s, err := specOf(problem)
	switch {
	case err != nil:
		return nil, err
	case s.Graph.Nodes() == 0:
		return nil, errors.New("the problem has no Graph; set one from datasets.Graph or graph.New")
	case s.Items.Len() == 0:
		return nil, errors.New("the problem has no Items; set them from datasets.Items or uic.NewItems")
	}
	if err := CheckDiffusion(s.Model, s.Hops); err != nil {
		return nil, err
	}
	givenGroups := s.Groups
	adopted, err := s.laterWave()
	if err != nil {
		return nil, err
	}
	p := &Problem{Model: diffusion.Model{Graph: s.Graph, Catalog: s.Items, Hops: s.Hops, Adopted: adopted}, spec: s, givenGroups: givenGroups}
	p.Live, err = s.liveEdges()
	if err != nil {
		return nil, err
	}
	p.Weights, err = s.weights()
	if err == nil {
		p.Weights, err = p.withoutAdopters(p.Weights)
	}
	if err != nil {
		return nil, err
	}
	p.Groups, err = s.groups(p.Model)
	if err != nil {
		return nil, err
	}
	if err := p.setTastes(); err != nil {
		return nil, err
	}
	p.Fixed, err = p.Resolve(s.Fixed)
	if err != nil {
		return nil, err
	}
	p.FixedAt = map[int32]itemset.Set{}
	for _, seed := range p.Fixed {
		p.FixedAt[seed.Node] = seed.Items
	}
	return p, nil
}

// CheckDiffusion checks the settings of a diffusion that need no graph.
func CheckDiffusion(model string, hops int) error {
	switch {
	case model != "" && model != "ic" && model != "lt":
		return fmt.Errorf("there is no diffusion model %q; give ic (independent cascade) or lt (linear threshold)", model)
	case hops < 0:
		return fmt.Errorf("hops is %d; give 1 or more, or 0 for no limit", hops)
	}
	return nil
}

func (s spec) liveEdges() (liveedge.Model, error) {
	if s.Model == "lt" {
		return liveedge.LT(s.Graph)
	}
	return liveedge.IC(s.Graph), nil
}

// FixedNodes returns the fixed seeds of one item.
func (p *Problem) FixedNodes(item int) []int32 {
	var nodes []int32
	for _, seed := range p.Fixed {
		if seed.Items.Has(item) {
			nodes = append(nodes, seed.Node)
		}
	}
	return nodes
}

// NewSeeds lists by item the nodes of an allocation that are not fixed seeds of it.
func (p *Problem) NewSeeds(allocation map[string][]string) ([][]int32, error) {
	seeds, err := p.Resolve(allocation)
	if err != nil {
		return nil, err
	}
	byItem := make([][]int32, p.Catalog.Len())
	for _, seed := range seeds {
		for item := range (seed.Items &^ p.FixedAt[seed.Node]).Items() {
			byItem[item] = append(byItem[item], seed.Node)
		}
	}
	return byItem, nil
}
