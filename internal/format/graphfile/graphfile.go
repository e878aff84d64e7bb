// Package graphfile reads and writes networks in the formats that people have.
// A reader never guesses silently: it notes each choice, warns of each doubt,
// and names the option that settles it.
package graphfile

import (
	"cmp"
	"context"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

// Options says how to read a graph.
type Options struct {
	csr.Options
	// Format is empty, to detect it, or a name that CheckFormat accepts.
	Format string
	// Attribute names the arcs' values, or is empty.
	Attribute string
	Table     delimited.Options
	Limit     memory.Limit
}

// Read reads a graph to the end of its file.
func Read(ctx context.Context, file *textfile.File, options Options) (*csr.Graph, error) {
	if err := csr.CheckProbability(options.Probability); err != nil {
		return nil, err
	}
	defer options.Limit.Hold()()
	options.Probability = cmp.Or(options.Probability, csr.Auto)
	b := &builder{ctx: ctx, file: file, options: options, numbers: map[string]uint32{}}
	format, err := b.detectFormat()
	if err != nil {
		return nil, err
	}
	if options.Table.Where != nil && (format.start != nil || format.name == "metis") {
		return nil, file.Errorf(0, "--where needs a table with columns; leave it out")
	}
	if columns := options.Table.Columns; len(columns) == 3 && format.hasAttributes {
		b.options.Attribute = cmp.Or(options.Attribute, columns[2])
	}
	learned := peekWarnings(file)
	if err := format.read(b); err != nil {
		return nil, err
	}
	if err := file.Err(); err != nil {
		return nil, err
	}
	file.Close()
	g, err := b.build()
	if err != nil || learned == nil || g.Info().Probability != csr.Column {
		return g, err
	}
	return g.WithLearnedWarnings(learned), nil
}
