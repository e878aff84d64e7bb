package nbexec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/notebook/gocell"
	"github.com/welmax/welmax/internal/notebook/ipynb"
)

// Set gives a new value to a top-level variable or constant, wherever the
// notebook declares it. It edits the source, so readers see the value that ran.
func Set(notebook *ipynb.Notebook, name, value string) error {
	var settable []string
	found := false
	for i := range notebook.Cells {
		cell := &notebook.Cells[i]
		if cell.Type != ipynb.Code {
			continue
		}
		// Going backwards leaves the earlier ones where they were found.
		for _, parameter := range slices.Backward(gocell.Parameters(string(cell.Source))) {
			if parameter.Name == name {
				source, err := parameter.Set(string(cell.Source), value)
				if err != nil {
					return err
				}
				cell.Source = ipynb.Text(source)
				found = true
			} else if parameter.Settable() {
				settable = append(settable, parameter.Name)
			}
		}
	}
	if found {
		return nil
	}
	if len(settable) == 0 {
		return fmt.Errorf("the notebook has no parameters; "+
			"declare %s outside any function, with var and a value", name)
	}
	slices.Sort(settable)
	return fmt.Errorf("the notebook has no parameter %q (it has %s)%s",
		name, strings.Join(slices.Compact(settable), ", "), suggest.Hint(name, slices.Values(settable)))
}
