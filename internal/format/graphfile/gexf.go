package graphfile

import "cmp"

type gexf struct {
	*xmlGraph
	// timed says that some part of the graph holds only for a time.
	timed bool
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
		b.file.Warnf("the graph changes over time, and was read with every edge that it ever has and its first " +
			"values; export one moment of it if that is wrong")
	}
	if err := g.checkListed(); err != nil {
		return err
	}
	g.useLabels()
	return nil
}

func (g *gexf) end(e *element) error {
	g.timed = g.timed || cmp.Or(e.attribute("start"), e.attribute("end"), e.attribute("timestamp")) != ""
	switch e.path() {
	case "attribute/default":
		e.parent.datum = string(e.text)
	case "attributes/attribute":
		if e.parent.attribute("class") == "edge" {
			g.declareAttribute(e.attribute("id"), cmp.Or(e.attribute("title"), e.attribute("id")), e.datum)
		}
	case "attvalues/attvalue":
		if e.within("edge") != nil {
			g.setDeclared(e.line, cmp.Or(e.attribute("for"), e.attribute("id")), e.attribute("value"))
		}
	case "nodes/node":
		return g.list(e.line, e.attribute("id"), e.attribute("label"))
	case "edges/edge":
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
