package graphfile

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/base/wholenumber"
)

// maxDepth limits the nesting of GML lists, XML elements and JSON values.
const maxDepth = 64

const timedWarning = "the graph changes over time, and was read with every edge that it ever has and its first " +
	"values; export one moment of it if that is wrong"

// nodeTable serves formats that list nodes apart from arcs, by an id and perhaps a label.
type nodeTable struct {
	*builder
	// listed holds each listed node's label, or "".
	listed map[uint32]string
	// unlisted holds the first line of each node that only arcs have named so far.
	unlisted map[uint32]int
}

func newNodeTable(b *builder) *nodeTable { return &nodeTable{b, map[uint32]string{}, map[uint32]int{}} }

func (t *nodeTable) list(line int, id, label string, attributes ...namedValue) error {
	if id == "" {
		return t.file.Errorf(line, "the node has no id; give it one")
	}
	node := t.node(id)
	if old, repeated := t.listed[node]; repeated && old != label {
		return t.file.Errorf(line, "two nodes have the id %.40q; give each its own", id)
	}
	t.listed[node] = strings.Clone(label)
	t.nameBytes += int64(len(id) + len(label))
	delete(t.unlisted, node)
	t.describe(attributes)
	return t.declare(node)
}

// connect adds an arc between ids. Its values, if it has any, are set first.
func (t *nodeTable) connect(line int, source, target string, twoWay bool) error {
	if source == "" || target == "" {
		return t.file.Errorf(line, "the edge lacks its source or its target; complete or remove it")
	}
	ends := [...]uint32{t.node(source), t.node(target)}
	for _, node := range ends {
		if _, listed := t.listed[node]; !listed {
			t.unlisted[node] = cmp.Or(t.unlisted[node], line)
		}
	}
	return t.add(line, ends[0], ends[1], twoWay)
}

// resolveUnlisted leads arcs to the listed node that they spell in another way.
// NetworkX writes 11.0 in an edge for the node 11 if its table had floats, and
// D3's links may give a label for an id.
func (t *nodeTable) resolveUnlisted() {
	spelt := map[string][]uint32{}
	for node, label := range t.listed {
		plain, _ := wholenumber.Plain(cmp.Or(label, t.name(node)))
		spelt[plain] = append(spelt[plain], node)
	}
	meant := map[uint32]uint32{}
	for node := range t.unlisted {
		if plain, _ := wholenumber.Plain(t.name(node)); len(spelt[plain]) == 1 {
			meant[node] = spelt[plain][0]
			delete(t.unlisted, node)
		}
	}
	for _, arc := range t.arcs() {
		for _, end := range []*uint32{&arc.From, &arc.To} {
			if node, respelt := meant[*end]; respelt {
				*end = node
				t.noteNumber(node)
			}
		}
	}
}

// checkListed ends the list of nodes. It refuses an arc to a node that the file's list of nodes lacks.
func (t *nodeTable) checkListed() error {
	t.noteNodeAttributes()
	if len(t.unlisted) > 0 && !t.options.Table.ExactNames {
		t.resolveUnlisted()
	}
	if len(t.unlisted) == 0 || len(t.listed) == 0 {
		return nil
	}
	first := slices.MinFunc(slices.Collect(maps.Keys(t.unlisted)), func(a, b uint32) int {
		return cmp.Or(t.unlisted[a]-t.unlisted[b], cmp.Compare(a, b))
	})
	hint := suggest.Hint(t.name(first), func(yield func(string) bool) {
		for _, node := range t.declared {
			if node >= firstNamed && !yield(t.name(node)) {
				return
			}
		}
	})
	return t.file.Errorf(t.unlisted[first], "the edge names the node %.40q, which the file does not list%s",
		t.name(first), cmp.Or(hint, "; list it, or remove the edge"))
}

// useLabels names the nodes by their labels, unless that would merge some.
func (t *nodeTable) useLabels() {
	taken := make(map[string]bool, len(t.listed))
	labelled := false
	labels := make(map[uint32]string, len(t.listed))
	for _, node := range t.declared {
		if _, repeated := labels[node]; repeated {
			continue
		}
		name := cmp.Or(t.listed[node], t.name(node))
		if taken[name] {
			t.file.Warnf("two nodes have the label %.40q, so all nodes are named by their ids; "+
				"make the labels differ to use them", name)
			return
		}
		taken[name] = true
		labels[node] = name
		labelled = labelled || name != t.name(node)
	}
	if labelled {
		t.labels = labels
		t.file.Notef("nodes are named by their labels")
	}
}
