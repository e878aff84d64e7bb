package csr

import (
	"cmp"
	"fmt"
	"iter"
	"sort"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/base/wholenumber"
)

// names holds the node names end to end, in the order of compareNames.
type names struct {
	start []int64
	text  []byte
	// ids finds nodes by the ids that their file gave them beside their names. It may be nil.
	ids map[string]int32
}

// compareNames puts shorter names first, which orders plain numbers by value.
func compareNames(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

func packNames(sorted []string) names {
	packed := names{start: make([]int64, 1, len(sorted)+1)}
	for _, name := range sorted {
		packed.text = append(packed.text, name...)
		packed.start = append(packed.start, int64(len(packed.text)))
	}
	return packed
}

// Name returns the name of node v.
func (g *Graph) Name(v int32) string {
	return string(g.names.text[g.names.start[v]:g.names.start[v+1]])
}

// Names yields the names in node order.
func (g *Graph) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for v := range int32(g.Nodes()) {
			if !yield(g.Name(v)) {
				return
			}
		}
	}
}

// Find returns the node of the given name.
func (g *Graph) Find(name string) (int32, bool) {
	v, found := sort.Find(g.Nodes(), func(v int) int { return compareNames(name, g.Name(int32(v))) })
	return int32(v), found
}

// Match is Find for a name that comes from another file. It also takes another
// spelling of a whole number, such as 11.0 for 11, and the id of a labelled node.
func (g *Graph) Match(name string) (int32, bool) {
	if v, found := g.Find(name); found {
		return v, true
	}
	if v, found := g.names.ids[name]; found {
		return v, true
	}
	plain, whole := wholenumber.Plain(name)
	if !whole {
		return 0, false
	}
	if v, found := g.Find(plain); found {
		return v, true
	}
	return g.Find(plain + ".0")
}

// SetIDs lets whoever made the graph give Match the id of each named node, before sharing it.
func (g *Graph) SetIDs(namesByID map[string]string) {
	g.names.ids = make(map[string]int32, len(namesByID))
	for id, name := range namesByID {
		if v, found := g.Find(name); found {
			g.names.ids[id] = v
		}
	}
}

// Node is Match with an error that suggests the nearest name.
func (g *Graph) Node(name string) (int32, error) {
	if v, found := g.Match(name); found {
		return v, nil
	}
	hint := cmp.Or(suggest.Hint(name, g.Names()), "; use the names in the graph's file")
	return 0, fmt.Errorf("the graph has no node %.80q%s", name, hint)
}
