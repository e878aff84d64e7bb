package itemfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/uic"
)

var (
	nameColumn = delimited.NamesOf("name item product genre bundle choice itemorbundle")
	// itemColumns are the name, the three amounts and the noise.
	itemColumns = []delimited.Names{
		nameColumn, delimited.NamesOf("utility"), delimited.NamesOf("value valuation"), delimited.NamesOf("price cost"),
		delimited.NamesOf("noise sigma sd std stddev noisesd noisesigma noisestd"),
	}
)

func readItemsTable(file *textfile.File, options delimited.Options) (*uic.Items, error) {
	table, err := delimited.New(file, options)
	if err != nil {
		return nil, err
	}
	columns, err := takeItemsHeader(table)
	if err != nil {
		return nil, err
	}
	rows, err := namedRows(table, columns[0])
	if err != nil {
		return nil, err
	}
	var items, bundles []entry
	for _, row := range rows {
		e := entry{line: func() int { return row.Line }, names: row.names}
		for i, amount := range []**float64{&e.utility, &e.value, &e.price} {
			if field := row.Field(columns[1+i]); field != "" {
				number, err := table.Number(row.Line, field)
				if err != nil {
					return nil, err
				}
				*amount = &number
			}
		}
		if e.noise, err = readNoise(table, row.Line, row.Field(columns[4])); err != nil {
			return nil, err
		}
		if len(e.names) > 1 {
			bundles = append(bundles, e)
			continue
		}
		if e.value != nil && e.price == nil && columns[3] != delimited.Absent {
			return nil, file.Errorf(row.Line, "item %.40q has a value and no price; write 0 if it is free", e.names[0])
		}
		items = append(items, e)
	}
	return assemble(file, items, bundles)
}

// IsItemsHeader reports whether a row names an item and its utility or value.
func IsItemsHeader(fields []string) bool {
	return nameColumn.In(fields) && slices.Concat(itemColumns[1], itemColumns[2]).In(fields)
}

func takeItemsHeader(table *delimited.Reader) (columns []int, err error) {
	keepHashtags(table)
	l := layout.Detect(table.Preview, layout.Schema{IsHeader: IsItemsHeader, IsData: alwaysData})
	header, line := l.Header, l.HeaderLine
	if !IsItemsHeader(header) {
		l.Refusef(0, "the file is neither JSON nor a table of items; "+
			"start a table with the header name,utility or name,value,price")
	}
	if err := l.Begin(table); err != nil {
		return nil, err
	}
	for _, names := range itemColumns {
		columns = append(columns, names.Find(header))
	}
	for column, name := range header {
		if slices.Contains(columns, column) || delimited.IsIndex(name) && column == 0 {
			continue
		}
		// A misspelt "price" must not pass for a column of remarks.
		known := slices.Concat(itemColumns[1:]...)
		if hint := suggest.Hint(name, slices.Values([]string{"utility", "value", "price", "noise"})); known.Has(name) {
			return nil, table.Errorf(line, "the column %.40q repeats another; keep one", name)
		} else if hint != "" && !remarkColumns.Has(name) {
			return nil, table.Errorf(line, "the column %.40q is unknown%s", name, hint)
		}
		table.Warnf("the column %.40q was ignored; items have a name, utility, value, price and noise", name)
	}
	return columns, nil
}

var remarkColumns = delimited.NamesOf("note none size type quality quantity")

var (
	noiseForm  = regexp.MustCompile(`^(normal|gaussian|uniform|truncated[ _-]?normal)[\s:=(]+([^\s)]+)(?:\s+([^\s)]+))?\)?$`)
	unitNormal = regexp.MustCompile(`^(n|normal)\s*\(0[,;]\s*1\)$`)
)

// readNoise reads "none", a standard deviation, "normal 1", "uniform 0.5" or
// "truncated normal 1 2".
func readNoise(table *delimited.Reader, line int, field string) (uic.Noise, error) {
	text := strings.ToLower(field)
	switch {
	case text == "" || text == "none" || text == "-":
		return nil, nil
	case unitNormal.MatchString(text):
		return uic.Normal{Sigma: 1}, nil
	case delimited.IsNumber(text):
		text = "normal " + text
	}
	parts := noiseForm.FindStringSubmatch(text)
	// In "normal(0,2)" the comma could part a mean from a spread.
	if parts == nil || strings.HasPrefix(parts[1], "truncated") != (parts[3] != "") || strings.Contains(text, "(") &&
		strings.Contains(text, ",") {
		return nil, table.Errorf(line, `the noise %.40q is unclear; `+
			`write a standard deviation, "normal SIGMA", "uniform HALFWIDTH", "truncated normal SIGMA BOUND" `+
			`or "none"`, field)
	}
	spread, err := table.Number(line, parts[2])
	switch {
	case err != nil || spread == 0:
		return nil, err
	case parts[3] != "":
		bound, err := table.Number(line, parts[3])
		return uic.TruncatedNormal{Sigma: spread, Bound: bound}, err
	case parts[1] == "uniform":
		return uic.Uniform{HalfWidth: spread}, nil
	}
	return uic.Normal{Sigma: spread}, nil
}
