package xlsx

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

// Excel's own limits are 2¹⁴ columns and 2²⁰ rows. Some other programs write more rows.
const maxColumns, maxRows = 1 << 14, 1 << 24

// row holds the cells of a row that are not blank. Rows and columns count from 0.
type row struct {
	index  int
	hidden bool
	cells  []cell
}

type cell struct {
	textfile.Cell
	column int
	// date says that the text was made from a number that is shown as a date.
	date bool
	// formula starts with "=" if the cell has one, and stored says that the file holds a result.
	formula string
	stored  bool
}

// walkRows passes each row that is not blank to visit. If other is not nil, it gets the elements outside the rows.
func (b *book) walkRows(s sheet, visit func(row) error, other func(*element) error) error {
	if b.parts[strings.ToLower(s.part)] == nil {
		return fmt.Errorf("the sheet %.40q is missing from it", s.name)
	}
	r := row{index: -1}
	column := -1
	var value []byte
	var formula string
	return b.walk(s.part, func(e *element) error {
		switch {
		case e.name == "v" && e.parent == "c", e.isShownText():
			value = append(value, e.text...)
		case e.name == "f" && e.parent == "c":
			formula = "=" + string(e.text)
		case e.name == "c" && e.parent == "row":
			column++
			if stated, _, valid := parseReference(e.attribute("r")); valid {
				column = stated
			}
			c, err := b.typedCell(e, string(value))
			if err != nil {
				return err
			}
			c.column, c.formula = column, formula
			if c.Text != "" || formula != "" && !c.stored {
				r.cells = append(r.cells, c)
			}
			value, formula = value[:0], ""
		case e.name == "row" && e.parent == "sheetData":
			r.index++
			if stated, err := strconv.Atoi(e.attribute("r")); err == nil && stated > 0 {
				r.index = stated - 1
			}
			if r.index >= maxRows || column >= maxColumns {
				return refuse("the sheet is over the limit of %d rows or %d columns; save it as CSV", maxRows, maxColumns)
			}
			filled := row{r.index, e.isSet("hidden"), r.cells}
			r.cells, column = r.cells[:0], -1
			if len(filled.cells) > 0 {
				return visit(filled)
			}
		case other != nil:
			return other(e)
		}
		return nil
	})
}

// typedCell reads the value of a cell by its type and style.
func (b *book) typedCell(e *element, value string) (cell, error) {
	kind := e.attribute("t")
	c := cell{stored: value != "" || kind == "str"}
	if value == "" {
		return c, nil
	}
	switch kind {
	case "e": // An error value is a missing one.
	case "s":
		at, err := strconv.Atoi(strings.TrimSpace(value))
		if err != nil || at < 0 || at >= len(b.texts) {
			return c, fmt.Errorf("the text of cell %.12s is missing from it", e.attribute("r"))
		}
		c.Text = b.texts[at]
	case "b":
		c.Text = strconv.FormatBool(value == "1" || value == "true")
	case "d":
		c.Text = strings.TrimSpace(strings.Replace(value, "T", " ", 1))
	case "", "n":
		number, err := strconv.ParseFloat(value, 64)
		c.Text, c.Number = value, err == nil
		if style, _ := strconv.Atoi(e.attribute("s")); c.Number && style >= 0 && style < len(b.styles) {
			if text := b.styles[style].timeText(number, b.from1904); text != "" {
				c.Cell = textfile.Cell{Text: text}
				c.date = b.styles[style].hasDate()
			}
		}
	default:
		c.Text = unescape(value)
	}
	return c, nil
}

func (b *book) isEmpty(s sheet) bool {
	return b.walkRows(s, func(row) error { return errors.New("there is a row") }, nil) == nil
}

// parseReference reads the name of a cell, such as B7.
func parseReference(name string) (column, row int, valid bool) {
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := name[:len(name)-len(digits)]
	for _, letter := range letters {
		column = 26*column + int(letter-'A') + 1
	}
	row, err := strconv.Atoi(digits)
	return column - 1, row - 1, err == nil && len(letters) >= 1 && len(letters) <= 3 && column <= maxColumns
}

// reference is the inverse of parseReference.
func reference(column, row int) string {
	name := strconv.Itoa(row + 1)
	for ; column >= 0; column = column/26 - 1 {
		name = string(rune('A'+column%26)) + name
	}
	return name
}
