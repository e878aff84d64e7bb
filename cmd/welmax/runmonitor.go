package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/render/termprogress"
)

// logInterval is the time between lines on one cell where they cannot be redrawn.
const logInterval = 15 * time.Second

// runMonitor tells which cell runs and how far it is: as a task on a terminal's
// progress line, and otherwise in a line for each cell and now and then one more.
type runMonitor struct {
	name    string
	task    *progress.Task
	cell    string
	started time.Time
	// log is nil on a terminal.
	log io.Writer

	mutex      sync.Mutex
	lastLogged time.Time
}

func newRunMonitor(ctx context.Context, out io.Writer, name string) *runMonitor {
	m := &runMonitor{name: name, started: time.Now(), lastLogged: time.Now()}
	if !termprogress.IsBeside(out) {
		m.log = out
		ctx = progress.With(ctx, func(update progress.Update) {
			if !update.Finished {
				m.logAfter(logInterval, update.Label)
			}
		})
	}
	m.task = progress.Start(ctx, name, 0)
	return m
}

func (m *runMonitor) Cell(number, total int) {
	m.cell = fmt.Sprintf("%s: cell %d of %d", m.name, number, total)
	m.task.Relabel(m.cell)
	if m.log != nil {
		m.logAfter(0, m.cell)
	}
}

// Status shows the last line of text, which is the innermost task of a progress display.
func (m *runMonitor) Status(text string) {
	text = strings.TrimSpace(text)
	innermost := text[strings.LastIndexByte(text, '\n')+1:]
	m.task.Relabel(strings.TrimSuffix(m.cell+" > "+innermost, " > "))
}

func (m *runMonitor) stop() { m.task.Finish() }

// logAfter writes a line if the last one is at least pause old.
func (m *runMonitor) logAfter(pause time.Duration, text string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if time.Since(m.lastLogged) >= pause {
		m.lastLogged = time.Now()
		fmt.Fprintf(m.log, "%s [%v]\n", escape.OneLine(text), time.Since(m.started).Round(time.Second))
	}
}
