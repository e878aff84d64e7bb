package itemfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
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
	start := layout.At(table.Preview, 0, headed)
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
