package kernelpkg

import (
	"errors"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

// Control is a slider or a list with which the reader chooses among views. All
// views are computed beforehand, so it needs no kernel and works in a report
// offline. Text, paper and a page without scripts show the default view.
type Control struct {
	label  string
	slider bool
	views  []view.View
	// start is the value of the default view, or nil for the first.
	start *string
	err   error
}

// NewSlider returns a slider without views. It suits values that have an order, such as budgets.
func NewSlider(label string) *Control { return &Control{label: label, slider: true} }

// NewChoice returns a drop-down list without views.
func NewChoice(label string) *Control { return &Control{label: label} }

// Add appends the view for one value of the control, and returns c. The value is
// written as a table's cell is, and the contents are anything that [Show] takes.
func (c *Control) Add(value any, contents ...any) *Control {
	if c == nil {
		return nil
	}
	added := view.View{Value: tabular.Format(value)}
	if c.place(added.Value) >= 0 {
		c.err = errors.Join(c.err, fmt.Errorf("the control %q has two views for %s; add each value once", c.label, added.Value))
	}
	for _, content := range contents {
		c.err = errors.Join(c.err, mistakeIn(content))
		added.Body = append(added.Body, pageOf(content)...)
	}
	c.views = append(c.views, added)
	return c
}

// Default makes the view for that value the default instead of the first, and returns c.
func (c *Control) Default(value any) *Control {
	if c != nil {
		c.start = new(tabular.Format(value))
	}
	return c
}

func (c *Control) place(value string) int {
	return slices.IndexFunc(c.views, func(v view.View) bool { return v.Value == value })
}

// Err returns the mistakes made in building the control or its views. [Show] reports them too.
func (c *Control) Err() error {
	switch {
	case c == nil || len(c.views) == 0:
		return errors.New("the control has no views; make it with NewSlider or NewChoice, and Add one for each value")
	case c.start != nil && c.place(*c.start) < 0:
		return fmt.Errorf("the control %q has no view for its default, %s; give Default a value that was added", c.label, *c.start)
	}
	return c.err
}

func (c *Control) mistake() error { return c.Err() }

// HTML returns the control with all its views.
func (c *Control) HTML() string { return c.page().HTML() }

// String returns the default view as text.
func (c *Control) String() string { return c.page().String() }

func (c *Control) page() view.Page {
	if err := c.Err(); err != nil {
		return view.Page{view.Error(err)}
	}
	block := view.Control{Label: c.label, Slider: c.slider, Views: c.views}
	if c.start != nil {
		block.Default = c.place(*c.start)
	}
	return view.Page{block}
}
