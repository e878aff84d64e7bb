// Package termprogress shows the progress of long work on one line of a terminal.
package termprogress

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/progress"
)

const (
	barWidth     = 20
	defaultWidth = 80
	// outputPause keeps the line from flickering between the writes of a result.
	outputPause = 500 * time.Millisecond
)

// With returns a context whose tasks draw a Line on w. Unless w is a terminal it returns ctx itself.
func With(ctx context.Context, w io.Writer) context.Context {
	if line := NewLine(w); line != nil {
		return progress.With(ctx, line.Update)
	}
	return ctx
}

// Line shows the running tasks, and is erased when they finish. It uses no
// escape sequence, so any terminal will do.
type Line struct {
	out   io.Writer
	width func() int

	mutex   sync.Mutex
	running Running
	// drawn is the width of what is on the screen.
	drawn int
	// midLine is set while other output has left the cursor inside a line.
	midLine    bool
	lastOutput time.Time
}

// NewLine returns nil unless w is a terminal.
func NewLine(w io.Writer) *Line {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	return &Line{out: w, width: func() int {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			return width
		}
		return defaultWidth
	}}
}

// Update redraws the line. It is a listener for progress.With.
func (l *Line) Update(update progress.Update) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.running.Apply(update)
	if !l.midLine && time.Since(l.lastOutput) >= outputPause {
		l.draw(truncate(describe(l.running), l.width()-1))
	}
}

func (l *Line) draw(text string) {
	width := uniseg.StringWidth(text)
	if width > 0 || l.drawn > 0 {
		fmt.Fprintf(l.out, "\r%s%s\r", text, strings.Repeat(" ", max(0, l.drawn-width)))
	}
	l.drawn = width
}

// Beside returns a writer to w that erases the line first, for output that may reach the same screen.
func (l *Line) Beside(w io.Writer) io.Writer {
	if file, ok := w.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return w // A long write to a file must not hide the line.
		}
	}
	return besideLine{l, w}
}

// IsBeside reports whether w came from Line.Beside, and so whether progress is being shown.
func IsBeside(w io.Writer) bool {
	_, beside := w.(besideLine)
	return beside
}

type besideLine struct {
	line *Line
	to   io.Writer
}

func (b besideLine) Write(data []byte) (int, error) {
	if len(data) == 0 {
		return 0, nil
	}
	b.line.mutex.Lock()
	defer b.line.mutex.Unlock()
	b.line.draw("")
	written, err := b.to.Write(data)
	b.line.midLine = !bytes.HasSuffix(data, []byte("\n"))
	b.line.lastOutput = time.Now()
	return written, err
}

// describe puts first what always moves, the time, so that a narrow terminal
// keeps it. The bar is that of the outermost task whose length is known.
func describe(running Running) string {
	if len(running) == 0 {
		return ""
	}
	var labels []string
	gauge := ""
	for _, task := range running {
		labels = append(labels, escape.OneLine(task.Label))
		if left, known := timeLeft(task); known && gauge == "" {
			bar := strings.Repeat("=", int(barWidth*Share(task)))
			gauge = fmt.Sprintf("[%-*s] %s  ", barWidth, bar, left)
		}
	}
	return fmt.Sprintf("%v  %s%s", running[0].Elapsed.Round(time.Second), gauge, strings.Join(labels, " > "))
}

// truncate counts columns, since a line that wraps cannot be redrawn.
func truncate(text string, columns int) string {
	for characters := uniseg.NewGraphemes(text); characters.Next(); {
		columns -= characters.Width()
		if columns < 0 {
			end, _ := characters.Positions()
			return text[:end]
		}
	}
	return text
}
