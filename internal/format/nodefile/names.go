// Package nodefile reads what a user says about the nodes of a graph: a table of
// their weights, costs, eligibility, labels and groups, or a list of them.
package nodefile

import (
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/model/csr"
)

// bytesPerNode covers a node's name and its entries in the maps of a table, while they grow.
const bytesPerNode = 200

var nodeColumn = delimited.NamesOf("node user vertex id person customer account member influencer seed target name")

// reader reads names of nodes, and checks them against the graph unless that is nil.
type reader struct {
	*delimited.Reader
	graph *csr.Graph
	// addsNodes takes a name that the graph lacks for that of a new node.
	addsNodes bool
}

// has reports whether a name is known to be a node.
func (r reader) has(name string) bool {
	if r.graph == nil {
		return false
	}
	_, found := r.graph.Match(name)
	return found
}

// node returns the graph's own spelling of a field.
func (r reader) node(line int, field string) (string, error) {
	name := escape.UndoFormula(field)
	if !r.has(name) && r.has(field) {
		name = field
	}
	if name == "" {
		return "", r.Errorf(line, "the row names no node; complete or remove it")
	}
	if r.graph == nil {
		return strings.Clone(name), nil
	}
	if r.addsNodes && !r.has(name) {
		plain, _ := wholenumber.Plain(name)
		return strings.Clone(plain), nil
	}
	v, err := r.graph.Node(name)
	if err != nil {
		return "", r.Errorf(line, "%w", err)
	}
	return r.graph.Name(v), nil
}

// skipsTotal passes over a row of totals.
func (r reader) skipsTotal(row delimited.Row, column int) bool {
	isTotal := r.graph != nil && delimited.IsTotal(row.Field(column)) && !r.has(row.Field(column))
	if isTotal {
		r.SkipRow(row.Line, delimited.NotData)
	}
	return isTotal
}

// titles lists the names of some columns, for a message.
func titles(l *layout.Layout, columns []int) string {
	var names []string
	for _, column := range columns {
		names = append(names, l.Name(column))
	}
	return delimited.Quote(names)
}
