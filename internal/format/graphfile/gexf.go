package graphfile

import (
	"cmp"
	"encoding/xml"
	"slices"
)

// gexfTimes are the XML attributes that limit a part of the graph in time, in all versions up to 1.3.
var gexfTimes = []string{"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}

type gexf struct {
	*xmlGraph
	// timed says that some part of the graph holds only for a time.
	timed bool
	// kinds are the relations that edges belong to.
	kinds []string
}

// readGEXF reads Gephi's format, in which edges are undirected and weigh 1 by default.
func readGEXF(b *builder) error {
	b.noteFormat("GEXF")
	b.weightsDefaultToOne = true
	g := &gexf{xmlGraph: newXMLGraph(b)}
	if err := b.walkXML(g.startGraph, g.end); err != nil {
		return err
	}
	if g.timed {
		b.file.Warnf(timedWarning)
	}
	if len(g.kinds) > 1 {
		b.file.Warnf("edges of several kinds (%.200q) were read as one network; export one kind if that is wrong", g.kinds)
	}
	if err := g.checkListed(); err != nil {
		return err
	}
	g.useLabels()
	return nil
}

func (g *gexf) end(e *element) error {
	g.timed = g.timed || slices.ContainsFunc(e.Attr, func(a xml.Attr) bool {
		return a.Value != "" && slices.Contains(gexfTimes, a.Name.Local)
	})
	switch e.path() {
	case "attribute/default":
		e.parent.datum = string(e.text)
	case "attributes/attribute":
		if id := e.attribute("id"); e.parent.attribute("class") == "edge" {
			g.declareAttribute(id, cmp.Or(e.attribute("title"), id), e.datum)
		} else {
			g.declareNodeAttribute(id, cmp.Or(e.attribute("title"), id), e.datum)
		}
	case "attvalues/attvalue":
		if id := cmp.Or(e.attribute("for"), e.attribute("id")); e.within("edge") != nil {
			g.setDeclared(e.line, id, e.attribute("value"))
		} else if node := e.within("node"); node != nil {
			g.setOnNode(node, id, e.attribute("value"))
		}
	case "nodes/node":
		if label := e.attribute("label"); label != "" {
			e.values = append(e.values, namedValue{"label", label})
		}
		return g.addNode(e, e.attribute("label"))
	case "edges/edge":
		if kind := e.attribute("kind"); !slices.Contains(g.kinds, kind) && len(g.kinds) < maxAttributes {
			g.kinds = append(g.kinds, kind)
		}
		if weight := e.attribute("weight"); weight != "" {
			g.setAttribute(e.line, "weight", weight)
		}
		direction := e.attribute("type")
		if graph := e.within("graph"); graph != nil {
			direction = cmp.Or(direction, graph.attribute("defaultedgetype"))
		}
		return g.addEdge(e, cmp.Or(direction, "undirected"))
	}
	return nil
}
