package view

import (
	_ "embed" // For the control's style and script.
	"fmt"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/render/tabular"
)

// Control lets the reader choose among views that are all in the page. Text, paper and a
// page without scripts show the default view. It must have at least one view.
type Control struct {
	Label string
	// Slider chooses with a slider instead of a list.
	Slider bool
	Views  []View
	// Default is an index into Views.
	Default int
}

// View is what a Control shows for one of its values.
type View struct {
	Value string
	Body  Page
}

var (
	//go:embed control.css
	controlStyle string
	//go:embed control.js
	controlScript string
)

// HTML implements Block. A view is hidden twice over, since each notebook strips other attributes from untrusted output.
func (c Control) HTML() string {
	kind := "choice"
	if c.Slider {
		kind = "slider"
	}
	var out strings.Builder
	fmt.Fprintf(&out, `<div class="welmax-control" data-kind="%s" data-label="%s">`, kind, escape.HTML(c.Label))
	for i, view := range c.Views {
		state := `hidden style="display:none"`
		if i == c.Default {
			state = "data-default"
		}
		fmt.Fprintf(&out, `<div class="welmax-view" data-value="%s" %s><p><b>%s</b></p>%s</div>`,
			escape.HTML(view.Value), state, escape.HTML(Title(c.Label, view.Value)), view.Body.content())
	}
	return out.String() + "</div>" + tabular.StyleAndScript(controlStyle, controlScript)
}

func (c Control) String() string {
	shown := c.Views[c.Default]
	return append(Page{Text(Title(c.Label, shown.Value))}, shown.Body...).String()
}
