package nodefile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

// Table is a table of nodes. datasets.NodeTable documents it.
type Table struct {
	Weights, Costs map[string]float64
	Ineligible     []string
	Labels, Groups map[string]string
}

// columns holds a position, or delimited.Absent, for each role.
type columns struct{ node, weight, cost, eligible, label, group int }

// ReadTable reads a table with the column node and any of weight, cost, eligible, label and group. The graph may
// be nil, which leaves the names unchecked. With addsNodes it returns those that the graph lacks, and does not fail.
func ReadTable(table *delimited.Reader, graph *csr.Graph, addsNodes bool) (nodes Table, added []string, err error) {
	r := reader{table, graph, addsNodes}
	l := DetectTable(r.Preview, r.has, addsNodes)
	if err := l.Begin(table); err != nil {
		return Table{}, nil, err
	}
	at := columns{l.Of(nodeRole), l.Of("weight"), l.Of("cost"), l.Of("eligible"), l.Of("label"), l.Of("group")}
	lines := map[string]int{}
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if r.skipsTotal(row, at.node) {
			continue
		}
		name, err := r.newNode(row, at.node, lines)
		if err == nil {
			err = r.addRow(&nodes, name, row, at)
		}
		if err != nil {
			return Table{}, nil, err
		}
		if addsNodes && graph != nil && !r.has(name) {
			added = append(added, name)
		}
	}
	switch {
	case len(lines) == 0:
		r.Warnf("the table lists no nodes")
	case 2*len(added) > len(lines):
		r.Warnf("the graph lacks most of the table's nodes (%d of %d, such as %.40q); check that both spell them alike",
			len(added), len(lines), added[0])
	}
	if ungrouped := len(lines) - len(nodes.Groups); at.group != delimited.Absent && ungrouped > 0 {
		r.Warnf("nodes whose group is blank, or a word such as NA, are in no group (%d); "+
			"give them one, and put NA in quotes if it is a name", ungrouped)
	}
	r.doubtSpellings(nodes.Groups)
	return nodes, added, r.Finish()
}

// doubtSpellings warns of two groups whose names differ only in case, spacing or Unicode form.
func (r reader) doubtSpellings(groups map[string]string) {
	spellings := map[string]string{}
	for _, group := range delimited.Distinct(slices.Collect(maps.Values(groups))) {
		if other, seen := spellings[textfile.Fold(group)]; seen {
			r.Warnf("%+.40q and %+.40q were kept as different groups; if they are one, spell it one way", other, group)
			return
		}
		spellings[textfile.Fold(group)] = group
	}
}

// newNode returns the node of a row, and records its line.
func (r reader) newNode(row delimited.Row, column int, lines map[string]int) (string, error) {
	if err := cmp.Or(r.CheckWidth(row), r.CheckRows(row.Line, len(lines)+1, bytesPerNode)); err != nil {
		return "", err
	}
	name, err := r.node(row.Line, row.Field(column))
	if err != nil && row.Field(column) != "" {
		return "", fmt.Errorf("%w (--add-nodes adds it without arcs)", err)
	} else if err != nil {
		return "", err
	}
	if first, repeated := lines[name]; repeated {
		return "", r.Errorf(row.Line, "node %.40q is repeated from line %d; keep one row for each node", name, first)
	}
	lines[name] = row.Line
	return name, nil
}

func (r reader) addRow(nodes *Table, name string, row delimited.Row, at columns) error {
	if at.weight != delimited.Absent {
		weight, err := r.amount(row, at.weight, "weight")
		if err != nil {
			return err
		}
		put(&nodes.Weights, name, weight)
	}
	eligible := true
	if at.eligible != delimited.Absent {
		var known bool
		eligible, known = delimited.Truth(row.Field(at.eligible))
		if !known {
			return r.Errorf(row.Line, "eligible is %.40q; write yes or no", row.Field(at.eligible))
		}
	}
	if !eligible {
		nodes.Ineligible = append(nodes.Ineligible, name)
	}
	// A node that cannot be bought needs no price.
	if at.cost != delimited.Absent && (eligible || !r.IsMissing(row, at.cost)) {
		cost, err := r.amount(row, at.cost, "cost")
		if err != nil {
			return err
		}
		if cost == 0 {
			return r.Errorf(row.Line, "the cost is 0; give a cost above 0, or make the node a fixed seed if it is free")
		}
		put(&nodes.Costs, name, cost)
	}
	if at.label != delimited.Absent && !r.IsMissing(row, at.label) {
		put(&nodes.Labels, name, strings.Clone(escape.UndoFormula(row.Field(at.label))))
	}
	if !r.IsMissing(row, at.group) {
		// A column of codes with gaps comes back from pandas as 1.0 and 2.0.
		group, _ := wholenumber.Plain(escape.UndoFormula(row.Field(at.group)))
		put(&nodes.Groups, name, strings.Clone(group))
	}
	return nil
}

// amount reads a finite number that is not negative.
func (r reader) amount(row delimited.Row, column int, role string) (float64, error) {
	if r.IsMissing(row, column) {
		return 0, r.Errorf(row.Line, "the %s is missing; give a number, or remove the row for a %[1]s of 1", role)
	}
	amount, err := r.Number(row.Line, row.Field(column))
	if err == nil && (!(amount >= 0) || math.IsInf(amount, 1)) {
		err = r.Errorf(row.Line, "the %s is %v; give a finite number that is not negative", role, amount)
	}
	return amount, err
}

// put leaves the map of a column nil until it has a value.
func put[T any](byNode *map[string]T, name string, value T) {
	if *byNode == nil {
		*byNode = map[string]T{}
	}
	(*byNode)[name] = value
}
