package graphfile

import (
	"cmp"
	"slices"
	"strings"
)

type gml struct {
	*nodeTable
	scanner  gmlScanner
	graphs   int
	directed string
	// stated lists the rows whose edges state a direction of their own. The
	// graph's may still follow.
	stated map[int64]bool
}

func readGML(b *builder) error {
	b.noteFormat("GML")
	g := &gml{nodeTable: newNodeTable(b), scanner: gmlScanner{file: b.file}, stated: map[int64]bool{}}
	if err := g.scanner.list(func(string, string) {}, g.readGraph); err != nil {
		return err
	}
	if g.directed == "" {
		b.file.Notef(`the graph has no "directed 1", which in GML means undirected`)
	}
	directed, err := g.isDirected(0, cmp.Or(g.directed, "0"))
	if err != nil {
		return err
	}
	if !directed {
		for row := range b.rows {
			if !g.stated[row] {
				b.twoWay = append(b.twoWay, row)
			}
		}
		slices.Sort(b.twoWay)
	}
	if err := g.checkListed(); err != nil {
		return err
	}
	g.useLabels()
	return nil
}

func (g *gml) isDirected(line int, text string) (bool, error) {
	directed, known := truths[strings.ToLower(text)]
	if !known {
		return false, g.file.Errorf(line, `"directed" is %.40q; write 0 or 1`, text)
	}
	return directed, nil
}

var truths = map[string]bool{"0": false, "false": false, "1": true, "true": true}

func (g *gml) readGraph(key string) error {
	if key != "graph" {
		return g.scanner.skip(key)
	}
	g.graphs++
	if g.graphs > 1 {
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
	var values []namedValue
	line := g.scanner.line
	err := g.scanner.list(func(key, text string) {
		if len(values) < maxNodeAttributes {
			values = append(values, namedValue{key, text})
		}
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
	return g.list(line, id, cmp.Or(label, name), values...)
}

func (g *gml) readEdge() error {
	var source, target, stated string
	line := g.scanner.line
	err := g.scanner.list(func(key, text string) {
		switch key {
		case "source":
			source = text
		case "target":
			target = text
		case "directed":
			stated = text
		default:
			g.setAttribute(line, key, text)
		}
	}, g.scanner.skip)
	if err != nil {
		return err
	}
	directed, err := g.isDirected(line, cmp.Or(stated, "1"))
	if err != nil {
		return err
	}
	if stated != "" {
		g.stated[g.rows] = true
	}
	return g.connect(line, source, target, !directed)
}
