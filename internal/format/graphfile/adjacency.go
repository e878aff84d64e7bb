package graphfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/model/csr"
)

// writtenByNetworkX looks for the time that NetworkX puts above an adjacency list.
func writtenByNetworkX(table delimited.Preview) bool {
	return slices.ContainsFunc(leadingComments(table), func(line string) bool { return strings.HasPrefix(line, "# GMT ") })
}

// isAdjacencyList reports whether rows of different lengths each start with a
// node of their own, as no edge list's do. In a whole file, all neighbours must too.
func isAdjacencyList(table delimited.Preview) bool {
	if writtenByNetworkX(table) {
		return true
	}
	sources := map[string]bool{}
	widths := map[int]bool{}
	wide := 0
	for _, row := range table.Sample {
		source := strings.TrimSuffix(row.Fields[0], ":")
		if sources[source] || row.Attributes != "" {
			return false
		}
		sources[source] = true
		widths[len(row.Fields)] = true
		if len(row.Fields) > 2 {
			wide++
		}
	}
	if len(widths) < 2 || wide == 0 || NamesEnds(table.Sample[0].Fields) {
		return false
	}
	if !table.Complete {
		return len(widths) > 3
	}
	return delimited.All(table.Sample, func(row delimited.Row) bool {
		return delimited.All(row.Fields[1:], func(name string) bool { return sources[name] })
	})
}

// readAdjacencyList reads a node and then its out-neighbours from each row.
func readAdjacencyList(b *builder, table *delimited.Reader) error {
	b.noteFormat("an adjacency list: a node and then its targets on each line")
	if err := readLists(b, table, 1); err != nil {
		return err
	}
	if !writtenByNetworkX(table.Preview) || b.trustsNames() {
		return nil
	}
	lines := len(b.declared)
	b.checks = append(b.checks, func(g *csr.Graph) {
		if g.Nodes() != lines {
			b.file.Warnf("NetworkX writes one line for each node, but there are %d lines and %d nodes; "+
				"if names hold the separator, write the file with another one, such as a tab", lines, g.Nodes())
		}
	})
	return nil
}

// readSIF reads Cytoscape's rows of a node, a relation and targets.
func readSIF(b *builder, table *delimited.Reader) error {
	b.noteFormat("SIF, whose relations were all read as arcs")
	return readLists(b, table, 2)
}

func readLists(b *builder, table *delimited.Reader, firstTarget int) error {
	if line, err := table.SeparateLists(); err != nil {
		return table.Errorf(line, "%w", err)
	}
	start := layout.At(table.Preview, 0, table.Options.Header == delimited.HeaderYes && len(table.Sample) > 0)
	if err := start.Begin(table); err != nil {
		return err
	}
	colons := delimited.All(table.Sample, func(row delimited.Row) bool { return strings.HasSuffix(row.Fields[0], ":") })
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		if colons {
			row.Fields[0] = strings.TrimSuffix(row.Fields[0], ":")
		}
		if row.Attributes != "" {
			return table.Errorf(row.Line, "the row ends in attributes, which an adjacency list cannot have; "+
				"pass --format edgelist")
		}
		if err := b.addList(table, row, firstTarget); err != nil {
			return err
		}
	}
	return table.Finish()
}

func (b *builder) addList(table *delimited.Reader, row delimited.Row, firstTarget int) error {
	if table.IsMissing(row, 0) {
		table.SkipRow(row.Line, delimited.Lacking("a node"))
		return nil
	}
	source := b.node(row.Fields[0])
	lacking := false
	for column := firstTarget; column < len(row.Fields); column++ {
		if table.IsMissing(row, column) {
			lacking = lacking || row.Fields[column] != ""
		} else if err := b.add(row.Line, source, b.node(row.Fields[column]), false); err != nil {
			return err
		}
	}
	if lacking {
		table.SkipValue(row.Line)
	}
	return b.declare(source)
}

var (
	// multilineStart needs NetworkX's remark, or a target of one word, to tell the
	// first two lines from the counts and the first arc of an edge list.
	multilineStart = regexp.MustCompile(`^(#.*\n)*# GMT .*\n(#.*\n)*(.+\W0\n)*.+\W[1-9]\d*\n.+\W\{.*\}\n|` +
		`^(#.*\n)*(\S+[ \t,;|]0\n)*\S+[ \t,;|][1-9]\d*\n[^\s,;|]+[ \t,;|]\{.*\}\n`)
	networkXRemarks = regexp.MustCompile(`^(#.*\n)*?# GMT .*\n`)
	multilineNode   = regexp.MustCompile(`^(.+)[ \t,;|](\d+)$`)
	multilineArc    = regexp.MustCompile(`^(.+?)(?:[ \t,;|](\{.*\}))?$`)
)

// readMultiline reads NetworkX's other adjacency list: a line with a node and its
// number of targets, and then one line for each, with its attributes.
func readMultiline(b *builder) error {
	b.noteFormat("a multiline adjacency list")
	head, _, _ := b.file.Peek(1)
	for range strings.Count(networkXRemarks.FindString(head), "\n") {
		b.file.Line()
	}
	var source uint32
	var pending int64
	for line, number := b.file.Line(); number > 0; line, number = b.file.Line() {
		line = strings.TrimSpace(line)
		var err error
		switch {
		case line == "", line == "#", strings.HasPrefix(line, "# "):
		case pending > 0:
			pending--
			parts := multilineArc.FindStringSubmatch(line)
			if err = b.setDictionary(number, parts[2]); err == nil {
				err = b.add(number, source, b.node(parts[1]), false)
			}
		default:
			parts := multilineNode.FindStringSubmatch(line)
			if parts == nil {
				return b.file.Errorf(number, "the line must give a node and its number of targets; "+
					"correct it, or pass another --format")
			}
			source = b.node(parts[1])
			pending = count(parts[2])
			err = b.declare(source)
		}
		if err != nil {
			return err
		}
	}
	if pending > 0 {
		return b.file.Errorf(0, "the last node lacks %d of its targets; check that the file is complete", pending)
	}
	return nil
}
