// Package nodefile reads what a user says about the nodes of a graph: a table of
// their weights, costs, eligibility and labels, or a list of them.
package nodefile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/csr"
)

var nodeColumn = delimited.NamesOf("node user vertex id person customer account member influencer seed target name")

// reader reads names of nodes, and checks them against the graph unless that is nil.
type reader struct {
	*delimited.Reader
	graph *csr.Graph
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

// unusedColumns returns the names of the columns that are neither used nor an index.
func unusedColumns(header []string, used ...int) (names []string) {
	for column, name := range header {
		if !slices.Contains(used, column) && !delimited.IsIndex(name) {
			names = append(names, name)
		}
	}
	return names
}

// maxQuoted keeps a message about a wide table short.
const maxQuoted = 8

func quoted(names []string) string {
	var parts []string
	for _, name := range names[:min(len(names), maxQuoted)] {
		parts = append(parts, strconv.Quote(name))
	}
	if len(names) > maxQuoted {
		parts = append(parts, "…")
	}
	return strings.Join(parts, ", ")
}
