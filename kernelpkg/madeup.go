package kernelpkg

import (
	"slices"
	"strings"
	"sync"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/gonbpipe"
	"github.com/welmax/welmax/internal/render/view"
)

// MadeUp declares that the program uses invented data. The description is a noun
// phrase, such as "a made-up table of costs". In a notebook, [Show] then says so above its
// next value, and a report says so at its top and in its credit. The library
// declares its own stand-ins, generated graphs and built-in items.
func MadeUp(description string) { provenance.MadeUp(description) }

// used gathers what a cell has used so far. It is nil outside a notebook.
var used *provenance.Watcher

func init() {
	if gonbpipe.InNotebook() {
		used = provenance.Watch("")
	}
}

// announced holds the descriptions that a notice has given already.
var announced sync.Map

// madeUpNotice names the made-up and built-in data that no earlier notice named. It is empty if there are none.
func madeUpNotice() view.Page {
	if used == nil {
		return nil
	}
	facts := used.Record()
	descriptions := facts.MadeUp
	for _, substitute := range facts.StandIns {
		descriptions = append(descriptions, "built-in data in place of "+substitute.Name+" (for the real data, run: "+substitute.Command+")")
	}
	descriptions = slices.DeleteFunc(descriptions, func(description string) bool {
		_, repeated := announced.LoadOrStore(description, true)
		return repeated
	})
	if len(descriptions) == 0 {
		return nil
	}
	return view.Page{view.Note(view.Text("this cell uses " + strings.Join(descriptions, "; and ") + "."))}
}
