package view

import (
	"github.com/welmax/welmax/internal/render/optionnames"
	"github.com/welmax/welmax/internal/render/tabular"
)

// shownDigits of a checksum tell files apart and fit on a phone.
const shownDigits = 16

// Origin is where data came from and what was done to it.
type Origin struct {
	Checksum string
	// StandIn is the command that gets the real data, if this is built-in data in its place.
	StandIn         string
	Notes, Warnings []string
}

// Page adds the checksum and the notes to facts, and puts the warnings around facts and any further blocks.
func (o Origin) Page(facts *tabular.Table, more ...Block) Page {
	if o.Checksum != "" {
		digits := o.Checksum[:min(shownDigits, len(o.Checksum))]
		facts.Add("SHA-256", tabular.Shown{Value: o.Checksum, Text: digits + "…"})
	}
	for _, note := range o.Notes {
		facts.Add("note", optionnames.Reword(note))
	}
	var page Page
	if o.StandIn != "" {
		// Unlike a Warning, this stays when warnings are shown elsewhere.
		notice := Warning("this is built-in data that stands in for the real data. To get that, run: " + o.StandIn)
		page = append(page, notice.callout())
	}
	page = append(page, facts)
	page = append(page, more...)
	return page.Warn(o.Warnings...)
}
