package graphfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// element is an open XML element, with what its children have told it.
type element struct {
	xml.StartElement
	line int
	text []byte
	// datum is a node's label, an edge's value or a key's default.
	datum string
}

func (e *element) attribute(name string) string {
	for _, attribute := range e.Attr {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

type graphMLKey struct{ id, name, fallback string }

type graphML struct {
	*roster
	open     []*element
	edgeKeys []graphMLKey
	// label is the id of the nodes' key for a name, and value the edges' key for a value.
	label  string
	value  graphMLKey
	graphs int
}

func readGraphML(n *network) error {
	g := &graphML{roster: newRoster(n)}
	decoder := xml.NewDecoder(n.file)
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil } // It is UTF-8 by now.
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return g.finish()
		} else if err != nil {
			return n.file.Errorf(line, "the XML is broken or truncated (%w); export or download it again", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = g.start(&element{StartElement: token, line: line})
		case xml.CharData:
			if last := len(g.open) - 1; last >= 0 && (g.open[last].Name.Local == "data" || g.open[last].Name.Local == "default") {
				g.open[last].text = append(g.open[last].text, token...)
			}
		case xml.EndElement:
			err = g.end()
		}
		if err != nil {
			return err
		}
	}
}

func (g *graphML) start(e *element) error {
	switch {
	case len(g.open) == maxDepth:
		return g.file.Errorf(e.line, "elements are nested more than %d deep, which is the limit; flatten them", maxDepth)
	case e.Name.Local == "hyperedge":
		return g.file.Errorf(e.line, "a hyperedge has no direction of influence; replace it by edges")
	case e.Name.Local == "graph" && len(g.open) <= 1:
		if g.graphs++; g.graphs > 1 {
			return g.file.Errorf(e.line, "a second graph starts here; keep one graph in a file")
		}
		var names []string
		for _, key := range g.edgeKeys {
			names = append(names, key.name)
		}
		if chosen := g.pickValueName(names); chosen != "" {
			g.value = g.edgeKeys[slices.Index(names, chosen)]
		}
	}
	g.open = append(g.open, e)
	return nil
}

func (g *graphML) end() error {
	e := g.open[len(g.open)-1]
	if g.open = g.open[:len(g.open)-1]; len(g.open) == 0 {
		return nil
	}
	parent := g.open[len(g.open)-1]
	switch key := e.attribute("key"); parent.Name.Local + "/" + e.Name.Local {
	case "key/default":
		parent.datum = string(e.text)
	case "graphml/key":
		g.addKey(e)
	case "node/data":
		if key == g.label {
			parent.datum = string(e.text)
		}
	case "edge/data":
		if key == g.value.id && key != "" {
			parent.datum = string(e.text)
		}
	case "graph/node":
		return g.list(e.line, e.attribute("id"), e.datum)
	case "graph/edge":
		return g.addEdgeElement(e, parent)
	}
	return nil
}

func (g *graphML) addKey(e *element) {
	key := graphMLKey{e.attribute("id"), cmp.Or(e.attribute("attr.name"), e.attribute("id")), e.datum}
	scope := cmp.Or(e.attribute("for"), "all")
	if scope == "edge" || scope == "all" {
		g.edgeKeys = append(g.edgeKeys, key)
	}
	if name := strings.ToLower(key.name); (scope == "node" || scope == "all") && (name == "name" || name == "label" && g.label == "") {
		g.label = key.id
	}
}

func (g *graphML) addEdgeElement(edge, graph *element) error {
	stated := cmp.Or(edge.attribute("directed"), graph.attribute("edgedefault"), "directed")
	twoWay, known := directions[strings.ToLower(stated)]
	if directed, isTruth := truths[strings.ToLower(stated)]; isTruth {
		twoWay = !directed
	} else if !known {
		return g.file.Errorf(edge.line, `the direction %.40q is unknown; write edgedefault="directed" or "undirected"`, stated)
	}
	return g.connect(edge.line, edge.attribute("source"), edge.attribute("target"), strings.TrimSpace(cmp.Or(edge.datum, g.value.fallback)), twoWay)
}

var generatedID = regexp.MustCompile(`^n\d+$`)

func (g *graphML) finish() error {
	if err := g.checkListed(); err != nil {
		return err
	}
	// Ids are the names, except for the n0, n1, … that igraph and others make up.
	if g.label != "" && !slices.ContainsFunc(g.declared, func(node uint32) bool { return !generatedID.MatchString(g.name(node)) }) {
		g.useLabels()
	}
	if g.labels == nil {
		g.file.Notef("nodes are named by their ids")
	}
	return nil
}
