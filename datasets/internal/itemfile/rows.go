package itemfile

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/format/delimited"
)

const (
	// maxRows limits a table of items or probabilities.
	maxRows = 1_000_000
	// perRow is the measured bytes of a row, up to the model that is made of it.
	perRow = 700
	// perField is the memory of a field beside its text.
	perField = 32
)

var totalNames = delimited.NamesOf("total sum grandtotal average mean")

// namedRow is a row about one item, or about the items of a bundle.
type namedRow struct {
	delimited.Row
	names []string
}

// keepHashtags reads a line such as "#go,2" as a row, since it has a row's width.
func keepHashtags(table *delimited.Reader) {
	asWide := func(row delimited.Row) bool { return len(row.Fields) > 1 && len(row.Fields) == table.Width }
	if slices.ContainsFunc(table.Marked(), asWide) {
		table.Keep()
	}
}

// alwaysData lets only known names, or the options, make a header.
func alwaysData([]string) bool { return true }

// namedRows reads the rest of a table.
func namedRows(table *delimited.Reader, nameColumn int) ([]namedRow, error) {
	var rows []namedRow
	known := map[string]bool{}
	fieldBytes := 0
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		if err := table.CheckWidth(row); err != nil {
			return nil, err
		}
		name := escape.UndoFormula(row.Field(nameColumn))
		if name == "" {
			return nil, table.Errorf(row.Line, "the row has no name; complete or remove it")
		}
		if len(rows) == maxRows {
			return nil, table.Errorf(row.Line, "the table is over the limit of %d rows; keep the items that matter",
				maxRows)
		}
		for _, field := range row.Fields {
			fieldBytes += perField + 2*len(field) // The reader copies its text once.
		}
		if err := table.CheckRows(row.Line, len(rows)+1, perRow+float64(fieldBytes)/float64(len(rows)+1)); err != nil {
			return nil, err
		}
		row.Fields = slices.Clone(row.Fields)
		known[name] = true
		rows = append(rows, namedRow{row, []string{name}})
	}
	if last := len(rows) - 1; last > 0 && totalNames.Has(rows[last].names[0]) {
		return nil, table.Errorf(rows[last].Line, "%.40q looks like a row of totals; "+
			"remove it, or move it up if it is an item", rows[last].names[0])
	}
	var singles []string
	for r := range rows {
		if err := rows[r].findMembers(table, known); err != nil {
			return nil, err
		}
		if len(rows[r].names) == 1 {
			singles = append(singles, rows[r].names[0])
		}
	}
	if !table.Options.ExactNames {
		table.DoubtNames("item", slices.Compact(slices.Sorted(slices.Values(singles))))
	}
	return rows, table.Finish()
}

var (
	// joiners part a bundle's items. Only the first two say that it is one: the
	// others are as likely within a name.
	joiners = []*regexp.Regexp{regexp.MustCompile(` \+ `), regexp.MustCompile(`\+`), regexp.MustCompile(`[&,;|]| and `)}
	braces  = regexp.MustCompile(`^\{(.*)\}$`)
)

// findMembers splits a name such as "i + j" whose parts are the names of other rows.
func (r *namedRow) findMembers(table *delimited.Reader, known map[string]bool) error {
	name := r.names[0]
	unknown := func(part string) bool { return !known[part] }
	for j, joiner := range joiners {
		parts := joiner.Split(braces.ReplaceAllString(name, "$1"), -1)
		for i := range parts {
			parts[i] = strings.TrimSpace(parts[i])
		}
		if len(parts) < 2 || slices.Contains(parts, "") {
			continue
		}
		missing := slices.IndexFunc(parts, unknown)
		switch {
		case missing < 0:
			r.names = parts
			if j == 2 {
				table.Warnf("line %d, %.40q, was read as a bundle; "+
					"join a bundle's items with + to confirm that, or rename it if it is one item", r.Line, name)
			}
			return nil
		case j < 2 && !delimited.All(parts, unknown):
			return table.Errorf(r.Line, "the bundle %.40q has the item %.40q, which has no row of its own%s",
				name, parts[missing], suggest.Hint(parts[missing], maps.Keys(known)))
		}
	}
	return nil
}
