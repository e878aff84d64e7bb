package tabular

import (
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	// significantDigits is what a reader sees of a number with no error.
	significantDigits = 4
	// columnDigits caps the digits of a column's largest number, however fine its smallest is.
	columnDigits = 6
	// From maxPlainSeconds on, a duration reads better in minutes.
	maxPlainSeconds = 120
	// Outside these magnitudes a number is written with an exponent.
	minPlain, maxPlain = 1e-4, 1e15
)

// Format renders one value for a reader, as a table would on its own.
func Format(value any) string { return CellOf(value).String() }

// Exact renders a number for a reader with all its digits.
func Exact(x float64) string {
	if !plain(x) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return formatReal(x, -1)
}

// Fixed is a cell that readers see with so many decimals.
func Fixed(x float64, decimals int) Shown {
	text := strconv.FormatFloat(x, 'f', min(max(decimals, 0), 17), 64)
	if math.IsInf(x, 0) {
		return Shown{x, text}
	}
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return Shown{x, groupThousands(text)}
}

// String renders the cell for a reader.
func (c Cell) String() string { return c.format(c.decimals()) }

// decimals is how many the cell needs: two digits of a standard error, else a
// few significant ones without trailing zeros.
func (c Cell) decimals() int {
	switch {
	case c.Kind != Real && c.Kind != Estimated || !plain(c.Value):
		return 0
	case c.StdErr > 0 && plain(c.StdErr):
		return decimalsFor(c.StdErr, 2)
	}
	rounded := strconv.FormatFloat(c.Value, 'f', decimalsFor(c.Value, significantDigits), 64)
	_, fraction, _ := strings.Cut(rounded, ".")
	return len(strings.TrimRight(fraction, "0"))
}

func decimalsFor(x float64, digits int) int {
	if x == 0 {
		return 0
	}
	return max(0, digits-1-int(math.Floor(math.Log10(math.Abs(x)))))
}

func plain(x float64) bool {
	return x == 0 || math.Abs(x) >= minPlain && math.Abs(x) < maxPlain
}

func (c Cell) format(decimals int) string {
	switch {
	case c.shown != "":
		return c.shown
	case c.Kind == Integer:
		return groupThousands(c.Text)
	case c.Kind == Seconds:
		return formatSeconds(c.Value)
	case c.Kind == Estimated && c.StdErr != 0:
		return formatReal(c.Value, decimals) + " ± " + formatReal(c.StdErr, decimals)
	case c.Numeric():
		return formatReal(c.Value, decimals)
	}
	return c.Text
}

func formatReal(x float64, decimals int) string {
	switch {
	case x == 0:
		x = 0 // Drops the sign of a negative zero.
	case !plain(x):
		return strconv.FormatFloat(x, 'g', 3, 64)
	case decimals >= 0:
		decimals = max(decimals, decimalsFor(x, 1)) // Never show a number as zero when it is not.
	}
	return groupThousands(strconv.FormatFloat(x, 'f', decimals, 64))
}

func formatSeconds(seconds float64) string {
	if seconds >= maxPlainSeconds {
		return time.Duration(seconds * float64(time.Second)).Round(time.Second).String()
	}
	return formatReal(seconds, min(3, decimalsFor(seconds, 3))) + " s"
}

func groupThousands(number string) string {
	end := strings.IndexByte(number+".", '.')
	for at := end - 3; at > 0 && number[at-1] != '-'; at -= 3 {
		number = number[:at] + "," + number[at:]
	}
	return number
}

// rendered is a column as a reader sees it.
type rendered struct {
	name  string
	cells []string
	right bool
}

// render formats each column with one number of decimals, so that digits line up.
func (t *Table) render() (columns []rendered, hasHeader bool) {
	for _, column := range t.columns() {
		var decimals, numbers, texts int
		var largest float64
		for _, cell := range column.cells {
			if cell.Numeric() {
				numbers++
			} else if cell.Kind == Text {
				texts++
			}
			if cell.shown == "" && cell.Kind != Integer && plain(cell.Value) {
				decimals = max(decimals, cell.decimals())
				largest = max(largest, math.Abs(cell.Value))
			}
		}
		decimals = min(decimals, decimalsFor(largest, columnDigits))
		// A list of facts has no header, and its numbers have nothing in common.
		facts := len(t.Columns) == 0
		out := rendered{name: column.name, right: !facts && numbers > 0 && 2*numbers >= texts}
		for _, cell := range column.cells {
			if facts {
				decimals = cell.decimals()
			}
			out.cells = append(out.cells, cell.format(decimals))
		}
		columns = append(columns, out)
	}
	return columns, len(t.Columns) > 0
}
