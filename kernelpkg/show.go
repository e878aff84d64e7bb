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
// It knows the library's values, such as graphs, items, problems, results and fits,
// and this package's tables, figures, prose, controls and plans. A value with a method
// HTML() string is shown by it, and anything else as plain text. Nil shows nothing.
// If a cell has used built-in or [MadeUp] data, a note says so first.
//
// A table or figure that holds a mistake, such as a misspelt column, ends the
// program as [Must] does, after the other values are shown.
func Show(values ...any) {
	var mistakes []error
	if notice := madeUpNotice(); notice != nil {
		publish(notice)
	}
	for _, value := range values {
		if err := mistakeIn(value); err != nil {
			mistakes = append(mistakes, err)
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
		output, text := block.HTML(), block.String()
		if _, ours := block.(view.Page); ours {
			output = view.ForNotebook(output, text)
		}
		err := gonbpipe.Show("", output, text)
		if err == nil {
			return
		}
		fmt.Fprintf(os.Stderr, "welmax: showing text, since the notebook cannot be reached: %v\n", err)
	}
	fmt.Println(block.String())
}
