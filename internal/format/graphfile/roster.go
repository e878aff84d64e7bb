package graphfile

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
)

// maxDepth limits the nesting of GML lists and XML elements.
const maxDepth = 64

// roster serves formats that list nodes apart from arcs, by an id and perhaps a label.
type roster struct {
	*network
	// listed holds each listed node's label, or "".
	listed map[uint32]string
	// unlisted holds the first line of each node that only arcs have named so far.
	unlisted map[uint32]int
}

func newRoster(n *network) *roster { return &roster{n, map[uint32]string{}, map[uint32]int{}} }

func (r *roster) list(line int, id, label string) error {
	if id == "" {
		return r.file.Errorf(line, "the node has no id; give it one")
	}
	node := r.node(id)
	if old, repeated := r.listed[node]; repeated && old != label {
		return r.file.Errorf(line, "two nodes have the id %.40q; give each its own", id)
	}
	r.listed[node], r.declared = strings.Clone(label), append(r.declared, node)
	delete(r.unlisted, node)
	return nil
}

// connect adds an arc between ids.
func (r *roster) connect(line int, source, target, value string, twoWay bool) error {
	if source == "" || target == "" {
		return r.file.Errorf(line, "the edge lacks its source or its target; complete or remove it")
	}
	ends := [...]uint32{r.node(source), r.node(target)}
	for _, node := range ends {
		if _, listed := r.listed[node]; !listed {
			r.unlisted[node] = cmp.Or(r.unlisted[node], line)
		}
	}
	return r.addText(line, ends[0], ends[1], value, twoWay)
}

// checkListed refuses an arc to a node that the file's list of nodes lacks.
func (r *roster) checkListed() error {
	if len(r.unlisted) == 0 || len(r.listed) == 0 {
		return nil
	}
	first := slices.MinFunc(slices.Collect(maps.Keys(r.unlisted)), func(a, b uint32) int {
		return cmp.Or(r.unlisted[a]-r.unlisted[b], cmp.Compare(a, b))
	})
	hint := suggest.Hint(r.name(first), func(yield func(string) bool) {
		for _, node := range r.declared {
			if node >= firstNamed && !yield(r.name(node)) {
				return
			}
		}
	})
	return r.file.Errorf(r.unlisted[first], "the edge names the node %.40q, which the file does not list%s", r.name(first), cmp.Or(hint, "; list it, or remove the edge"))
}

// useLabels names the nodes by their labels, unless that would merge some.
func (r *roster) useLabels() {
	taken, labelled := make(map[string]bool, len(r.listed)), false
	labels := make(map[uint32]string, len(r.listed))
	for _, node := range r.declared {
		if _, repeated := labels[node]; repeated {
			continue
		}
		name := cmp.Or(r.listed[node], r.name(node))
		if taken[name] {
			r.file.Warnf("two nodes have the label %.40q, so all nodes are named by their ids; make the labels differ to use them", name)
			return
		}
		taken[name], labels[node], labelled = true, name, labelled || r.listed[node] != ""
	}
	if labelled {
		r.labels = labels
		r.file.Notef("nodes are named by their labels")
	}
}
