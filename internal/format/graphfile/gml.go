package graphfile

import (
	"cmp"
	"slices"
	"strings"
)

// gmlEdge waits for the end of the graph, which may still state a direction.
type gmlEdge struct {
	line                     int
	source, target, directed string
	// values holds the attributes that may be the arcs' values, as key and text.
	values [][2]string
}

type gml struct {
	*roster
	scanner  gmlScanner
	graphs   int
	directed string
	edges    []gmlEdge
	// attributes are the edges' other keys, and isValue says which could be values.
	attributes []string
	isValue    []bool
}

func readGML(n *network) error {
	g := &gml{roster: newRoster(n), scanner: gmlScanner{file: n.file}}
	if err := g.scanner.list(func(string, string) {}, g.readGraph); err != nil {
		return err
	}
	if g.directed == "" {
		n.file.Notef(`the graph has no "directed 1", which in GML means undirected`)
	}
	chosen := n.pickValueName(g.attributes)
	for _, edge := range g.edges {
		var value string
		if at := slices.IndexFunc(edge.values, func(entry [2]string) bool { return entry[0] == chosen }); at >= 0 {
			value = edge.values[at][1]
		}
		directed, known := truths[strings.ToLower(cmp.Or(edge.directed, g.directed, "0"))]
		if !known {
			return n.file.Errorf(edge.line, `"directed" is %.40q for this edge; write 0 or 1`, cmp.Or(edge.directed, g.directed))
		}
		if err := cmp.Or(n.ctx.Err(), g.connect(edge.line, edge.source, edge.target, value, !directed)); err != nil {
			return err
		}
	}
	if err := g.checkListed(); err != nil {
		return err
	}
	g.useLabels()
	return nil
}

var truths = map[string]bool{"0": false, "false": false, "1": true, "true": true}

func (g *gml) readGraph(key string) error {
	if key != "graph" {
		return g.scanner.skip(key)
	}
	if g.graphs++; g.graphs > 1 {
		return g.file.Errorf(g.scanner.line, "a second graph starts here; keep one graph in a file")
	}
	return g.scanner.list(func(key, text string) {
		if key == "directed" {
			g.directed = text
		}
	}, func(key string) error {
		switch key {
		case "node":
			return g.readNode()
		case "edge":
			return g.readEdge()
		}
		return g.scanner.skip(key)
	})
}

func (g *gml) readNode() error {
	var id, label, name string
	line := g.scanner.line
	err := g.scanner.list(func(key, text string) {
		switch key {
		case "id":
			id = text
		case "label":
			label = text
		case "name":
			name = text
		}
	}, g.scanner.skip)
	if err != nil {
		return err
	}
	return g.list(line, id, cmp.Or(label, name))
}

func (g *gml) readEdge() error {
	edge := gmlEdge{line: g.scanner.line}
	err := g.scanner.list(func(key, text string) {
		switch text = strings.Clone(text); key {
		case "source":
			edge.source = text
		case "target":
			edge.target = text
		case "directed":
			edge.directed = text
		default:
			at := slices.Index(g.attributes, key)
			if at < 0 && (len(g.attributes) < mostAttributes || valueNames.Has(key) && len(g.attributes) < 2*mostAttributes) {
				at, g.attributes, g.isValue = len(g.attributes), append(g.attributes, key), append(g.isValue, valueNames.Has(key))
			}
			if at >= 0 && g.isValue[at] {
				edge.values = append(edge.values, [2]string{g.attributes[at], text})
			}
		}
	}, g.scanner.skip)
	g.edges = append(g.edges, edge)
	return err
}
