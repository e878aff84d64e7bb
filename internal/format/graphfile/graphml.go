package graphfile

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/csr"
)

type graphML struct {
	*xmlGraph
	// labelKey is the id of the nodes' key for a name.
	labelKey string
	// drawn says that labels come from yEd's drawings of the nodes.
	drawn bool
}

func readGraphML(b *builder) error {
	b.noteFormat("GraphML")
	g := &graphML{xmlGraph: newXMLGraph(b)}
	if err := b.walkXML(g.start, g.end); err != nil {
		return err
	}
	return g.finish()
}

func (g *graphML) start(e *element) error {
	if e.Name.Local == "hyperedge" {
		return g.file.Errorf(e.line, "a hyperedge has no direction of influence; replace it by edges")
	}
	return g.startGraph(e)
}

func (g *graphML) end(e *element) error {
	switch key := e.attribute("key"); e.path() {
	case "key/default":
		e.parent.datum = string(e.text)
	case "graphml/key":
		g.addKey(e)
	case "node/data":
		if key == g.labelKey && key != "" {
			e.parent.datum = string(e.text)
		}
		if !e.hasChildren {
			g.setOnNode(e.parent, key, string(e.text))
		}
	case "edge/data":
		if !e.hasChildren {
			g.setDeclared(e.line, key, string(e.text))
		}
	case "graph/node":
		return g.addNode(e, e.datum)
	case "graph/edge":
		return g.addEdge(e, cmp.Or(e.attribute("directed"), e.parent.attribute("edgedefault")))
	}
	if node := e.within("node"); e.Name.Local == "NodeLabel" && node != nil && g.labelKey == "" &&
		!g.options.Table.ExactNames {
		node.datum = cmp.Or(node.datum, strings.TrimSpace(string(e.text)))
		g.drawn = true
	}
	return nil
}

func (g *graphML) addKey(e *element) {
	id := e.attribute("id")
	title := cmp.Or(e.attribute("attr.name"), id)
	scope := cmp.Or(e.attribute("for"), "all")
	if scope == "edge" || scope == "all" {
		g.declareAttribute(id, title, e.datum)
	} else if _, declared := g.titles[id]; !declared {
		g.declareAttribute(id, title, "") // Cytoscape gives edges the keys of nodes.
	}
	if scope != "node" && scope != "all" {
		return
	}
	g.declareNodeAttribute(id, title, e.datum)
	if name := strings.ToLower(title); name == "name" || name == "label" && g.labelKey == "" {
		g.labelKey = id
	}
}

var generatedID = regexp.MustCompile(`^n\d+(::n\d+)*$`)

func (g *graphML) finish() error {
	if err := g.checkListed(); err != nil {
		return err
	}
	// Ids are the names, except for the n0, n1, … that igraph and others make up.
	generated := delimited.All(g.declared, func(node uint32) bool { return generatedID.MatchString(g.name(node)) })
	if generated {
		g.useLabels()
	}
	if g.labels == nil {
		g.file.Notef("nodes are named by their ids")
	} else if g.drawn {
		// Allocations saved by earlier releases name such nodes by their ids.
		labels := make(map[string]string, len(g.labels))
		for node, label := range g.labels {
			labels[g.names[node-firstNamed]] = label
		}
		g.checks = append(g.checks, func(graph *csr.Graph) { graph.SetIDs(labels) })
	}
	return nil
}
