package compiled

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// laterWave turns a problem with earlier adopters into an ordinary one on the residual
// graph, in which those people have no arcs, no group and no right to be seeds. It
// returns what each of them holds, which is the empty set where that is not known.
//
// An earlier wave has shown only that the arcs from its adopters to the other nodes are
// not live. Under the independent cascade that says nothing of other arcs. Under linear
// threshold it makes a node's other in-arcs likelier, as its one live arc is not among those.
func (s *spec) laterWave() (holdings map[int32]itemset.Set, err error) {
	holdings, err = s.holdings()
	if err != nil || len(holdings) == 0 {
		return nil, err
	}
	if len(holdings) == s.Graph.Nodes() {
		return nil, errors.New("every node has adopted already, so nobody is left to reach; list only the people whom the earlier wave reached")
	}
	if s.Model == "lt" {
		// The residual graph could hide probabilities that add up to more than 1.
		if _, err := liveedge.LT(s.Graph); err != nil {
			return nil, err
		}
	}
	removed := make([]bool, s.Graph.Nodes())
	s.Exclude = slices.Clone(s.Exclude)
	for _, v := range slices.Sorted(maps.Keys(holdings)) {
		removed[v] = true
		s.Exclude = append(s.Exclude, s.Graph.Name(v))
	}
	s.Groups = maps.Clone(s.Groups)
	maps.DeleteFunc(s.Groups, func(node, _ string) bool {
		v, err := s.Graph.Node(node)
		return err == nil && removed[v]
	})
	s.Graph, err = s.Graph.Residual(removed, s.Model == "lt")
	return holdings, err
}

// emptiedGroups returns the names of the groups whose members have all adopted already.
func (p *Problem) emptiedGroups() map[string]bool {
	if len(p.Adopted) == 0 {
		return nil
	}
	emptied := map[string]bool{}
	for _, name := range p.givenGroups {
		emptied[name] = true
	}
	delete(emptied, "")
	for _, name := range p.spec.Groups {
		delete(emptied, name)
	}
	return emptied
}

func (s *spec) holdings() (map[int32]itemset.Set, error) {
	holdings := map[int32]itemset.Set{}
	for _, name := range slices.Sorted(maps.Keys(s.Adopted)) {
		var held itemset.Set
		if name != EveryItem {
			item, err := s.Items.Index(name)
			if err != nil {
				return nil, fmt.Errorf("earlier adopters: %w", err)
			}
			held = itemset.Only(item)
		}
		for _, node := range s.Adopted[name] {
			v, err := s.Graph.Node(node)
			if err != nil {
				return nil, fmt.Errorf("earlier adopters: %w", err)
			}
			holdings[v] |= held
		}
	}
	return holdings, nil
}

// withoutAdopters gives the earlier adopters the weight 0, so that no sample is spent on them.
func (p *Problem) withoutAdopters(weights []float64) ([]float64, error) {
	if len(p.Adopted) == 0 {
		return weights, nil
	}
	if weights == nil {
		weights = slices.Repeat([]float64{1}, p.Graph.Nodes())
	}
	for v := range p.Adopted {
		weights[v] = 0
	}
	if slices.Max(weights) == 0 {
		return nil, errors.New("every node whose welfare counts has adopted already, so a further wave can add none; widen the targets")
	}
	return weights, nil
}

// WaveWarnings says where the rule for earlier adopters understates a wave's welfare,
// and whether it ignores any of the fixed seeds or those of the allocations.
func (p *Problem) WaveWarnings(allocations ...map[string][]string) (warnings []string) {
	if len(p.Adopted) == 0 {
		return nil
	}
	if count := p.mayAddAnItem(); count > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of the earlier adopters could still add an item to what they hold and pass it on, "+
			"which a later wave leaves out, so its welfare is understated; to count them for one item, plan for that item alone "+
			"and list only its own adopters", count))
	}
	if p.remembersRefusals() {
		warnings = append(warnings, "some items are taken in a bundle by people who would refuse them alone, and a later wave forgets "+
			"the offers that were refused before, so its welfare is understated; give people who still have such an offer as fixed seeds of it")
	}
	var ignored []string
	for _, allocation := range append([]map[string][]string{p.spec.Fixed}, allocations...) {
		for _, node := range slices.Concat(slices.Collect(maps.Values(allocation))...) {
			if v, err := p.Graph.Node(node); err == nil && p.HasAdopted(v) {
				ignored = append(ignored, p.Graph.Name(v))
			}
		}
	}
	slices.Sort(ignored)
	if ignored = slices.Compact(ignored); len(ignored) > 0 {
		warnings = append(warnings, fmt.Sprintf("seeds that have adopted already were left out, as they add nothing (%d, such as %q); "+
			"drop them from the seeds", len(ignored), ignored[0]))
	}
	return warnings
}

// mayAddAnItem counts the earlier adopters who hold, or may hold, a part of a bundle that they could prefer.
func (p *Problem) mayAddAnItem() (count int) {
	if p.Catalog.Pure() {
		return 0
	}
	mayGrow := map[itemset.Set]bool{}
	for _, held := range p.Adopted {
		if _, known := mayGrow[held]; !known {
			utility, _ := p.Catalog.Utility(held)
			mayGrow[held] = slices.ContainsFunc(p.Catalog.Options(), func(option itemset.Option) bool {
				return option.Set.Size() > max(held.Size(), 1) && held.Within(option.Set) && (option.Utility >= utility || p.Catalog.Noisy())
			})
		}
		if mayGrow[held] {
			count++
		}
	}
	return count
}

// remembersRefusals reports whether someone who remains usually refuses an item alone, and usually takes a bundle with it.
func (p *Problem) remembersRefusals() bool {
	if p.Tastes == nil {
		return p.takesWithRefused(func(option itemset.Option) itemset.Option { return option })
	}
	if p.Catalog.Pure() {
		return false
	}
	for v, taste := range p.Tastes.Of {
		own := func(option itemset.Option) itemset.Option { return p.Tastes.Value(taste, option) }
		if !p.HasAdopted(int32(v)) && p.takesWithRefused(own) {
			return true
		}
	}
	return false
}

// takesWithRefused is remembersRefusals for one way to value the options.
func (p *Problem) takesWithRefused(value func(itemset.Option) itemset.Option) bool {
	for _, option := range p.Catalog.Options() {
		if option.Set.Size() < 2 || value(option).Utility < 0 {
			continue
		}
		for item := range option.Set.Items() {
			if value(itemset.Option{Set: itemset.Only(item), Utility: p.Catalog.Items()[item].Utility}).Utility < 0 {
				return true
			}
		}
	}
	return false
}
