package nodefile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/model/itemset"
)

var (
	tasterColumn  = delimited.NamesOf("node user vertex id person customer account member")
	classColumn   = delimited.NamesOf("group segment class")
	itemColumn    = delimited.NamesOf("item product")
	utilityColumn = delimited.NamesOf("utility")
)

var tasteSchema = layout.Schema{
	IsHeader: func(fields []string) bool { return tasterColumn.In(fields) || classColumn.In(fields) },
	Roles: []layout.Role{
		{Name: nodeRole, Names: tasterColumn},
		{Name: "group", Names: classColumn},
		{Name: "item", Names: itemColumn},
		{Name: "utility", Names: utilityColumn},
	},
}

// DetectTastes finds the layout of a table of tastes. It has the column node or group, and
// either the columns item and utility, or a column for each item, which gets the role "utilities".
func DetectTastes(preview delimited.Preview) layout.Layout {
	l := layout.Detect(preview, tasteSchema)
	has := func(role string) bool { return l.Of(role) != layout.Absent }
	others := l.Free(nil)
	switch {
	case l.Unnamed || !has(nodeRole) && !has("group"):
		l.Refusef(l.HeaderLine, "no column is named node or group; start the table with a header such as node,tea,coffee %s", l.Listing())
	case has(nodeRole) && has("group"):
		l.Refusef(l.HeaderLine, "the table has both %s and %s; tastes go by one of them, so remove the other", l.Title(l.Of(nodeRole)), l.Title(l.Of("group")))
	case has("item") != has("utility") || !has("item") && len(others) == 0:
		l.Refusef(l.HeaderLine, "the table needs a column for each item, or both of the columns item and utility %s", l.Listing())
	case !has("item"):
		l.Assign("utilities", others...)
	case len(others) > 0:
		l.Warnf("%s was not read, since the columns item and utility give the tastes; remove it to silence this", l.Title(others...))
	}
	return l
}

// tasteReader collects a table's cells. It keeps each item's column apart, since a long table names its items as it goes.
type tasteReader struct {
	*delimited.Reader
	names, items []string
	rows         map[string]int32
	columns      [][]float64
}

// ReadTastes reads a table that DetectTastes describes.
func ReadTastes(table *delimited.Reader) (*itemset.TasteTable, error) {
	l := DetectTastes(table.Preview)
	if err := l.Begin(table); err != nil {
		return nil, err
	}
	r := tasteReader{Reader: table, rows: map[string]int32{}}
	owner := max(l.Of(nodeRole), l.Of("group"))
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := r.addRow(&l, row, owner); err != nil {
			return nil, err
		}
	}
	if err := r.Finish(); err != nil {
		return nil, err
	}
	utilities := slices.Repeat([]float64{math.NaN()}, len(r.names)*len(r.items))
	for item, column := range r.columns {
		for row, utility := range column {
			utilities[row*len(r.items)+item] = utility
		}
	}
	tastes, err := itemset.NewTasteTable(owner == l.Of("group"), r.names, r.items, utilities)
	if err != nil {
		return nil, r.Errorf(0, "%w", err)
	}
	return tastes, nil
}

func (r *tasteReader) addRow(l *layout.Layout, row delimited.Row, owner int) error {
	// Each utility is held twice while the table is put together.
	bytesPerRow := float64(bytesPerNode/2 + 16*len(r.items))
	if err := cmp.Or(r.CheckWidth(row), r.CheckRows(row.Line, len(r.names)+1, bytesPerRow)); err != nil {
		return err
	}
	name := escape.UndoFormula(row.Field(owner))
	if name == "" {
		return r.Errorf(row.Line, "the row names no %s; complete or remove it", l.RoleOf(owner))
	}
	if owner == l.Of("group") {
		name, _ = wholenumber.Plain(name)
	}
	position, known := r.rows[name]
	if !known {
		position = int32(len(r.names))
		r.names = append(r.names, strings.Clone(name))
		r.rows[r.names[position]] = position
	}
	if item := l.Of("item"); item != layout.Absent {
		return r.addCell(row, l.Of("utility"), int(position), row.Field(item))
	}
	if known {
		return r.Errorf(row.Line, "%s %.40q is repeated; keep one row for each", l.RoleOf(owner), name)
	}
	for _, column := range l.Columns("utilities") {
		if err := r.addCell(row, column, int(position), l.Name(column)); err != nil {
			return err
		}
	}
	return nil
}

// addCell enters one utility. A missing one stays NaN, which stands for the common utility.
func (r *tasteReader) addCell(row delimited.Row, column, position int, item string) error {
	item = escape.UndoFormula(item)
	at := slices.Index(r.items, item)
	if at < 0 && (item == "" || len(r.items) == itemset.MaxItems) {
		return r.Errorf(row.Line, "the item %.40q has no name, or is one more than the %d that a problem can have; remove it", item, itemset.MaxItems)
	} else if at < 0 {
		at = len(r.items)
		r.items = append(r.items, strings.Clone(item))
		r.columns = append(r.columns, nil)
	}
	if r.IsMissing(row, column) {
		return nil
	}
	utility, err := r.Number(row.Line, row.Field(column))
	if err != nil {
		return err
	}
	for len(r.columns[at]) <= position {
		r.columns[at] = append(r.columns[at], math.NaN())
	}
	if !math.IsNaN(r.columns[at][position]) {
		return r.Errorf(row.Line, "%.40q has two utilities of %.40q; keep one", r.names[position], item)
	}
	r.columns[at][position] = utility
	return nil
}
