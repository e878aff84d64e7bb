package nodefile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/model/csr"
)

// ReadList reads nodes that stand one on each line, all on one line, or in the
// column node of a table. The result is never nil. The graph may be nil, which
// leaves the names unchecked.
func ReadList(table *delimited.Reader, graph *csr.Graph) ([]string, error) {
	r := reader{Reader: table, graph: graph}
	if slices.ContainsFunc(r.Marked(), func(row delimited.Row) bool { return r.has(row.Fields[0]) }) {
		r.Keep()
	}
	l := DetectList(r.Preview, r.has)
	if err := l.Begin(table); err != nil {
		return nil, err
	}
	nodes := []string{}
	listed := map[string]bool{}
	repeats := 0
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		fields, err := r.listedIn(row, l.Of(nodeRole), l.Header != nil || l.Chosen(nodeRole))
		if err != nil {
			return nil, err
		}
		for _, field := range fields {
			name, err := r.node(row.Line, field)
			if err == nil {
				err = r.CheckRows(row.Line, len(nodes)+repeats+1, bytesPerNode)
			}
			switch {
			case err != nil:
				return nil, err
			case listed[name]:
				repeats++
			default:
				listed[name] = true
				nodes = append(nodes, name)
			}
		}
	}
	if repeats > 0 {
		r.Warnf("nodes that were listed again count once (%d)", repeats)
	}
	if len(nodes) == 0 {
		r.Warnf("the file lists no nodes")
	}
	return nodes, r.Finish()
}

// DetectList finds the layout of a list of nodes. It is a pure function, given one that knows the nodes.
func DetectList(p delimited.Preview, isNode func(string) bool) layout.Layout {
	l := layout.Detect(p, layout.Schema{
		IsHeader: func(fields []string) bool {
			column := nodeColumn.Find(fields)
			return column != layout.Absent && !isNode(fields[column]) && (len(fields) > 1 || !isNode(p.Sample[0].Fields[0]))
		},
		// A first name that is no node is likelier misspelt than a header, unless it follows pandas' index.
		IsData: func(fields []string) bool { return fields[0] != "" },
		Forms:  []string{nodeRole},
		Roles:  []layout.Role{{Name: nodeRole, Names: nodeColumn, Positional: true}},
	})
	unused := l.Free(func(c layout.Column) bool { return !l.Filters(c.Position) })
	if len(unused) > 0 && !l.Unnamed && !l.Chosen(nodeRole) && unused[0] < len(l.Header) {
		l.Warnf("every row counts, whatever its other columns say (%s); keep only the rows that you mean", titles(&l, unused))
	}
	return l
}

// listedIn returns the names in a row.
func (r reader) listedIn(row delimited.Row, column int, inColumn bool) ([]string, error) {
	if r.skipsTotal(row, column) {
		return nil, nil
	}
	// In a single column, a space or a comma that looked like a separator may be part of a name.
	for _, separator := range []string{r.SeparatorText(), r.SeparatorText() + " "} {
		if whole := strings.Join(row.Fields, separator); len(r.Header) <= 1 && r.has(whole) {
			return []string{whole}, nil
		}
	}
	if len(r.Header) == 1 && r.Separator() == ' ' {
		return []string{strings.Join(row.Fields, " ")}, nil
	}
	if inColumn {
		return []string{row.Field(column)}, r.CheckWidth(row)
	}
	fields := slices.DeleteFunc(row.Fields, func(field string) bool { return field == "" })
	if len(fields) > 1 && len(r.Sample) > 1 {
		return nil, r.Errorf(row.Line, "the row has %d fields, and %.40q is no node; "+
			"put one node on each line, or head their column with the word node", len(fields), strings.Join(fields, " "))
	}
	return fields, nil
}
