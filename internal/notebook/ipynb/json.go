package ipynb

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/charset"
)

const (
	major = 4
	// minor is the first version with cell ids.
	minor = 5
)

// Parse reads the content of an .ipynb file, in any encoding that shows itself.
func Parse(content []byte) (*Notebook, error) {
	content, warning, err := charset.ToUTF8(content)
	if err != nil {
		return nil, err
	}
	var file struct {
		Format   int            `json:"nbformat"`
		Cells    []Cell         `json:"cells"`
		Metadata map[string]any `json:"metadata"`
	}
	// The decoder keeps the digits of numbers, but only Unmarshal sees text after the end.
	err = json.Unmarshal(content, new(json.RawMessage))
	if err == nil {
		decoder := json.NewDecoder(bytes.NewReader(content))
		decoder.UseNumber()
		err = decoder.Decode(&file)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("line %d: %w", 1+bytes.Count(content[:syntax.Offset], []byte("\n")), err)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("not a Jupyter notebook: %w", err)
	case file.Format == 0:
		return nil, errors.New(`not a Jupyter notebook: it has no "nbformat"`)
	case file.Format != major:
		return nil, fmt.Errorf("the notebook has nbformat %d; save it in Jupyter to get nbformat %d", file.Format, major)
	}
	for i, cell := range file.Cells {
		if !slices.Contains([]string{Code, Markdown, Raw}, cell.Type) {
			return nil, fmt.Errorf("entry %d of the cells has the type %q; use code, markdown or raw", i+1, cell.Type)
		}
	}
	n := &Notebook{Cells: file.Cells, Metadata: file.Metadata}
	if warning != "" {
		n.Warnings = []string{warning}
	}
	n.complete()
	return n, nil
}

// UnmarshalJSON accepts a string or a list of lines.
func (t *Text) UnmarshalJSON(content []byte) error {
	var lines []string
	if json.Unmarshal(content, &lines) == nil {
		*t = Text(strings.Join(lines, ""))
		return nil
	}
	return json.Unmarshal(content, (*string)(t))
}

// UnmarshalJSON joins the content that is stored as lines.
func (b *Bundle) UnmarshalJSON(content []byte) error {
	var raw map[string]json.RawMessage
	if err := json.Unmarshal(content, &raw); err != nil {
		return err
	}
	*b = Bundle{}
	for mime, value := range raw {
		var text Text
		if !IsJSON(mime) && json.Unmarshal(value, &text) == nil {
			(*b)[mime] = string(text)
		} else {
			(*b)[mime] = value
		}
	}
	return nil
}

// IsJSON reports whether content of a MIME type may be any JSON value rather than text.
func IsJSON(mime string) bool { return mime == "application/json" || strings.HasSuffix(mime, "+json") }

// Write lays the notebook out as Jupyter does, so that saving it there changes few lines.
func (n *Notebook) Write(w io.Writer) error {
	cells := make([]object, len(n.Cells))
	for i, cell := range n.Cells {
		cells[i] = cell.object()
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(object{"cells": cells, "metadata": orEmpty(n.Metadata), "nbformat": major,
		"nbformat_minor": minor})
}

// object is used in place of structs since each type of cell and output allows its own keys only.
type object = map[string]any

func (c Cell) object() object {
	cell := object{"cell_type": c.Type, "id": c.ID, "metadata": orEmpty(c.Metadata), "source": lines(string(c.Source))}
	if c.Type != Code {
		if len(c.Attachments) > 0 {
			cell["attachments"] = c.Attachments
		}
		return cell
	}
	var count any
	if c.Count > 0 {
		count = c.Count
	}
	outputs := make([]object, len(c.Outputs))
	for i, output := range c.Outputs {
		outputs[i] = output.object(count)
	}
	cell["execution_count"], cell["outputs"] = count, outputs
	return cell
}

func (o Output) object(count any) object {
	switch o.Type {
	case Stream:
		return object{"output_type": o.Type, "name": o.Name, "text": lines(string(o.Text))}
	case Error:
		return object{"output_type": o.Type, "ename": o.ErrorName, "evalue": o.ErrorValue,
			"traceback": append([]string{}, o.Traceback...)}
	}
	data := object{}
	for mime, value := range o.Data {
		if text, ok := value.(string); ok && strings.HasPrefix(mime, "text/") {
			value = lines(text)
		}
		data[mime] = value
	}
	output := object{"output_type": o.Type, "data": data, "metadata": orEmpty(o.Metadata)}
	if o.Type == Result {
		output["execution_count"] = count
	}
	return output
}

func lines(text string) []string { return slices.AppendSeq([]string{}, strings.Lines(text)) }

func orEmpty(metadata object) object {
	if metadata == nil {
		return object{}
	}
	return metadata
}
