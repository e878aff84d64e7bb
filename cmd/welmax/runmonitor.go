package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/welmax/welmax/internal/render/tabular"
)

const (
	redrawInterval = 200 * time.Millisecond
	// logInterval is the time between lines on one cell where they cannot be redrawn.
	logInterval = 15 * time.Second
)

// runMonitor tells which cell runs and how far it is: on one redrawn line of a
// terminal, and otherwise in a line for each cell and now and then one more.
type runMonitor struct {
	out  io.Writer
	name string
	// width is 0 unless out is a terminal.
	width func() int
	quit  chan struct{}

	mu              sync.Mutex
	cell, status    string
	started, logged time.Time
	drawn           int
}

func newRunMonitor(out io.Writer, name string) *runMonitor {
	m := &runMonitor{out: out, name: name, started: time.Now(), quit: make(chan struct{}), width: func() int {
		file, ok := out.(*os.File)
		if !ok {
			return 0
		}
		width, _, _ := term.GetSize(int(file.Fd())) // It fails for anything but a terminal.
		return width
	}}
	go func() {
		for ticks := time.Tick(redrawInterval); ; {
			select {
			case <-ticks:
				m.change(func() {})
			case <-m.quit:
				return
			}
		}
	}()
	return m
}

func (m *runMonitor) Cell(number, total int) {
	m.change(func() {
		m.cell, m.status, m.logged = fmt.Sprintf("cell %d of %d", number, total), "", time.Time{}
	})
}

func (m *runMonitor) Status(text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.status, _, _ = strings.Cut(text, "\n")
}

func (m *runMonitor) stop() {
	m.quit <- struct{}{}
	if m.drawn > 0 {
		m.draw(nil)
	}
}

func (m *runMonitor) change(apply func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if apply(); m.cell == "" {
		return
	}
	line := fmt.Sprintf("%s: %s [%v] %s", m.name, m.cell, time.Since(m.started).Round(time.Second), m.status)
	line = tabular.OneLine(strings.TrimSpace(line))
	if width := m.width(); width > 0 {
		text := []rune(line)
		m.draw(text[:min(len(text), width-1)])
	} else if time.Since(m.logged) >= logInterval {
		m.logged = time.Now()
		fmt.Fprintln(m.out, line)
	}
}

func (m *runMonitor) draw(text []rune) {
	fmt.Fprintf(m.out, "\r%-*s\r", m.drawn, string(text))
	m.drawn = len(text)
}
