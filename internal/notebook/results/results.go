// Package results reads what a report shows from its HTML, and names the
// differences between two reports. Timings are never a difference.
package results

import (
	"regexp"

	"github.com/welmax/welmax/internal/render/tabular"
)

// Kind is the sort of a Result.
type Kind string

// The kinds of result.
const (
	Table  Kind = "table"
	Figure Kind = "figure"
	// Text is a paragraph, whose wording may change between versions of welmax.
	Text Kind = "text"
	// Printed is a line that a notebook's cell printed.
	Printed Kind = "printed"
)

// Result is one table, figure or passage of a report. Its exported fields are stored in recipes.
type Result struct {
	Kind Kind `json:"kind"`
	// Cell is the number of the notebook's code cell that showed the result, or 0.
	Cell int           `json:"cell,omitempty"`
	Data *tabular.Data `json:"data,omitempty"`
	Text string        `json:"text,omitempty"`

	// shown holds a table's cells as a reader sees them.
	shown [][]string
	// image is the checksum of a figure's picture, unless that draws timings.
	image string
}

// Page is all that a report shows.
type Page struct {
	Results []Result
	// frame holds the passages that are not results: the notices, the code, the headings of tables, and the footer.
	frame []Result
	// markup is a checksum of the whole page, with its styles and scripts but without timings.
	markup string
}

// duration matches a time as Go and welmax print it. A bare "80s" is more likely a name.
const duration = `(?:\d+h)?\d+m\d+(?:\.\d+)?s|\d[\d,]*(?:\.\d+ ?s| s|(?:\.\d+)? ?(?:ns|µs|ms|seconds))`

var (
	durationInText = regexp.MustCompile(`\b(?:` + duration + `)\b`)
	timingHeading  = regexp.MustCompile(`(?i)\bseconds\b|^cached$`)
	onlyDuration   = regexp.MustCompile(`^(?:` + duration + `)$`)
)

// circumstance matches what a program prints of the moment and the machine:
// the clock before a line of package log, and the go command's downloads.
var circumstance = regexp.MustCompile(`(?m)^\d{4}/\d\d/\d\d \d\d:\d\d:\d\d(\.\d+)? |^go: downloading .*\n?`)

func withoutTimings(text string) string {
	return durationInText.ReplaceAllString(circumstance.ReplaceAllString(text, ""), "(time)")
}

// isTiming reports whether a cell holds a measured time, or says whether such a time was cached.
func isTiming(data *tabular.Data, row, column int) bool {
	cell := cellAt(data, row, column)
	heading := cellAt(data, row, 0).Text // A list of facts has its headings in the first column.
	if column < len(data.Columns) {
		heading = data.Columns[column]
	}
	return cell.Kind == tabular.Seconds || timingHeading.MatchString(heading) ||
		cell.Kind == tabular.Text && onlyDuration.MatchString(cell.Text)
}

func hasTimings(data *tabular.Data) bool {
	for r, row := range data.Rows {
		for c := range row {
			if isTiming(data, r, c) {
				return true
			}
		}
	}
	return false
}

// cellAt is empty beyond the table, whose rows a damaged report may leave ragged.
func cellAt(data *tabular.Data, row, column int) tabular.Cell {
	return at(at(data.Rows, row), column)
}

func at[T any](list []T, i int) (value T) {
	if i >= 0 && i < len(list) {
		value = list[i]
	}
	return value
}
