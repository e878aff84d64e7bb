package itemfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/logrows"
	"github.com/welmax/welmax/internal/model/csr"
)

// isBareList reports whether a table lists nodes and no items.
func (s *seeds) isBareList(table *delimited.Reader) bool {
	if s.problem.Items == nil {
		return table.Width == 1
	}
	items := s.problem.Items.Names()
	namesItem := func(row delimited.Row) bool { return slices.Contains(items, row.Field(1)) }
	if slices.ContainsFunc(table.Sample, namesItem) {
		return false
	}
	// With two columns, the second is a misspelt item unless something shows otherwise.
	last := delimited.Row{Fields: []string{""}}
	if len(table.Sample) > 0 {
		last = table.Sample[len(table.Sample)-1]
	}
	return table.Width != 2 || isIndexed(table) || s.isNode(last.Field(1)) || s.isNode(strings.Join(last.Fields, " "))
}

// findOtherColumns gives a table of adopters its layout, if its header names the nodes and something
// other than items. A column that holds items plays that role under any name.
func (s *seeds) findOtherColumns(l *layout.Layout, p delimited.Preview) bool {
	isItem := func(cell string) bool {
		return s.problem.Items != nil && slices.Contains(s.problem.Items.Names(), cell)
	}
	isHeader := func(fields []string) bool {
		return len(fields) > 1 && nodeColumn.In(fields) && !slices.ContainsFunc(fields, s.isNode) && !slices.ContainsFunc(fields, isItem)
	}
	findItems := func(l *layout.Layout) []int { return l.First(func(c layout.Column) bool { return c.Most(isItem) }) }
	found := layout.Detect(p, layout.Schema{
		IsHeader: isHeader, IsData: alwaysData,
		Roles: []layout.Role{{Name: "node", Names: nodeColumn}, {Name: "item", Find: findItems}},
	})
	// Between blanks, a title or a name of two words would pass for two columns.
	if s.unnamedItem == "" || !isHeader(found.Header) || p.Separator() == delimited.Blanks {
		return false
	}
	*l = found
	return true
}

// findMark returns the column that says which rows are of adopters, or Absent. It warns of another column of yes and no.
func (s *seeds) findMark(l *layout.Layout) int {
	if s.unnamedItem == "" || l.Unnamed {
		return layout.Absent
	}
	if marks := logrows.FindMark(l); marks != nil {
		l.Notef("only the rows with yes in %s count", l.Title(marks...))
		return marks[0]
	}
	if flags := l.First(func(c layout.Column) bool { return c.IsFlag() && c.Distinct() > 1 }); flags != nil {
		l.Warnf("every row counts, though %s says yes or no; name it adopted to count only the rows with yes, or remove it", l.Title(flags...))
	}
	return layout.Absent
}

// isIndexed reports whether a table starts with the header of pandas' or R's row numbers.
func isIndexed(table *delimited.Reader) bool {
	return len(table.Sample) > 0 && len(table.Sample[0].Fields) == 2 && table.Sample[0].Fields[0] == ""
}

func (s *seeds) isNode(name string) bool {
	if s.problem.Graph == nil {
		return false
	}
	_, found := (*csr.Graph)(s.problem.Graph).Match(s.nodeName(name))
	return found
}

// onlyItem returns the item that a bare list of nodes is for.
func (s *seeds) onlyItem() (string, error) {
	if s.unnamedItem != "" {
		return s.unnamedItem, nil
	}
	if s.problem.Items == nil || len(s.problem.Items.Names()) != 1 {
		return "", s.file.Errorf(0, "the file lists nodes without items, which needs a problem of one item; "+
			"give JSON with an \"allocation\", or a table with the header node,item")
	}
	return s.problem.Items.Names()[0], nil
}

// readList reads a Python or JSON list of nodes.
func (s *seeds) readList(text string) error {
	item, err := s.onlyItem()
	if err != nil {
		return err
	}
	nodes, isList := delimited.ParseList(strings.TrimSpace(text))
	if !isList {
		return s.file.Errorf(0, `the file is not a list of nodes; write one such as ["100", "474"]`)
	}
	for _, node := range nodes {
		if err := s.add(func() int { return 0 }, node.Text, item); err != nil {
			return err
		}
	}
	return nil
}

// readBareList reads one node from each line, or several from a single line.
func (s *seeds) readBareList(table *delimited.Reader) error {
	item, err := s.onlyItem()
	if err != nil {
		return err
	}
	first, headed := s.settleBareList(table)
	title := s.countTitleRows(table.Sample)
	start := layout.At(table.Preview, max(title, 0), headed || title >= 0 && table.Options.Header == "")
	if err := start.Begin(table); err != nil {
		return err
	}
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		if len(row.Fields) > first+1 && len(table.Sample) > 1 {
			return table.Errorf(row.Line, "the row has several fields; "+
				"list one node a line, or start a table with the header node,item")
		}
		for column := first; column < len(row.Fields); column++ {
			if s.lacksNode(table, row, column) {
				table.SkipRow(row.Line, delimited.Lacking("a node"))
			} else if err := s.add(func() int { return row.Line }, s.nodeName(row.Fields[column]), item); err != nil {
				return err
			}
		}
	}
	return table.Finish()
}

// countTitleRows returns the position of a header such as node above which no node stands, or −1.
func (s *seeds) countTitleRows(rows []delimited.Row) int {
	const maxTitleRows = 20
	for at, row := range rows[:min(len(rows), maxTitleRows)] {
		if s.problem.Graph == nil || slices.ContainsFunc(row.Fields, s.isNode) {
			break
		} else if len(row.Fields) == 1 && nodeColumn.Has(row.Fields[0]) {
			return at
		}
	}
	return -1
}

// settleBareList settles the separator. It returns the column of the first node, and whether there is a header.
func (s *seeds) settleBareList(table *delimited.Reader) (first int, headed bool) {
	if isIndexed(table) {
		return 1, true
	}
	separator := table.Separator()
	table.KeepLinesWhole() // Names may hold spaces and commas.
	if slices.ContainsFunc(table.Marked(), func(row delimited.Row) bool { return s.isNode(row.Fields[0]) }) {
		table.Keep()
	}
	if len(table.Sample) == 0 {
		return 0, false
	}
	if last := table.Sample[len(table.Sample)-1]; !s.isNode(last.Fields[0]) &&
		(s.problem.Graph != nil || separator != delimited.Blanks) {
		table.Separate(separator)
	}
	if len(table.Sample) < 2 {
		return 0, table.Named
	}
	// pandas heads a column without a name with 0, and R with x.
	name := table.Sample[0].Fields[0]
	unnamed := (name == "0" || name == "x") && s.problem.Graph != nil
	detected := (nodeColumn.Has(name) || unnamed) && !s.isNode(name)
	return 0, table.Options.Header == delimited.HeaderYes || table.Options.Header == "" && detected
}
