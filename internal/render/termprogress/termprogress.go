// Package termprogress shows the progress of long work on a terminal.
package termprogress

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/render/tabular"
)

const barWidth = 20

// With returns a context whose tasks draw a bar with the time left on w, and
// erase it when they finish. Unless w is a terminal it returns ctx itself.
func With(ctx context.Context, w io.Writer) context.Context {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return ctx
	}
	line := &line{out: w, width: func() int {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			return width
		}
		return 80
	}}
	return progress.With(ctx, line.update)
}

// Running is the unfinished tasks, the longest running first.
type Running []progress.Update

// Apply records an update. Tasks are told apart by their labels.
func (r *Running) Apply(update progress.Update) {
	*r = slices.DeleteFunc(*r, func(u progress.Update) bool { return u.Label == update.Label })
	if !update.Finished {
		at := slices.IndexFunc(*r, func(u progress.Update) bool { return u.Elapsed < update.Elapsed })
		if at < 0 {
			at = len(*r)
		}
		*r = slices.Insert(*r, at, update)
	}
}

// Share is the part of a task that is done, from 0 to 1.
func Share(u progress.Update) float64 {
	if u.Total <= 0 {
		return 0
	}
	return min(1, max(0, float64(u.Done)/float64(u.Total)))
}

// Status says how far a task is and how long it has left.
func Status(u progress.Update) string {
	left, known := u.Remaining()
	if !known {
		return fmt.Sprint(u.Elapsed.Round(time.Second), " so far")
	}
	return fmt.Sprintf("%d%%, %v left", int(100*Share(u)), max(time.Second, left.Round(time.Second)))
}

// line redraws one line of a terminal. It uses no escape sequence, so any terminal will do.
type line struct {
	out     io.Writer
	width   func() int
	mu      sync.Mutex
	running Running
	drawn   int
}

func (l *line) update(update progress.Update) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.running.Apply(update)
	var text []rune
	if len(l.running) > 0 {
		outermost := l.running[0]
		bar := strings.Repeat("=", int(barWidth*Share(outermost)))
		text = []rune(fmt.Sprintf("[%-*s] %s  %s", barWidth, bar, Status(outermost), tabular.OneLine(outermost.Label)))
		text = text[:min(len(text), l.width()-1)]
	}
	fmt.Fprintf(l.out, "\r%-*s\r", l.drawn, string(text))
	l.drawn = len(text)
}
