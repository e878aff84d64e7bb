package csr

import (
	"cmp"
	"fmt"
	"iter"
	"sort"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
)

// names holds the node names end to end, in the order of compareNames.
type names struct {
	start []int64
	text  []byte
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

// Node is Find with an error that suggests the nearest name.
func (g *Graph) Node(name string) (int32, error) {
	if v, found := g.Find(name); found {
		return v, nil
	}
	hint := cmp.Or(suggest.Hint(name, g.Names()), "; use the names in the graph's file")
	return 0, fmt.Errorf("the graph has no node %q%s", name, hint)
}
