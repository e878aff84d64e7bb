// Package ipynb reads and writes Jupyter notebooks in nbformat 4.
package ipynb

import (
	"crypto/sha256"
	"fmt"
	"regexp"
)

// The types of cell.
const (
	Code     = "code"
	Markdown = "markdown"
	Raw      = "raw"
)

// The types of output.
const (
	Stream  = "stream"
	Display = "display_data"
	Result  = "execute_result"
	Error   = "error"
)

// Notebook is a list of cells. Metadata that this package does not know is kept as it is.
type Notebook struct {
	Cells    []Cell
	Metadata map[string]any
	// Warnings lists the doubts in reading the file. They are not saved.
	Warnings []string
}

// Cell is one cell with its outputs.
type Cell struct {
	Type        string            `json:"cell_type"`
	ID          string            `json:"id"`
	Source      Text              `json:"source"`
	Metadata    map[string]any    `json:"metadata"`
	Attachments map[string]Bundle `json:"attachments"`
	// Count is the cell's place in the order of execution, or 0 if it was not executed.
	Count   int      `json:"execution_count"`
	Outputs []Output `json:"outputs"`
}

// Output is something a cell showed. Its Type says which fields count.
type Output struct {
	Type string `json:"output_type"`

	// Name is "stdout" or "stderr".
	Name string `json:"name"`
	Text Text   `json:"text"`

	Data     Bundle         `json:"data"`
	Metadata map[string]any `json:"metadata"`

	ErrorName  string   `json:"ename"`
	ErrorValue string   `json:"evalue"`
	Traceback  []string `json:"traceback"`
}

// Text is a string that a notebook stores as a list of lines.
type Text string

// Bundle holds one value in several MIME types. Images are in base64, JSON
// types hold any value, and the rest are strings.
type Bundle map[string]any

// Text returns the content of the given type, or "" if it is absent or not text.
func (b Bundle) Text(mime string) string {
	text, _ := b[mime].(string)
	return text
}

// New returns a notebook of the given cells for the GoNB kernel.
func New(cells ...Cell) *Notebook {
	n := &Notebook{Cells: cells}
	n.complete()
	return n
}

// Language is the programming language that the notebook declares.
func (n *Notebook) Language() string {
	for _, place := range [][2]string{{"kernelspec", "language"}, {"language_info", "name"}, {"kernelspec", "name"}} {
		section, _ := n.Metadata[place[0]].(map[string]any)
		if language, _ := section[place[1]].(string); language != "" {
			return language
		}
	}
	return ""
}

var validID = regexp.MustCompile(`^[a-zA-Z0-9_-]{1,64}$`)

// complete adds what Jupyter needs and the notebook lacks. A new cell id
// follows from the cell's source, so that it is the same at every run.
func (n *Notebook) complete() {
	if n.Metadata == nil {
		n.Metadata = map[string]any{}
	}
	if n.Language() == "" {
		n.Metadata["kernelspec"] = map[string]any{"name": "gonb", "display_name": "Go (gonb)", "language": "go"}
		n.Metadata["language_info"] = map[string]any{"name": "go", "file_extension": ".go", "mimetype": "text/x-go"}
	}
	taken := map[string]bool{}
	for i := range n.Cells {
		cell := &n.Cells[i]
		for attempt := 0; taken[cell.ID] || !validID.MatchString(cell.ID); attempt++ {
			sum := sha256.Sum256(fmt.Append(nil, attempt, cell.Source))
			cell.ID = fmt.Sprintf("%x", sum[:4])
		}
		taken[cell.ID] = true
	}
}
