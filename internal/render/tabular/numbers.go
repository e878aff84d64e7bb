package tabular

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Data is all that a table or a figure holds, at full precision and without its
// formatting. A page carries it as JSON, for downloads, sorting and reruns.
type Data struct {
	Title string `json:"title,omitempty"`
	// Columns is empty for a list of facts.
	Columns []string `json:"columns,omitempty"`
	// Rows all have the same length.
	Rows [][]Cell `json:"rows"`
}

// Data returns every row of the table, including those beyond MaxShown.
func (t *Table) Data() Data {
	data := Data{Title: t.Title, Rows: make([][]Cell, len(t.Rows))}
	for _, column := range t.columns() {
		if len(t.Columns) > 0 {
			data.Columns = append(data.Columns, column.name)
		}
		for r, cell := range column.cells {
			cell.shown = ""
			data.Rows[r] = append(data.Rows[r], cell)
		}
	}
	return data
}

// Around returns an element of the given class that holds content and carries the data.
func (d Data) Around(class, content string) string {
	encoded, _ := json.Marshal(d) // Every cell encodes. Marshal escapes <, > and &.
	attribute := strings.ReplaceAll(string(encoded), "'", `\u0027`)
	return `<div class="` + class + `" data-numbers='` + attribute + `'>` + content + "</div>"
}

// DataIn returns the data of each table and figure in a page, in their order.
func DataIn(html string) ([]Data, error) {
	carrier := regexp.MustCompile(`<div class="[^"]*" data-numbers='([^']*)'`)
	var all []Data
	for i, match := range carrier.FindAllStringSubmatch(html, -1) {
		var data Data
		if err := json.Unmarshal([]byte(match[1]), &data); err != nil {
			return nil, fmt.Errorf("the numbers of table or figure %d are damaged: %w", i+1, err)
		}
		all = append(all, data)
	}
	return all, nil
}

// maxExactInteger is the largest that JavaScript reads from JSON without rounding.
const maxExactInteger = 1<<53 - 1

// MarshalJSON writes null, a string, a number, {"mean", "stderr"} or {"seconds"}. A Real
// always has a point or an exponent. A number that JSON cannot hold is a string in {"number"}.
func (c Cell) MarshalJSON() ([]byte, error) {
	switch {
	case c.Kind == Empty:
		return []byte("null"), nil
	case c.Kind == Text:
		return json.Marshal(c.Text)
	case c.Kind == Estimated:
		return fmt.Appendf(nil, `{"mean":%s,"stderr":%s}`, jsonReal(c.Value), jsonReal(c.StdErr)), nil
	case c.Kind == Seconds:
		return fmt.Appendf(nil, `{"seconds":%s}`, jsonReal(c.Value)), nil
	case c.Kind == Integer && math.Abs(c.Value) <= maxExactInteger:
		return []byte(c.Text), nil
	case c.Kind == Real && finite(c.Value):
		return []byte(jsonReal(c.Value)), nil
	}
	return fmt.Appendf(nil, `{"number":%q}`, c.digits()), nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// jsonReal is a string for NaN and the infinities.
func jsonReal(x float64) string {
	digits := Cell{Kind: Real, Value: x}.digits()
	switch {
	case !finite(x):
		return strconv.Quote(digits)
	case !strings.ContainsAny(digits, ".e"):
		return digits + ".0"
	}
	return digits
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (c *Cell) UnmarshalJSON(encoded []byte) (err error) {
	*c = Cell{}
	switch {
	case string(encoded) == "null":
		return nil
	case bytes.HasPrefix(encoded, []byte(`"`)):
		c.Kind = Text
		return json.Unmarshal(encoded, &c.Text)
	case !bytes.HasPrefix(encoded, []byte("{")):
		*c, err = parseNumber(encoded)
		return err
	}
	var fields struct{ Mean, StdErr, Seconds, Number json.RawMessage }
	if err := json.Unmarshal(encoded, &fields); err != nil {
		return err
	}
	switch {
	case fields.Number != nil:
		*c, err = parseNumber(fields.Number)
	case fields.Seconds != nil:
		c.Kind = Seconds
		c.Value, err = parseReal(fields.Seconds)
	default:
		c.Kind = Estimated
		if c.Value, err = parseReal(fields.Mean); err == nil {
			c.StdErr, err = parseReal(fields.StdErr)
		}
	}
	return err
}

func parseReal(encoded []byte) (float64, error) {
	return strconv.ParseFloat(strings.Trim(string(encoded), `"`), 64)
}

func parseNumber(encoded []byte) (Cell, error) {
	value, err := parseReal(encoded)
	if digits := strings.Trim(string(encoded), `"`); strings.Trim(digits, "-0123456789") == "" {
		return Cell{Kind: Integer, Text: digits, Value: value}, err
	}
	return Cell{Kind: Real, Value: value}, err
}
