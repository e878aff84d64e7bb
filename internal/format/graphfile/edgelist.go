package graphfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/render/tabular"
)

// edgeList reads one arc from each row.
type edgeList struct {
	*network
	table *delimited.Reader
	// header holds the columns' names, if the file has any.
	header []string
	// The columns. The last two may be absent.
	source, target, value, direction int
	// width is the number of fields in every row of a file without a header.
	width int
	// bipartite says that the two columns number different nodes.
	bipartite bool
	// numbered says that every node must be a plain number.
	numbered bool
	// own says that Write made the file.
	own bool
	// attribute is the key of the value in NetworkX dictionaries.
	attribute string
}

func readEdgeList(n *network) error {
	options := n.options.Table
	head, _, _ := n.file.Peek(1)
	own := strings.HasPrefix(head, ownMark+"\n")
	if own {
		options.Header, options.Separator = delimited.HeaderYes, "tab"
	}
	table, err := delimited.New(n.file, options)
	if err != nil {
		return err
	}
	table.KeepRepeats = own
	e := &edgeList{network: n, table: table, own: own}
	e.readPreamble()
	e.keepHashtags()
	counts, err := e.readLayout()
	if err != nil {
		return err
	}
	if err := e.readRows(); err != nil {
		return err
	}
	return e.settleCounts(counts)
}

func (e *edgeList) readRows() error {
	if !e.table.Complete {
		if err := e.readPlainRows(); err != nil {
			return err
		}
	}
	for row, ok := e.table.Next(); ok; row, ok = e.table.Next() {
		if err := e.addRow(row); err != nil {
			return err
		}
	}
	return e.table.Finish()
}

var (
	konectKind   = regexp.MustCompile(`^%\s*(sym|asym|bip)\b`)
	konectCounts = regexp.MustCompile(`^%\s*(\d+)\s+(\d+)\s+(\d+)\s*$`)
	snapCounts   = regexp.MustCompile(`(?i)\bnodes:\s*(\d+)\W+edges:\s*(\d+)`)
	snapKind     = regexp.MustCompile(`(?i)^\W*(un)?directed(\s+(graph|network)\b|\W*$)`)
)

func leadingComments(table *delimited.Reader) []string {
	lines := slices.Clone(table.Preamble)
	for _, row := range table.Marked() {
		if len(table.Sample) > 0 && row.Line < table.Sample[0].Line {
			lines = append(lines, strings.Join(row.Fields, " "))
		}
	}
	return lines
}

// readPreamble finds the statements of SNAP and KONECT in the leading comments.
func (e *edgeList) readPreamble() {
	var konect, stated bool
	for _, line := range leadingComments(e.table) {
		if kind := konectKind.FindStringSubmatch(line); kind != nil && !stated {
			konect, stated, e.undirected, e.bipartite = true, true, kind[1] != "asym", kind[1] == "bip"
		} else if kind := snapKind.FindStringSubmatch(line); kind != nil && !stated {
			stated, e.undirected = true, kind[1] != ""
		}
		if counts := snapCounts.FindStringSubmatch(line); counts != nil {
			e.statedNodes, e.statedArcs = count(counts[1]), count(counts[2])
		} else if counts := konectCounts.FindStringSubmatch(line); counts != nil && konect {
			if e.statedArcs, e.statedNodes = count(counts[1]), count(counts[2]); e.bipartite {
				e.statedNodes += count(counts[3])
			}
		}
	}
	if e.bipartite {
		e.file.Notef("the file is bipartite and numbers each side from 1, so its nodes are named L1, L2, … and R1, R2, …")
	}
}

// count reads digits. Too many of them give a number past every limit.
func count(digits string) int64 {
	number, _ := strconv.ParseInt(digits, 10, 62) // On overflow it is the largest.
	return number
}

// keepHashtags reads lines that start with # or % as rows when targets do so too.
func (e *edgeList) keepHashtags() {
	marked := func(row delimited.Row) bool {
		return strings.IndexAny(row.Field(1), "#%") == 0 && len(row.Field(1)) > 1
	}
	if slices.ContainsFunc(e.table.Sample, marked) || slices.ContainsFunc(e.table.Marked(), marked) {
		e.table.Keep()
	}
}

func (e *edgeList) addRow(row delimited.Row) error {
	// Rows of numbers that were added by hand may have spaces for tabs.
	if len(row.Fields) < e.width && e.table.Separator() == '\t' {
		if fields := strings.Fields(strings.Join(row.Fields, " ")); len(fields) == e.width && delimited.All(fields, delimited.IsNumber) {
			row.Fields = fields
		}
	}
	if err := e.checkRow(row); err != nil {
		return err
	}
	value, err := e.rowValue(row)
	if err != nil {
		return err
	}
	from, to := row.Fields[e.source], row.Fields[e.target]
	if e.own {
		from, to = tabular.Unescape(from), tabular.Unescape(to)
	} else if e.bipartite {
		from, to = "L"+from, "R"+to
	}
	twoWay, known := directions[strings.ToLower(row.Field(e.direction))]
	if !known {
		return e.file.Errorf(row.Line, "the type %.40q is neither Directed nor Undirected; correct it, or pass --columns to leave the type out", row.Field(e.direction))
	}
	source, target := e.node(from), e.node(to)
	if e.numbered && source|target >= firstNamed {
		return e.file.Errorf(row.Line, "an entry starts with the numbers of its row and column, not %.40q and %.40q; correct it, or pass --format edgelist", from, to)
	}
	return e.addEdge(row.Line, source, target, value, twoWay)
}

// directions says which of Gephi's edge types run both ways.
var directions = map[string]bool{"": false, "directed": false, "undirected": true, "mutual": true}

func (e *edgeList) checkRow(row delimited.Row) error {
	if row.Field(e.source) == "" || row.Field(e.target) == "" {
		return e.file.Errorf(row.Line, "an arc needs two nodes, and the row is %.60q; complete or remove it, or pass --separator or --format",
			strings.Join(row.Fields, string(rune(e.table.Separator()))))
	}
	if e.header != nil {
		return e.table.CheckWidth(row, e.header)
	}
	if len(row.Fields) != e.width && e.table.Options.Columns == nil {
		return e.file.Errorf(row.Line, "the row has %d fields where others have %d; list one arc a row and quote names that hold the separator, or pass --separator, --columns or --format",
			len(row.Fields), e.width)
	}
	return nil
}

func (e *edgeList) rowValue(row delimited.Row) (float64, error) {
	field := row.Field(e.value)
	if e.attribute != "" {
		field = attribute(row.Attributes, e.attribute)
	}
	if field == "" || !e.usesValues() {
		return unvalued, nil
	}
	return e.table.Number(row.Line, field)
}

// doubtFirstRow warns if a row of words that was read as an arc touches no other.
func (e *edgeList) doubtFirstRow(row delimited.Row) {
	ends := []string{row.Field(e.source), row.Field(e.target)}
	if e.table.Options.Header != "" || delimited.All(ends, delimited.IsWhole) || len(e.table.Sample) < 2 {
		return
	}
	e.checks = append(e.checks, func(g *csr.Graph) {
		touches := func(name string) bool {
			v, _ := g.Find(name)
			other := func(u int32) bool { return !slices.Contains(ends, g.Name(u)) }
			return slices.ContainsFunc(g.In().Of(v), other) || slices.ContainsFunc(g.Out().Of(v), other)
		}
		if !e.bipartite && !slices.ContainsFunc(ends, touches) {
			e.file.Warnf("line %d was read as an arc, but %.40q and %.40q occur nowhere else and could be a header; pass --header yes or --header no", row.Line, ends[0], ends[1])
		}
	})
}
