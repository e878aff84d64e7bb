package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// headSize is how much of a file decides its format.
const headSize = 128 << 10

// format is a kind of file and the start that gives it away.
type format struct {
	name  string
	start *regexp.Regexp
	read  func(*builder) error
	// hasAttributes says that its arcs have named attributes and no columns.
	hasAttributes bool
}

func xmlStart(root string) *regexp.Regexp {
	return regexp.MustCompile(`(?s)^\s*(<[?!].*?>\s*)*<(\w+:)?` + root + `[\s>]`)
}

var formats = []format{
	{name: "edgelist", read: asTable(readEdgeList)},
	{name: "adjlist", read: asTable(readAdjacencyList)},
	{"multiline-adjlist", multilineStart, readMultiline, true},
	{name: "sif", read: asTable(readSIF)},
	{name: "matrix", read: asTable(readMatrix)},
	{name: "mtx", start: regexp.MustCompile(`(?i)^\s*%+ ?matrixmarket\s`), read: readMatrixMarket},
	{name: "metis", read: readMETIS},
	{"graphml", xmlStart("graphml"), readGraphML, true},
	{"gexf", xmlStart("gexf"), readGEXF, true},
	{
		name:  "pajek",
		start: regexp.MustCompile(`(?i)^(\s*(%|#|/\*).*\n)*(\s*\*network\s|(.*\n){0,20}\s*\*vertices\s+\d+)`),
		read:  readPajek,
	},
	{"gml", regexp.MustCompile(`(?i)^(\s*(#.*\n|[a-z]\w*\s+("[^"]*"|[\d.]+)\s)){0,30}\s*graph\s*\[`), readGML, true},
	{"json", regexp.MustCompile(`^\s*\{\s*["}]`), readNodeLink, true},
}

// unsupportedFormats have lines that could pass for arcs.
var unsupportedFormats = []struct {
	title string
	start *regexp.Regexp
}{
	{"XML other than GraphML and GEXF", regexp.MustCompile(`^\s*<\?xml`)},
	{"a JSON or Python list", regexp.MustCompile(`^\s*\[\s*[\[{(\]'"]`)},
	{"Graphviz DOT", regexp.MustCompile(`(?i)^(\s*(//|#|/\*).*\n)*\s*(strict\s+)?(di)?graph\b[^\n,;]*\s*\{\s`)},
	{"DIMACS", regexp.MustCompile(`^(c\b.*\n)*p \w+ +\d+ +\d+`)},
	{"UCINET DL", regexp.MustCompile(`(?i)^\s*dl\s+n\s*=`)},
	{"GDF or VNA", regexp.MustCompile(`(?i)^\s*(nodedef>|\*node data|\*tie data)`)},
	{"LEDA", regexp.MustCompile(`^LEDA\.GRAPH`)},
	{"LGL", regexp.MustCompile(`^(# \S+\n)+([^#\s]+( [-+.\deE]+)?\n)+((# \S+\n)+([^#\s]+( [-+.\deE]+)?\n)+){2}`)},
}

// FormatNames lists the formats that Options.Format may name.
func FormatNames() (names []string) {
	for _, f := range formats {
		names = append(names, f.name)
	}
	return names
}

func formatNamed(name string) (format, error) {
	if at := slices.Index(FormatNames(), name); at >= 0 {
		return formats[at], nil
	}
	return format{}, fmt.Errorf("the graph format %q is unknown; use one of %s", name, strings.Join(FormatNames(), ", "))
}

// CheckFormat reports whether name is empty or names a format.
func CheckFormat(name string) (err error) {
	if name != "" {
		_, err = formatNamed(name)
	}
	return err
}

func (b *builder) noteFormat(title string) { b.file.Notef("the format is %s", title) }

func (b *builder) detectFormat() (format, error) {
	if b.options.Format != "" {
		return formatNamed(b.options.Format)
	}
	anyTable := format{read: asTable(readAnyTable)}
	if b.file.Converted() {
		return anyTable, nil
	}
	head, _, complete := b.file.Peek(headSize)
	start := head[:min(len(head), headSize)]
	for _, f := range formats {
		if f.start != nil && f.start.MatchString(start) {
			return f, nil
		}
	}
	for _, f := range unsupportedFormats {
		if f.start.MatchString(start) {
			return format{}, b.file.Errorf(0, "the file looks like %s, which welmax does not read; "+
				"export an edge list, GML or GraphML, or pass --format edgelist if it is one", f.title)
		}
	}
	switch table := b.options.Table; {
	case table.Columns != nil || table.Where != nil:
		return formatNamed("edgelist")
	case b.file.HasExtension(".sif"):
		return formatNamed("sif")
	case b.file.HasExtension(".adjlist"):
		return formatNamed("adjlist")
	case table.Separator != "" || table.Header != "":
		return anyTable, nil
	}
	switch metis, alsoEdgeList := looksLikeMETIS(head, complete); {
	case !metis:
		return anyTable, nil
	case alsoEdgeList && !b.file.HasExtension(".graph") && !b.file.HasExtension(".metis"):
		return format{}, b.file.Errorf(0, "the file reads both as METIS lists of neighbours and as an edge list; "+
			"pass --format metis or --format edgelist")
	}
	return formatNamed("metis")
}
