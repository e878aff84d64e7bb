package kernelpkg

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/welmax/welmax/internal/render/view"
)

// Must returns value. If err is not nil it instead prints the error and the
// line of the call, and ends the program with status 1, which fails the cell.
func Must[T any](value T, err error) T {
	Check(err)
	return value
}

// Check is [Must] for a call that returns only an error.
func Check(err error) {
	if err == nil {
		return
	}
	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(os.Stderr, "Interrupted.")
	} else {
		fmt.Fprint(os.Stderr, view.Error(err), callSite())
	}
	os.Exit(1)
}

// callSite has the form of a line in a stack trace, which GoNB turns into a
// cell and a line. It looks past this package and a notebook's own short must.
func callSite() string {
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	for {
		frame, more := frames.Next()
		if !strings.Contains(frame.Function, "/kernelpkg.") && frame.Function != "main.must[...]" || !more {
			return fmt.Sprintf("\t%s:%d\n", frame.File, frame.Line)
		}
	}
}
