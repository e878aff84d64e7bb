package nodefile

import (
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/csr"
)

// Table is a table of nodes. datasets.NodeTable documents it.
type Table struct {
	Weights, Costs map[string]float64
	Ineligible     []string
	Labels         map[string]string
}

// roles are the columns' names, in the order of Options.Columns.
var roles = []string{"node", "weight", "cost", "eligible", "label"}

// columns holds a position, or delimited.Absent, for each role.
type columns struct{ node, weight, cost, eligible, label int }

var answers = map[string]bool{
	"yes": true, "y": true, "true": true, "t": true, "1": true, "1.0": true,
	"no": false, "n": false, "false": false, "f": false, "0": false, "0.0": false,
}

// ReadTable reads a table with the column node and any of weight, cost, eligible
// and label. The graph may be nil, which leaves the names unchecked.
func ReadTable(table *delimited.Reader, graph *csr.Graph) (Table, error) {
	r := reader{table, graph}
	header, at, err := r.findColumns()
	if err != nil {
		return Table{}, err
	}
	var nodes Table
	lines := map[string]int{}
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := r.CheckWidth(row, header); err != nil {
			return Table{}, err
		}
		if r.skipsTotal(row, at.node) {
			continue
		}
		name, err := r.node(row.Line, row.Field(at.node))
		if err != nil {
			return Table{}, err
		}
		if first, repeated := lines[name]; repeated {
			return Table{}, r.Errorf(row.Line, "node %.40q is repeated from line %d; keep one row for each node", name, first)
		}
		lines[name] = row.Line
		if err := r.addRow(&nodes, name, row, at); err != nil {
			return Table{}, err
		}
	}
	if len(lines) == 0 {
		r.Warnf("the table lists no nodes")
	}
	return nodes, r.Finish()
}

func (r reader) findColumns() (header []string, at columns, err error) {
	position := r.FindHeader(func(fields []string) bool {
		return len(fields) > 1 && nodeColumn.Find(fields) != delimited.Absent
	})
	if position != delimited.Absent {
		header = r.TakeHeader(position)
	} else if r.Options.Columns != nil {
		header = make([]string, r.Width)
	} else {
		return nil, at, r.Errorf(0, "a table of nodes needs a header with node and any of weight, cost, eligible and label")
	}
	var found []int
	if r.Options.Columns != nil {
		found, err = r.ChosenColumns(header, 2, roles...)
	} else {
		found, err = r.matchRoles(header)
	}
	if err != nil {
		return nil, at, err
	}
	return header, columns{found[0], found[1], found[2], found[3], found[4]}, nil
}

// matchRoles finds the columns by name, and says which it leaves unread, since
// a misspelt one would otherwise change the answer in silence.
func (r reader) matchRoles(header []string) ([]int, error) {
	found := []int{nodeColumn.Find(header)}
	for _, role := range roles[1:] {
		isRole := func(name string) bool { return delimited.Key(name) == role || delimited.Key(name) == role+"s" }
		column := slices.IndexFunc(header, isRole)
		if column != delimited.Absent && slices.ContainsFunc(header[column+1:], isRole) {
			return nil, r.Errorf(0, "two columns give the %s; keep one", role)
		}
		found = append(found, column)
	}
	unused := unusedColumns(header, found...)
	cure := "; the columns read are weight, cost, eligible and label"
	for _, name := range unused {
		if hint := suggest.Hint(name, slices.Values(roles[1:])); hint != "" {
			cure = hint
		}
	}
	if slices.Max(found[1:]) == delimited.Absent {
		return nil, r.Errorf(0, "no column of %s says anything known about a node%s", quoted(header), cure)
	}
	if len(unused) > 0 {
		r.Warnf("columns were not read (%s)%s", quoted(unused), cure)
	}
	return found, nil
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
		eligible, known = answers[strings.ToLower(row.Field(at.eligible))]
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
