package results

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Difference is one thing that a report and its rerun disagree on.
type Difference struct {
	// Place names the table, figure or passage. Row and Column name a cell of it.
	Place  string `json:"place"`
	Row    string `json:"row,omitempty"`
	Column string `json:"column,omitempty"`
	// Reported is what the report holds, and Computed what the rerun gave.
	Reported string `json:"reported"`
	Computed string `json:"computed"`
	// StandardErrors is the distance between two estimates in standard errors
	// of their difference, taken as independent. It is nil for anything else.
	StandardErrors *float64 `json:"standard_errors,omitempty"`
	// WithinStandardErrors says whether that distance is at most ChanceErrors.
	WithinStandardErrors *bool `json:"within_standard_errors,omitempty"`
}

// ChanceErrors is the distance that two independent estimates of one value pass 3 times in 1,000.
const ChanceErrors = 3

// Comparison says how strictly to compare.
type Comparison struct {
	// OtherVersion lets the rerun show more than the report, and word or lay it out differently.
	OtherVersion bool
	// Tolerance is the relative error allowed in a real number.
	Tolerance float64
}

// Findings are the outcome of a comparison.
type Findings struct {
	Differences []Difference
	// Reworded counts the passages that another version words differently, with the same numbers.
	Reworded int
}

const absent = "(nothing)"

// Compare checks a fresh page against both the results in a report's recipe and those that its page shows.
func (c Comparison) Compare(recorded []Result, shown, fresh Page) Findings {
	found := c.results(shown.Results, fresh.Results)
	type key struct{ place, row, column, reported string }
	known := map[key]bool{}
	for _, d := range found.Differences {
		known[key{d.Place, d.Row, d.Column, d.Reported}] = true
	}
	for _, d := range c.results(recorded, fresh.Results).Differences {
		if !known[key{d.Place, d.Row, d.Column, d.Reported}] {
			found.Differences = append(found.Differences, d)
		}
	}
	for i, d := range found.Differences {
		if d.StandardErrors != nil {
			found.Differences[i].WithinStandardErrors = new(*d.StandardErrors <= ChanceErrors)
		}
	}
	if c.OtherVersion {
		return found
	}
	if len(found.Differences) == 0 {
		found.Differences = c.results(shown.frame, fresh.frame).Differences
	}
	if len(found.Differences) == 0 && c.Tolerance == 0 && shown.markup != fresh.markup {
		found.Differences = []Difference{{
			Place: "the page's order, styles, images or scripts", Reported: "checksum " + shown.markup[:12],
			Computed: "checksum " + fresh.markup[:12],
		}}
	}
	return found
}

// likenesses pair results, from the surest sign that two are the same to the weakest.
var likenesses = []func(Result) string{
	func(r Result) string { return r.Text + r.title() + "\n" + r.columns() },
	func(r Result) string { return number.ReplaceAllString(r.Text, "#") + r.title() },
	Result.columns,
}

func (r Result) title() string {
	if r.Data == nil {
		return ""
	}
	return r.Data.Title
}

func (r Result) columns() string {
	if r.Data == nil {
		return ""
	}
	return strings.Join(r.Data.Columns, "\n")
}

// pair gives each old result the index of its fresh one, or -1, and returns the fresh ones that are left.
func (c Comparison) pair(old, fresh []Result) (partners []int, left []Result) {
	type key struct {
		kind     Kind
		cell     int
		likeness string
	}
	partners = slices.Repeat([]int{-1}, len(old))
	taken := make([]bool, len(fresh))
	for level, likeness := range likenesses {
		waiting := map[key][]int{}
		for j, r := range fresh {
			// Another version's passages are paired only if they are worded alike.
			if !taken[j] && (!c.OtherVersion || r.Kind != Text || level < len(likenesses)-1) {
				k := key{r.Kind, r.Cell, likeness(r)}
				waiting[k] = append(waiting[k], j)
			}
		}
		for i, r := range old {
			if k := (key{r.Kind, r.Cell, likeness(r)}); partners[i] < 0 && len(waiting[k]) > 0 {
				partners[i] = waiting[k][0]
				taken[partners[i]] = true
				waiting[k] = waiting[k][1:]
			}
		}
	}
	for j, r := range fresh {
		if !taken[j] {
			left = append(left, r)
		}
	}
	return partners, left
}

func (c Comparison) results(old, fresh []Result) (found Findings) {
	add := func(differences ...Difference) { found.Differences = append(found.Differences, differences...) }
	partners, left := c.pair(old, fresh)
	var newWording []rounded
	for _, r := range left {
		newWording = append(newWording, numbersIn(r.Text)...)
	}
	ordinals, titles := map[Kind]int{}, map[string]int{}
	for _, r := range old {
		titles[r.title()]++
	}
	for i, r := range old {
		ordinals[r.Kind]++
		place := r.place(0)
		if r.title() == "" || titles[r.title()] > 1 {
			place = r.place(ordinals[r.Kind])
		}
		partner := at(fresh, partners[i])
		switch {
		case partners[i] < 0 && c.OtherVersion && r.Kind == Text && allAmong(numbersIn(r.Text), newWording):
			found.Reworded++
		case partners[i] < 0:
			add(Difference{Place: place, Reported: r.summary(), Computed: absent})
		case r.Data != nil && partner.Data != nil:
			add(c.tables(place, r, partner)...)
		case r.Text != partner.Text || partner.Data != nil:
			add(Difference{
				Place: place, Reported: r.summary(), Computed: partner.summary(),
				StandardErrors: distanceInText(r.Text, partner.Text),
			})
		}
	}
	for _, r := range left {
		if !c.OtherVersion || r.Kind == Printed {
			add(Difference{Place: r.place(0), Reported: absent, Computed: r.summary()})
		}
	}
	return found
}

// place names a result for a reader. The ordinal counts those of its kind from 1, or is 0 to leave it out.
func (r Result) place(ordinal int) string {
	place := string(r.Kind)
	if r.Kind == Printed {
		place = "printed text"
	}
	if r.Data != nil && ordinal > 0 {
		place += fmt.Sprint(" ", ordinal)
	}
	if r.title() != "" {
		place += fmt.Sprintf(" %q", r.title())
	}
	if r.Cell > 0 {
		place = fmt.Sprintf("cell %d, %s", r.Cell, place)
	}
	return place
}

func (r Result) summary() string {
	if r.Data != nil {
		return rowCount(len(r.Data.Rows))
	}
	return cmp.Or(r.Text, absent)
}

func rowCount(rows int) string {
	if rows == 1 {
		return "1 row"
	}
	return fmt.Sprint(rows, " rows")
}
