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
	name, title string
	start       *regexp.Regexp
	read        func(*network) error
}

var formats = []format{
	{"mtx", "Matrix Market", regexp.MustCompile(`(?i)^\s*%+ ?matrixmarket\s`), readMatrixMarket},
	{"graphml", "GraphML", regexp.MustCompile(`(?s)^\s*(<[?!].*?>\s*)*<(\w+:)?graphml[\s>]`), readGraphML},
	{"pajek", "Pajek", regexp.MustCompile(`(?i)^(\s*(%|#|/\*).*\n)*(\s*\*network\s|(.*\n){0,20}\s*\*vertices\s+\d+)`), readPajek},
	{"gml", "GML", regexp.MustCompile(`(?i)^(\s*(#.*\n|[a-z]\w*\s+("[^"]*"|[\d.]+)\s)){0,30}\s*graph\s*\[`), readGML},
	{"metis", "METIS", nil, readMETIS},
	{"edgelist", "an edge list", nil, readEdgeList},
}

// strangers are formats whose lines could pass for arcs.
var strangers = []format{
	{title: "XML other than GraphML, such as GEXF", start: regexp.MustCompile(`^\s*<(\?xml|gexf)`)},
	{title: "JSON", start: regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[\[{\]])`)},
	{title: "Graphviz DOT", start: regexp.MustCompile(`(?i)^(\s*(//|#).*\n)*\s*(strict\s+)?(di)?graph\b[^\n,;]*\s*\{\s`)},
	{title: "DIMACS", start: regexp.MustCompile(`^(c\b.*\n)*p \w+ +\d+ +\d+`)},
	{title: "UCINET DL", start: regexp.MustCompile(`(?i)^\s*dl\s+n\s*=`)},
	{title: "GDF or VNA", start: regexp.MustCompile(`(?i)^\s*(nodedef>|\*node data|\*tie data)`)},
}

func formatNamed(name string) (format, error) {
	if at := slices.IndexFunc(formats, func(f format) bool { return f.name == name }); at >= 0 {
		return formats[at], nil
	}
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return format{}, fmt.Errorf("the graph format %q is unknown; use one of %s", name, strings.Join(names, ", "))
}

// CheckFormat reports whether name is empty or names a format.
func CheckFormat(name string) (err error) {
	if name != "" {
		_, err = formatNamed(name)
	}
	return err
}

func (n *network) detectFormat() (format, error) {
	if n.options.Format != "" {
		return formatNamed(n.options.Format)
	}
	head, _, complete := n.file.Peek(headSize)
	matches := func(f format) bool { return f.start != nil && f.start.MatchString(head[:min(len(head), headSize)]) }
	if at := slices.IndexFunc(formats, matches); at >= 0 {
		return formats[at], nil
	}
	if at := slices.IndexFunc(strangers, matches); at >= 0 {
		return format{}, n.file.Errorf(0, "the file looks like %s, which welmax does not read; export an edge list, GML or GraphML, or pass --format edgelist if it is one", strangers[at].title)
	}
	if table := n.options.Table; table.Separator != "" || table.Header != "" || table.Columns != nil {
		return formatNamed("edgelist")
	}
	switch metis, alsoEdgeList := looksLikeMETIS(head, complete); {
	case !metis:
		return formatNamed("edgelist")
	case alsoEdgeList && !strings.Contains(n.file.Name(), ".graph") && !strings.Contains(n.file.Name(), ".metis"):
		return format{}, n.file.Errorf(0, "the file reads both as METIS lists of neighbours and as an edge list; pass --format metis or --format edgelist")
	}
	return formatNamed("metis")
}
