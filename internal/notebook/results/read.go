package results

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"hash"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/welmax/welmax/internal/render/tabular"
)

// Read returns what a report's HTML shows.
func Read(page []byte) (Page, error) {
	root, err := html.Parse(bytes.NewReader(page))
	if err != nil {
		return Page{}, err
	}
	r := reader{markup: sha256.New(), generated: generatedIDs(root)}
	r.read(root, scope{})
	for _, stream := range r.streams {
		r.addMarkup(string(stream))
	}
	r.page.markup = fmt.Sprintf("%x", r.markup.Sum(nil))
	return r.page, r.err
}

type reader struct {
	page   Page
	markup hash.Hash
	// generated replaces the ids of elements, which libraries of charts draw at random.
	generated *strings.Replacer
	// streams holds all that the cells printed on standard output and on standard error.
	// They are kept apart from the markup, since a cell does not fix how they interleave.
	streams [2][]byte
	cell    int
	passage strings.Builder
	err     error
}

// scope is what the enclosing elements say of a node.
type scope struct {
	isResult, printed bool
	// inNumbers is set within a table or figure, whose data hold its title and its columns' names already.
	inNumbers bool
}

var inline = strings.Fields("a abbr b code em i label mark small span strong sub sup td th u")

func (r *reader) read(node *html.Node, s scope) {
	switch {
	case node.Type == html.TextNode:
		r.passage.WriteString(node.Data)
		r.addMarkup(withoutTimings(node.Data))
		return
	case node.Data == "script" && has(node, "data-library"), node.Data == "meta" && value(node, "name") == "generator":
		return
	case streamOf(node) >= 0:
		text := withoutTimings(textOf(node))
		r.streams[streamOf(node)] = append(r.streams[streamOf(node)], text...)
		r.endPassage(s)
		r.passage.WriteString(text)
		r.endPassage(scope{isResult: s.isResult, printed: true})
		return
	case node.Type == html.ElementNode && (node.Data == "script" || node.Data == "style"):
		r.addTag(node)
		r.addMarkup(textOf(node))
		return
	}
	block := node.Namespace != "math" && !slices.Contains(inline, node.Data)
	if block {
		r.endPassage(s)
	}
	r.addTag(node)
	switch {
	case has(node, "data-varies") && holdsOnlyText(node):
	case has(node, "data-numbers"):
		r.readNumbers(node, s)
	default:
		s = r.enter(node, s)
		for child := range node.ChildNodes() {
			r.read(child, s)
		}
	}
	r.addMarkup("/")
	if block {
		r.endPassage(s)
	} else if node.Data == "td" || node.Data == "th" {
		r.passage.WriteByte(' ')
	}
}

// streamOf is 0 for what a cell printed on standard output, 1 for standard error, and otherwise -1.
func streamOf(node *html.Node) int {
	if node.Data != "pre" || len(node.Attr) != 1 || !holdsOnlyText(node) {
		return -1
	}
	return slices.Index([]string{"output stdout", "output stderr"}, value(node, "class"))
}

func (r *reader) enter(node *html.Node, s scope) scope {
	switch {
	case node.Data == "main":
		s.isResult = true
	case has(node, "data-cell"):
		r.cell, _ = strconv.Atoi(value(node, "data-cell")) // Anything else is no cell.
		s.isResult = false
	case s.inNumbers && slices.Contains([]string{"caption", "figcaption", "thead"}, node.Data):
		s.isResult = false
	case node.Data == "footer":
		r.cell = 0
	case node.Data == "pre":
		s.printed = true
	}
	return s
}

func (r *reader) endPassage(s scope) {
	kind := Text
	passages := []string{r.passage.String()}
	r.passage.Reset()
	if s.printed {
		kind = Printed
		passages = strings.Split(passages[0], "\n")
	}
	for _, passage := range passages {
		result := Result{Kind: kind, Cell: r.cell, Text: squeezed(withoutTimings(passage))}
		switch {
		case result.Text == "":
		case s.isResult:
			r.page.Results = append(r.page.Results, result)
		default:
			r.page.frame = append(r.page.frame, result)
		}
	}
}

// readNumbers reads a table or a figure from the element that carries its data.
func (r *reader) readNumbers(carrier *html.Node, s scope) {
	result := Result{Kind: Table, Cell: r.cell, Data: new(tabular.Data)}
	if err := json.Unmarshal([]byte(value(carrier, "data-numbers")), result.Data); err != nil && r.err == nil {
		r.err = fmt.Errorf("the numbers of a table or figure cannot be read: %w", err)
	}
	table, image := first(carrier, "tbody"), first(carrier, "img")
	if image != nil {
		result.Kind = Figure
		if hasTimings(result.Data) {
			r.page.Results = append(r.page.Results, result)
			return
		}
		result.image = fmt.Sprintf("%x", sha256.Sum256([]byte(value(image, "src"))))
	} else if table != nil {
		result.shown = r.takeCells(table, result.Data)
	}
	r.page.Results = append(r.page.Results, result)
	s.inNumbers = true
	for child := range carrier.ChildNodes() {
		r.read(child, s)
	}
}

// takeCells returns the text of a table's cells, and empties the table so that they are not read again as passages.
func (r *reader) takeCells(body *html.Node, data *tabular.Data) (shown [][]string) {
	for row := range body.ChildNodes() {
		var cells []string
		for cell := range row.ChildNodes() {
			if cell.Type != html.ElementNode {
				continue
			}
			text := squeezed(textOf(cell))
			timing := isTiming(data, len(shown), len(cells))
			if holdsOnlyText(cell) || timing && isBoldText(cell) {
				if !timing {
					r.addMarkup(text)
				}
				for cell.FirstChild != nil {
					cell.RemoveChild(cell.FirstChild)
				}
			}
			cells = append(cells, text)
		}
		if row.Type == html.ElementNode {
			shown = append(shown, cells)
		}
	}
	return shown
}

func (r *reader) addTag(node *html.Node) {
	r.addMarkup("<" + node.Data)
	for _, attribute := range node.Attr {
		if attribute.Key != "data-numbers" { // They are compared cell by cell.
			r.addMarkup(attribute.Key + "=" + attribute.Val)
		}
	}
}

func (r *reader) addMarkup(text string) {
	if text = squeezed(text); text != "" {
		_, _ = r.generated.WriteString(r.markup, text+"\x00") // A hash never fails.
	}
}

// generatedIDs numbers the long ids of elements.
func generatedIDs(root *html.Node) *strings.Replacer {
	const shortest, longest = 8, 64
	var pairs []string
	for node := range root.Descendants() {
		id := value(node, "id")
		isHeading := len(node.Data) == 2 && node.Data[0] == 'h'
		if len(id) >= shortest && len(id) <= longest && !isHeading {
			pairs = append(pairs, id, fmt.Sprint("#", len(pairs)))
		}
	}
	return strings.NewReplacer(pairs...)
}

func squeezed(text string) string { return strings.Join(strings.Fields(text), " ") }

func has(node *html.Node, key string) bool {
	return slices.ContainsFunc(node.Attr, func(a html.Attribute) bool { return a.Key == key })
}

func value(node *html.Node, key string) string {
	return at(node.Attr, slices.IndexFunc(node.Attr, func(a html.Attribute) bool { return a.Key == key })).Val
}

func first(node *html.Node, tag string) *html.Node {
	for inner := range node.Descendants() {
		if inner.Type == html.ElementNode && inner.Data == tag {
			return inner
		}
	}
	return nil
}

func holdsOnlyText(node *html.Node) bool {
	return node.FirstChild == node.LastChild && (node.FirstChild == nil || node.FirstChild.Type == html.TextNode)
}

// isBoldText reports whether a cell is marked as the best of its column, and holds nothing else.
func isBoldText(cell *html.Node) bool {
	inner := cell.FirstChild
	return inner == cell.LastChild && (inner.Data == "b" || inner.Data == "strong") && holdsOnlyText(inner)
}

func textOf(node *html.Node) string {
	var text strings.Builder
	for inner := range node.Descendants() {
		if inner.Type == html.TextNode {
			text.WriteString(inner.Data)
		}
	}
	return text.String()
}
