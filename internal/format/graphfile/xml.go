package graphfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

// element is an open XML element, with what its children have told it.
type element struct {
	xml.StartElement
	parent *element
	line   int
	// text is kept only of an element without children.
	text        []byte
	hasChildren bool
	// datum is a node's label or an attribute's default.
	datum string
	// values are the attributes of a node.
	values []namedValue
}

func (e *element) attribute(name string) string {
	for _, attribute := range e.Attr {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

// path returns the names of an element's parent and itself, as in "graph/node".
func (e *element) path() string {
	if e.parent == nil {
		return e.Name.Local
	}
	return e.parent.Name.Local + "/" + e.Name.Local
}

// within returns the nearest element of a name around this one, or nil.
func (e *element) within(name string) *element {
	outer := e.parent
	for outer != nil && outer.Name.Local != name {
		outer = outer.parent
	}
	return outer
}

// boundedText ends a text that goes on too long without a tag, which the decoder would hold whole.
type boundedText struct {
	file *textfile.File
	// run counts the bytes since the last tag.
	run, maxRun int64
}

var errLongText = errors.New("a text between tags is over the limit for a line, or would pass the memory limit")

func (t *boundedText) Read(buffer []byte) (int, error) {
	if t.run > t.maxRun {
		return 0, errLongText
	}
	n, err := t.file.Read(buffer)
	t.run += int64(n)
	return n, err
}

// walkXML calls start as each element opens, and end as it closes.
func (b *builder) walkXML(start, end func(*element) error) error {
	const bytesPerTextByte = 8 // The decoder's buffer doubles, and the element has a copy.
	text := &boundedText{file: b.file, maxRun: min(textfile.MaxLine, int64(b.options.Limit)/bytesPerTextByte)}
	decoder := xml.NewDecoder(text)
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	var open *element
	for depth := 0; ; {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return b.file.Errorf(line, "the XML is broken or truncated (%w); export or download it again", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if depth == maxDepth {
				return b.file.Errorf(line, "elements are nested more than %d deep, which is the limit; flatten them",
					maxDepth)
			}
			if open != nil {
				open.hasChildren = true
			}
			open = &element{StartElement: token, parent: open, line: line}
			depth++
			text.run = 0
			err = start(open)
		case xml.CharData:
			if open != nil && !open.hasChildren {
				open.text = append(open.text, token...)
			}
		case xml.EndElement:
			err = end(open)
			open = open.parent
			depth--
		}
		if err != nil {
			return err
		}
	}
}

// isTwoWay reads the direction that an edge or its graph states.
func (b *builder) isTwoWay(line int, stated string) (bool, error) {
	if directed, isTruth := truths[strings.ToLower(stated)]; isTruth {
		return !directed, nil
	}
	twoWay, known := directions[strings.ToLower(stated)]
	if !known {
		return false, b.file.Errorf(line, `the direction %.40q is unknown; write "directed" or "undirected"`, stated)
	}
	return twoWay, nil
}

// xmlGraph is what GraphML and GEXF have in common: attributes that are declared
// under an id, perhaps with a default.
type xmlGraph struct {
	*nodeTable
	// titles gives the name of each id. Several may share one.
	titles   map[string]string
	defaults [][2]string
	// nodeTitles and nodeDefaults are the same for the attributes of nodes.
	nodeTitles   map[string]string
	nodeDefaults []namedValue
	graphs       int
}

func newXMLGraph(b *builder) *xmlGraph {
	return &xmlGraph{nodeTable: newNodeTable(b), titles: map[string]string{}, nodeTitles: map[string]string{}}
}

func (g *xmlGraph) startGraph(e *element) error {
	if e.Name.Local != "graph" || e.within("graph") != nil {
		return nil
	}
	g.graphs++
	if g.graphs > 1 {
		return g.file.Errorf(e.line, "a second graph starts here; keep one graph in a file")
	}
	return nil
}

func (g *xmlGraph) declareAttribute(id, title, fallback string) {
	g.titles[id] = title
	if strings.TrimSpace(fallback) != "" && len(g.defaults) < maxAttributes {
		g.defaults = append(g.defaults, [2]string{title, fallback})
	}
}

func (g *xmlGraph) declareNodeAttribute(id, title, fallback string) {
	g.nodeTitles[id] = title
	if strings.TrimSpace(fallback) != "" && len(g.nodeDefaults) < maxNodeAttributes {
		g.nodeDefaults = append(g.nodeDefaults, namedValue{title, fallback})
	}
}

// setOnNode gives an open node the attribute that has an id.
func (g *xmlGraph) setOnNode(node *element, id, text string) {
	if len(node.values) < maxNodeAttributes {
		node.values = append(node.values, namedValue{cmp.Or(g.nodeTitles[id], id), text})
	}
}

func (g *xmlGraph) addNode(node *element, label string) error {
	id := namedValue{"id", node.attribute("id")}
	return g.list(node.line, id.text, label, slices.Concat(node.values, []namedValue{id}, g.nodeDefaults)...)
}

// setDeclared gives the next arc the attribute that has an id.
func (g *xmlGraph) setDeclared(line int, id, text string) {
	if title, declared := g.titles[id]; declared {
		id = title
	}
	g.setAttribute(line, id, text)
}

// addEdge adds an edge whose own attributes are set, which outrank the defaults.
func (g *xmlGraph) addEdge(edge *element, direction string) error {
	twoWay, err := g.isTwoWay(edge.line, direction)
	if err != nil {
		return err
	}
	for _, entry := range g.defaults {
		g.setAttribute(edge.line, entry[0], entry[1])
	}
	return g.connect(edge.line, edge.attribute("source"), edge.attribute("target"), twoWay)
}
