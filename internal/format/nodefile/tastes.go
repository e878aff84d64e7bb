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
	IsHeader: func(fields []string) bool {
		return len(fields) > 1 && (tasterColumn.In(fields) || classColumn.In(fields))
	},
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
	// pandas and Excel's pivot tables leave the rows' names without a heading of their own.
	hasCorner := func(fields []string) bool { return len(fields) > 1 && (fields[0] == "" || fields[0] == "Row Labels") }
	if !has(nodeRole) && !has("group") && !has("item") {
		if cornered := layout.Detect(preview, layout.Schema{IsHeader: hasCorner}); hasCorner(cornered.Header) {
			l = cornered
			l.Assign(nodeRole, 0)
			l.Warnf("the first column was taken for the nodes; head it node to confirm that, or group")
		}
	}
	others := l.Free(nil)
	switch {
	case l.Unnamed || !has(nodeRole) && !has("group"):
		l.Refusef(l.HeaderLine, "no column is named node or group; start the table with a header such as node,tea,coffee%s", l.Listing())
	case has(nodeRole) && has("group"):
		l.Refusef(l.HeaderLine, "the table has both %s and %s; tastes go by one of them, so remove the other", l.Title(l.Of(nodeRole)), l.Title(l.Of("group")))
	case has("item") != has("utility") || !has("item") && len(others) == 0:
		l.Refusef(l.HeaderLine, "the table needs a column for each item, or both of the columns item and utility%s", l.Listing())
	case !has("item"):
		assignUtilities(&l)
	case len(others) > 0:
		l.Warnf("%s was not read, since the columns item and utility give the tastes; remove it to silence this", l.Title(others...))
	}
	return l
}

// assignUtilities passes over ids, and over columns of words such as names and remarks, unless there is nothing else.
func assignUtilities(l *layout.Layout) {
	isWord := func(cell string) bool { return !strings.ContainsAny(cell, "0123456789") }
	items := l.Free(func(c layout.Column) bool { return delimited.Key(c.Name) != "id" && !c.All(isWord) })
	if items == nil {
		items = l.Free(nil)
	}
	l.Assign("utilities", items...)
	if others := l.Free(nil); others != nil {
		l.Warnf("columns of ids or words were not read (%s); give utilities as numbers, or remove them to silence this", titles(l, others))
	}
	for _, column := range items {
		if name := l.Name(column); slices.Index(l.Header, name) != column && name != "" {
			l.Refusef(l.HeaderLine, "two columns are named %.40q; keep one", name)
			return
		}
	}
}

// tasteReader collects a table's cells.
type tasteReader struct {
	*delimited.Reader
	tasteGrid
	items []string
	// owner is the column of the node or group, and item that of a long table's items. The rest hold utilities.
	owner, item int
	utilities   []int
	byGroup     bool
	// warned says that a spreadsheet's error value has been met.
	warned bool
}

// ReadTastes reads a table that DetectTastes describes.
func ReadTastes(table *delimited.Reader) (*itemset.TasteTable, error) {
	l := DetectTastes(table.Preview)
	if err := l.Begin(table); err != nil {
		return nil, err
	}
	r := tasteReader{
		Reader: table, owner: max(l.Of(nodeRole), l.Of("group")), byGroup: l.Of("group") != layout.Absent,
		item: l.Of("item"), utilities: l.Columns("utilities"),
	}
	if r.item != layout.Absent {
		r.utilities = l.Columns("utility")
	}
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := r.addRow(&l, row); err != nil {
			return nil, err
		}
	}
	if err := r.Finish(); err != nil {
		return nil, err
	}
	tastes, err := itemset.NewTasteTable(r.byGroup, r.names, r.items, r.flatten())
	if err != nil {
		return nil, r.Errorf(0, "%w", err)
	}
	return tastes, nil
}

func (r *tasteReader) addRow(l *layout.Layout, row delimited.Row) error {
	// The collector counts each utility twice while the table is put together.
	bytesPerRow := float64(bytesPerNode/2 + 16*len(r.items))
	if err := cmp.Or(r.CheckWidth(row), r.CheckRows(row.Line, len(r.names)+1, bytesPerRow)); err != nil {
		return err
	}
	name := escape.UndoFormula(row.Field(r.owner))
	switch {
	case name == "":
		return r.Errorf(row.Line, "the row names no %s; complete or remove it", l.RoleOf(r.owner))
	case r.item != layout.Absent && row.Field(r.item) == "" && delimited.IsTotal(name):
		r.SkipRow(row.Line, delimited.NotData)
		return nil
	case r.byGroup:
		name, _ = wholenumber.Plain(name)
	}
	position, known := r.rowOf(name)
	if r.item != layout.Absent {
		return r.addCell(row, r.utilities[0], position, row.Field(r.item))
	}
	if known {
		return r.Errorf(row.Line, "%s %.40q is repeated; keep one row for each", l.RoleOf(r.owner), name)
	}
	for _, column := range r.utilities {
		if err := r.addCell(row, column, position, l.Name(column)); err != nil {
			return err
		}
	}
	return nil
}

// addCell enters one utility. A missing one stays NaN, which stands for the common utility.
func (r *tasteReader) addCell(row delimited.Row, column, position int, item string) error {
	item = escape.UndoFormula(item)
	at := slices.Index(r.items, item)
	switch {
	case item == "":
		return r.Errorf(row.Line, "a utility has no item; name the item, or remove the utility")
	case at < 0 && len(r.items) == itemset.MaxItems:
		return r.Errorf(row.Line, "the item %.40q is one more than the %d that a problem can have; remove it", item, itemset.MaxItems)
	case at < 0:
		at = len(r.items)
		r.items = append(r.items, strings.Clone(item))
	}
	cell := r.cell(position, at)
	if r.IsMissing(row, column) {
		if field := row.Field(column); strings.HasPrefix(field, "#") && r.Options.Missing == "" && !r.warned {
			r.warned = true
			r.Warnf("a spreadsheet's errors, such as %s on line %d, were taken for the common utility; correct or empty such cells", field, row.Line)
		}
		return nil
	}
	utility, err := r.Number(row.Line, row.Field(column))
	if err != nil {
		return err
	}
	if !math.IsNaN(*cell) {
		return r.Errorf(row.Line, "%.40q has two utilities of %.40q; keep one", r.names[position], item)
	}
	*cell = utility
	return nil
}
