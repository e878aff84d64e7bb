package rerun

import (
	"fmt"
	"strings"

	"github.com/welmax/welmax/internal/notebook/results"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

// Verdict is the outcome of a rerun. The public reports.Verdict has the same fields, and documents them.
type Verdict struct {
	Report       string               `json:"report"`
	Reproduced   bool                 `json:"reproduced"`
	Differences  []results.Difference `json:"differences"`
	Compared     map[string]int       `json:"compared,omitempty"`
	MadeWith     string               `json:"made_with,omitempty"`
	RerunWith    string               `json:"rerun_with,omitempty"`
	OtherVersion bool                 `json:"other_version"`
	Notes        []string             `json:"notes,omitempty"`
	Written      []string             `json:"written,omitempty"`
}

func (v *Verdict) add(place, reported, computed string) {
	v.Differences = append(v.Differences, results.Difference{Place: place, Reported: reported, Computed: computed})
}

// shownDifferences fit on a screen or two.
const shownDifferences = 60

// Page shows the verdict first, and then each difference.
func (v *Verdict) Page() view.Page {
	page := view.Page{view.Lead(v.summary())}
	if v.OtherVersion {
		page = append(page, view.Text(strings.TrimSpace(
			fmt.Sprintf("It was made with welmax %.80s, and rerun with %s. %s", v.MadeWith, v.RerunWith, v.errorsInWords()))))
	}
	page = append(page, v.tables()...)
	if len(v.Differences) > shownDifferences {
		page = append(page, view.Text(fmt.Sprintf("These are the first %d differences; --json lists them all.", shownDifferences)))
	}
	for _, note := range v.Notes {
		page = append(page, view.Note(view.Text(note)))
	}
	if len(v.Written) > 0 {
		page = append(page, view.Text("Wrote "+strings.Join(v.Written, ", ")+"."))
	}
	return page
}

func (v *Verdict) summary() string {
	if !v.Reproduced {
		return fmt.Sprintf("%s is not reproduced: %s.", v.Report, view.Count(len(v.Differences), "difference"))
	}
	var parts []string
	for _, kind := range []results.Kind{results.Table, results.Figure} {
		if count := v.Compared[string(kind)]; count > 0 {
			parts = append(parts, view.Count(count, string(kind)))
		}
	}
	compared := strings.TrimPrefix(strings.Join(parts, ", ")+" and text", " and ")
	return fmt.Sprintf("%s is reproduced: a fresh computation gives the same %s, timings aside.", v.Report, compared)
}

// errorsInWords says whether chance can explain the differences.
func (v *Verdict) errorsInWords() string {
	var estimates, within int
	for _, d := range v.Differences {
		if d.StandardErrors != nil {
			estimates++
		}
		if d.WithinStandardErrors != nil && *d.WithinStandardErrors {
			within++
		}
	}
	var words string
	switch {
	case estimates == 0:
	case within == estimates:
		words = fmt.Sprintf("Every estimate that differs (%d) is within %d standard errors of the other, as chance allows. ",
			estimates, results.ChanceErrors)
	default:
		words = fmt.Sprintf("Of the %d estimates that differ, %d are not within %d standard errors of the other. ",
			estimates, estimates-within, results.ChanceErrors)
	}
	if others := len(v.Differences) - estimates; others > 0 {
		words += fmt.Sprintf("There is no standard error to judge %s by.", view.Count(others, "difference"))
	}
	return words
}

// tables lists the first differences, in one table for each place.
func (v *Verdict) tables() (page view.Page) {
	var tables []*tabular.Table
	for _, d := range v.Differences[:min(len(v.Differences), shownDifferences)] {
		title := "In " + d.Place
		if len(tables) == 0 || tables[len(tables)-1].Title != title {
			columns := []string{"row", "column", "report", "rerun", "standard errors apart"}
			tables = append(tables, &tabular.Table{Title: title, Columns: columns})
		}
		var errors any
		if d.StandardErrors != nil && v.OtherVersion {
			errors = tabular.Fixed(*d.StandardErrors, 1)
		}
		tables[len(tables)-1].Add(d.Row, d.Column, excerpt(d.Reported, d.Computed), excerpt(d.Computed, d.Reported), errors)
	}
	for _, table := range tables {
		page = append(page, view.Compact(table))
	}
	return page
}

// excerpt is a cell that shows a long text around the place where it departs from the other.
func excerpt(text, other string) tabular.Shown {
	const width, lead = 48, 16
	own, others := []rune(text), []rune(other)
	if len(own) <= width {
		return tabular.Shown{Value: text, Text: text}
	}
	same := 0
	for same < min(len(own), len(others)) && own[same] == others[same] {
		same++
	}
	start := max(0, same-lead)
	shown := string(own[start:min(start+width, len(own))])
	if start > 0 {
		shown = "…" + shown
	}
	if start+width < len(own) {
		shown += "…"
	}
	return tabular.Shown{Value: text, Text: shown}
}
