package compiled

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/welmax/welmax/internal/model/diffusion"
)

// EveryGroup is the key of a floor or budget for the groups that have none of their own.
const EveryGroup = "*"

// maxGroups bounds the work of reading every group's totals after each diffusion.
const maxGroups = 10_000

// groups numbers the problem's groups, or returns nil if it has none.
func (s spec) groups(model diffusion.Model) (*diffusion.Groups, error) {
	if len(s.Groups) == 0 {
		return nil, nil
	}
	byNode, err := s.groupNames()
	if err != nil {
		return nil, err
	}
	numbers := map[string]int32{}
	for _, name := range byNode {
		numbers[name] = diffusion.Everyone
	}
	delete(numbers, "")
	if _, taken := numbers[EveryGroup]; taken {
		return nil, fmt.Errorf("a group is named %q, which stands for every group; rename it", EveryGroup)
	}
	if len(numbers) == 0 {
		return nil, errors.New("every node's group is empty; name the group of some nodes, or give no groups")
	}
	if len(numbers) > maxGroups {
		return nil, fmt.Errorf("there are %d groups, and %d is the most; check that the groups are not the nodes' own names, or merge some",
			len(numbers), maxGroups)
	}
	groups := &diffusion.Groups{Of: make([]int32, len(byNode))}
	for k, name := range slices.SortedFunc(maps.Keys(numbers), compareGroupNames) {
		numbers[name] = int32(k + 1)
		groups.List = append(groups.List, diffusion.Group{Name: name})
	}
	for v, name := range byNode {
		if name == "" {
			continue
		}
		groups.Of[v] = numbers[name]
		group := &groups.List[numbers[name]-1]
		group.Nodes++
		group.Weight += model.Weight(int32(v))
	}
	return groups, nil
}

// groupNames returns the name of each node's group, which is empty if it has none.
func (s spec) groupNames() ([]string, error) {
	byNode := make([]string, s.Graph.Nodes())
	for _, node := range slices.Sorted(maps.Keys(s.Groups)) {
		v, err := s.Graph.Node(node)
		if err != nil {
			return nil, fmt.Errorf("groups: %w", err)
		}
		group := cmp.Or(s.Groups[node], byNode[v])
		if byNode[v] != "" && byNode[v] != group {
			return nil, fmt.Errorf("node %q has two groups, under two spellings; keep one", s.Graph.Name(v))
		}
		byNode[v] = group
	}
	return byNode, nil
}

// compareGroupNames puts whole numbers first and by value, so that group 10 follows group 9.
func compareGroupNames(a, b string) int {
	x, xErr := strconv.ParseInt(a, 10, 64)
	y, yErr := strconv.ParseInt(b, 10, 64)
	switch {
	case xErr == nil && yErr == nil:
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
	case xErr == nil:
		return -1
	case yErr == nil:
		return 1
	}
	return cmp.Compare(a, b)
}

// SeedsByGroup counts the seeds of each group that are not fixed. A node counts once for each of its items.
func (p *Problem) SeedsByGroup(seeds []diffusion.Offer) []int {
	counts := make([]int, len(p.Groups.List))
	for _, seed := range seeds {
		if group := p.Groups.Of[seed.Node]; group != diffusion.Everyone {
			counts[group-1] += (seed.Items &^ p.FixedAt[seed.Node]).Size()
		}
	}
	return counts
}
