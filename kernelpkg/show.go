package kernelpkg

import (
	"errors"
	"fmt"
	"os"

	"github.com/welmax/welmax/internal/notebook/gonbpipe"
	"github.com/welmax/welmax/internal/render/view"
)

// Show displays each value in the notebook, or outside one prints it as text.
//
// It knows graphs, items, problems, allocations, outcomes, diffusions, choice
// logs, models, choices, solvers' results, certificates and explanations, sweep
// results, tables, figures, [Markdown], [Note] and errors. A value with a method
// HTML() string is shown by it, and anything else as plain text. Nil shows nothing.
//
// A table or figure that holds a mistake, such as a misspelt column, ends the
// program as [Must] does, after the other values are shown.
func Show(values ...any) {
	var mistakes []error
	for _, value := range values {
		if built, ok := value.(interface{ mistake() error }); ok && built.mistake() != nil {
			mistakes = append(mistakes, built.mistake())
		} else if value != nil {
			publish(describe(value))
		}
	}
	Check(errors.Join(mistakes...))
}

// HTML returns what [Show] would send to a notebook, for gonbui.DisplayHTML or a page of your own.
func HTML(value any) string { return describe(value).HTML() }

func publish(block view.Block) {
	if gonbpipe.InNotebook() {
		bars.leave()
		err := gonbpipe.Show("", block.HTML(), block.String())
		if err == nil {
			return
		}
		fmt.Fprintf(os.Stderr, "welmax: showing text, since the notebook cannot be reached: %v\n", err)
	}
	fmt.Println(block.String())
}
