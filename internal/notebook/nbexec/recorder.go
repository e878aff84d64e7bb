package nbexec

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/notebook/gocell"
	"github.com/welmax/welmax/internal/notebook/ipynb"
)

const (
	// streamLimit keeps a cell that prints without end from filling the memory.
	streamLimit = 16 << 20
	// complaintLines is how much of a failed program's last words goes into its error.
	complaintLines = 30
)

// recorder gathers the outputs of all cells, since a display may be updated from a later one.
type recorder struct {
	monitor Monitor
	scrub   func(string) string
	entries []*entry
	byID    map[string]*entry
	// Of the current cell:
	cell    *ipynb.Cell
	printed int
}

type entry struct {
	cell   *ipynb.Cell
	output ipynb.Output
	// text is the content of a stream, which grows.
	text []byte
}

func (r *recorder) begin(cell *ipynb.Cell) {
	r.cell = cell
	r.printed = 0
}

func (r *recorder) add(output ipynb.Output) *entry {
	r.entries = append(r.entries, &entry{cell: r.cell, output: output})
	return r.entries[len(r.entries)-1]
}

// stream returns a writer for "stdout" or "stderr".
func (r *recorder) stream(name string) io.Writer { return streamWriter{r, name} }

type streamWriter struct {
	*recorder
	name string
}

func (w streamWriter) Write(p []byte) (int, error) {
	if len(p) == 0 || w.printed > streamLimit {
		return len(p), nil
	}
	last := len(w.entries) - 1
	if last < 0 || w.entries[last].cell != w.cell || w.entries[last].output.Name != w.name {
		w.add(ipynb.Output{Type: ipynb.Stream, Name: w.name})
		last++
	}
	stream := w.entries[last]
	stream.text = append(stream.text, p[:min(len(p), streamLimit-w.printed)]...)
	w.printed += len(p)
	if w.printed > streamLimit {
		stream.text = fmt.Appendf(stream.text,
			"\n[The cell printed more than %d MiB, and the rest is left out. Write it to a file instead.]\n", streamLimit>>20)
	}
	return len(p), nil
}

// display adds an output, or replaces the one that has the same id.
func (r *recorder) display(id string, output ipynb.Output) {
	if id == "" {
		r.add(output)
		return
	}
	if r.byID == nil {
		r.byID = map[string]*entry{}
	}
	if r.byID[id] == nil {
		r.byID[id] = r.add(output)
	}
	r.byID[id].output = output
	if r.monitor != nil {
		r.monitor.Status(output.Data.Text("text/plain"))
	}
}

var crash = regexp.MustCompile(`(?m)^(panic|fatal error): `)

// lastComplaint returns the end of what the current cell wrote on stderr, or the start of its stack trace.
func (r *recorder) lastComplaint() string {
	var text []byte
	for _, e := range r.entries {
		if e.cell == r.cell && e.output.Name == "stderr" {
			text = append(text, e.text...)
		}
	}
	if at := crash.FindIndex(text); at != nil {
		lines := slices.Collect(strings.Lines(string(text[at[0]:])))
		return strings.Join(lines[:min(len(lines), complaintLines)], "")
	}
	lines := slices.Collect(strings.Lines(string(text)))
	return strings.Join(lines[max(0, len(lines)-complaintLines):], "")
}

func (r *recorder) fail(failure *CellError) {
	lines := strings.Split(failure.Error(), "\n")
	r.add(ipynb.Output{Type: ipynb.Error, ErrorName: "Error", ErrorValue: lines[0], Traceback: lines})
}

// finish hands the outputs to their cells. Displays that ended up empty, as progress bars do, are dropped.
func (r *recorder) finish() {
	for _, e := range r.entries {
		text := string(e.text)
		if e.output.Name == "stderr" {
			text, _ = gocell.Locate(text)
		}
		e.output.Text = ipynb.Text(r.scrub(strings.ToValidUTF8(text, "\uFFFD")))
		empty := e.output.Type == ipynb.Display
		for mime, value := range e.output.Data {
			content, isText := value.(string)
			empty = empty && isText && strings.TrimSpace(content) == ""
			if isText && strings.HasPrefix(mime, "text/") {
				e.output.Data[mime] = r.scrub(content)
			}
		}
		if !empty {
			e.cell.Outputs = append(e.cell.Outputs, e.output)
		}
	}
}
