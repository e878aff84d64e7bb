package compiled

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// setTastes gives each node its row of the problem's tastes, and makes the catalog their envelope.
// A name that the problem lacks is left out with a warning, since a log often has more users than the network.
func (p *Problem) setTastes() error {
	table := p.spec.Tastes
	if table == nil {
		return nil
	}
	find, count, err := p.tasteOwners(table)
	if err != nil {
		return err
	}
	tasteOf := slices.Repeat([]int32{itemset.CommonTaste}, count)
	var emptied map[string]bool
	if table.ByGroup() {
		emptied = p.emptiedGroups()
	}
	var unknown []string
	for row, name := range table.Names() {
		owner, known := find(name)
		switch {
		case emptied[name]:
			// Nobody is left to have this taste.
		case !known:
			unknown = append(unknown, name)
		case tasteOf[owner] != itemset.CommonTaste:
			return fmt.Errorf("the tastes have two rows for %s %q; keep one", table.Kind(), name)
		default:
			tasteOf[owner] = int32(row)
		}
	}
	if len(unknown) == len(table.Names()) || len(unknown) > 0 && table.ByGroup() {
		hint := ""
		if table.ByGroup() {
			hint = suggest.Hint(unknown[0], slices.Values(slices.Compact(slices.Sorted(maps.Values(p.givenGroups)))))
		}
		return fmt.Errorf("the tastes name the %s %q, which the problem lacks; spell the %[1]ss as the problem does%[3]s", table.Kind(), unknown[0], hint)
	}
	var warnings []string
	if len(unknown) > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of the %d nodes that have tastes are not in the graph, such as %q, and were left out; "+
			"if they should count, spell them as the graph does", len(unknown), len(table.Names()), unknown[0]))
	}
	if table.ByGroup() {
		byGroup := tasteOf
		tasteOf = slices.Repeat([]int32{itemset.CommonTaste}, p.Graph.Nodes())
		if p.Groups != nil {
			for v, group := range p.Groups.Of {
				tasteOf[v] = byGroup[group]
			}
		}
	}
	tastes, err := itemset.NewTastes(p.Catalog, table, slices.Values(tasteOf))
	if err != nil {
		return fmt.Errorf("tastes: %w", err)
	}
	p.Tastes = &diffusion.Tastes{Tastes: tastes, Of: tasteOf, Warnings: warnings}
	p.Catalog = tastes.Envelope
	return nil
}

// tasteOwners returns a way to number the names of a table, and how many numbers there are.
func (p *Problem) tasteOwners(table *itemset.TasteTable) (find func(string) (int32, bool), count int, err error) {
	if !table.ByGroup() {
		return p.Graph.Match, p.Graph.Nodes(), nil
	}
	if len(p.givenGroups) == 0 {
		return nil, 0, errors.New("the tastes go by group, but no node has a group; give the groups (--nodes), or tastes by node")
	}
	numbers := map[string]int32{}
	if p.Groups != nil {
		for k, group := range p.Groups.List {
			numbers[group.Name] = int32(k + 1)
		}
	}
	return func(name string) (int32, bool) { return numbers[name], numbers[name] != diffusion.Everyone }, len(numbers) + 1, nil
}
