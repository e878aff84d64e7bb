package graphfile

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

const (
	maxNodeAttributes = 1000
	// perNodeAttribute is the memory of a kept value beside its text, in the units of builder.nameBytes.
	perNodeAttribute = 24
)

// namedValue is an attribute's name and its text.
type namedValue struct{ name, text string }

// nodeAttributes gathers what a file says about its nodes.
type nodeAttributes struct {
	names []string
	// rows is nil unless the values are wanted. It follows builder.declared, and lists own values before defaults.
	rows [][]namedValue
}

// describe records the attributes of the next node that is listed.
func (b *builder) describe(attributes []namedValue) {
	a := &b.nodeAttributes
	var row []namedValue
	for _, attribute := range attributes {
		at := slices.Index(a.names, attribute.name)
		if at < 0 && len(a.names) < maxNodeAttributes {
			at = len(a.names)
			a.names = append(a.names, strings.Clone(attribute.name))
		}
		if a.rows != nil && at >= 0 {
			row = append(row, namedValue{a.names[at], strings.Clone(attribute.text)})
			b.nameBytes += perNodeAttribute + int64(len(attribute.text))
		}
	}
	if a.rows != nil {
		a.rows = append(a.rows, row)
	}
}

func (b *builder) noteNodeAttributes() {
	isName := func(name string) bool { return slices.Contains([]string{"id", "label", "name"}, strings.ToLower(name)) }
	if names := slices.DeleteFunc(slices.Clone(b.nodeAttributes.names), isName); len(names) > 0 {
		b.file.Notef("the nodes' attributes (%.200s) were ignored; --nodes with this file reads them",
			strings.Join(names, ", "))
	}
}

// NodeAttributes turns a GraphML, GEXF, GML or node-link JSON file into a table
// with a row for each node, and reports whether it is such a file. The column
// "node" holds the name that [Read] gives the node, "id" its id in the file, and
// the others its attributes. Any other file is left as it is.
func NodeAttributes(ctx context.Context, file *textfile.File, options delimited.Options) (bool, error) {
	b := &builder{ctx: ctx, file: file, numbers: map[string]uint32{}}
	b.options = Options{Limit: file.Limit(), Table: delimited.Options{ExactNames: options.ExactNames}}
	b.options.Probability = csr.WeightedCascade // The arcs' values are of no use here.
	b.nodeAttributes.rows = [][]namedValue{}
	head, _, _ := file.Peek(headSize)
	at := slices.IndexFunc(formats, func(f format) bool {
		return slices.Contains([]string{"graphml", "gexf", "gml", "json"}, f.name) &&
			f.start.MatchString(head[:min(len(head), headSize)])
	})
	if at < 0 || file.Converted() {
		return false, nil
	}
	notes, warnings := len(file.Notes), len(file.Warnings)
	if err := cmp.Or(formats[at].read(b), file.Err()); err != nil {
		return false, err
	}
	file.Notes, file.Warnings = file.Notes[:notes], file.Warnings[:warnings] // The others are about the graph.
	file.Notef("the rows are the graph's nodes, and the columns their attributes")
	b.joinSpellings()
	file.Tabulate(func(*textfile.File) textfile.Cells { return b.emitNodes })
	file.Origin = func(line int) (string, int) {
		if line < 2 || line-2 >= len(b.declared) {
			return file.Path(), 0
		}
		return file.Path() + ", node " + b.name(b.declared[line-2]), 0
	}
	return true, nil
}

func (b *builder) emitNodes(emit func([]textfile.Cell) error) error {
	names := slices.Concat([]string{"node"}, b.nodeAttributes.names)
	row := make([]textfile.Cell, len(names))
	columns := map[string]int{}
	for column, name := range names {
		row[column] = textfile.Cell{Text: name, Literal: true}
		columns[name] = column
	}
	err := emit(row)
	for at := 0; at < len(b.nodeAttributes.rows) && err == nil; at++ {
		clear(row)
		row[0] = textfile.Cell{Text: b.name(b.declared[at]), Literal: true}
		for _, value := range slices.Backward(b.nodeAttributes.rows[at]) {
			text := strings.TrimSpace(value.text)
			if strings.EqualFold(text, "nan") {
				text = ""
			}
			isNumber := strings.Trim(text, "+-.0123456789eE") == "" && value.name != "id"
			row[columns[value.name]] = textfile.Cell{Text: text, Literal: true, Number: isNumber}
		}
		err = emit(row)
	}
	return err
}
