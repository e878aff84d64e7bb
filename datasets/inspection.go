package datasets

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// An inspection shows so many rows, columns, and characters of a cell.
const shownRows, shownColumns, shownCharacters = 5, 12, 30

// Inspection says how an input was read.
type Inspection struct {
	Kind           Kind
	Name, Checksum string
	// Value is what was read: a *graph.Graph, *learn.Log, *learn.Model, *learn.AdoptionLog,
	// NodeTable, []string of nodes, *uic.Items, *uic.Tastes or uic.Allocation.
	Value any
	// Counts says how many of each thing it holds.
	Counts []Count
	// Rows holds the start of a table's first rows. Columns has their names, and Roles what each is
	// read as, or "". For a network that is no edge list, the rows are its first arcs.
	Columns, Roles  []string
	Rows            [][]string
	Notes, Warnings []string
}

// Count is a number of things, such as "arcs".
type Count struct {
	Of     string
	Number int64
}

func init() { view.Register((*Inspection).page) }

func (i *Inspection) takeRows(l *layout.Layout) {
	// The columns that play a role come before the others in a wide table.
	var columns []int
	spare := shownColumns - min(l.Breadth()-len(l.Free(nil)), shownColumns)
	for column := range l.Breadth() {
		if len(columns) < shownColumns && (l.Taken(column) || spare > 0) {
			columns = append(columns, column)
		}
		if !l.Taken(column) {
			spare--
		}
	}
	for _, column := range columns {
		i.Columns = append(i.Columns, shorten(cmp.Or(l.Name(column), "column "+strconv.Itoa(column+1))))
		i.Roles = append(i.Roles, l.RoleOf(column))
	}
	for _, row := range l.Sample[:min(len(l.Sample), shownRows)] {
		var cells []string
		for _, column := range columns {
			cells = append(cells, shorten(row.Field(column)))
		}
		i.Rows = append(i.Rows, cells)
	}
}

func shorten(text string) string {
	start := fmt.Sprintf("%.*s", shownCharacters, text)
	if start != text {
		start += "…"
	}
	return start
}

func (i *Inspection) takeArcs(g *csr.Graph) {
	i.Columns = []string{"source", "target", "probability"}
	i.Roles = make([]string, len(i.Columns))
	for tail := int32(0); int(tail) < g.Nodes() && len(i.Rows) < shownRows; tail++ {
		for at := g.Out().Start[tail]; at < g.Out().Start[tail+1] && len(i.Rows) < shownRows; at++ {
			head := g.Name(g.Out().Other[at])
			i.Rows = append(i.Rows, []string{shorten(g.Name(tail)), shorten(head), fmt.Sprintf("%.4g", g.OutChance(at))})
		}
	}
}

// summarise counts what the value holds, and prefers the value's own account of how it was read.
func (i *Inspection) summarise() {
	count := func(of string, number int) {
		if number > 0 {
			i.Counts = append(i.Counts, Count{of, int64(number)})
		}
	}
	switch value := i.Value.(type) {
	case *graph.Graph:
		info := value.Info()
		i.Name, i.Checksum, i.Notes, i.Warnings = info.Name, info.Checksum, info.Notes, info.Warnings
		i.Counts = []Count{{"nodes", int64(info.Nodes)}, {"arcs", info.Arcs}}
		if i.Rows == nil {
			i.takeArcs((*csr.Graph)(value))
		}
	case *learn.Log:
		info := value.Info()
		i.Name, i.Notes, i.Warnings = info.Name, info.Notes, info.Warnings
		count("choices", int(info.Choices))
		count("items", info.Items)
		count("users", info.Users)
	case *learn.Model:
		count("items", value.Info().Items)
	case *learn.AdoptionLog:
		info := value.Info()
		i.Name, i.Notes, i.Warnings = info.Name, info.Notes, info.Warnings
		count("adoptions", info.Adoptions)
		count("items", info.Items)
		count("users", info.Users)
	case NodeTable:
		groups := map[string]bool{}
		for _, group := range value.Groups {
			groups[group] = true
		}
		count("weights", len(value.Weights))
		count("costs", len(value.Costs))
		count("ineligible", len(value.Ineligible))
		count("labels", len(value.Labels))
		count("members", len(value.Groups))
		count("groups", len(groups))
	case []string:
		count("nodes", len(value))
	case *uic.Tastes:
		table := (*itemset.TasteTable)(value)
		count(table.Kind()+"s", len(table.Names()))
		count("items", len(table.Items()))
	case *uic.Items:
		count("items", len(value.Names()))
	case uic.Allocation:
		seeds := 0
		for _, nodes := range value {
			seeds += len(nodes)
		}
		count("seeds", seeds)
		count("items", len(value))
	}
}

// HTML shows the counts, the notes and the first rows, for a notebook.
func (i *Inspection) HTML() string { return i.page().HTML() }

func (i *Inspection) String() string { return i.page().String() }

func (i *Inspection) page() view.Page {
	if i == nil {
		return view.Nothing("inspection")
	}
	facts := &tabular.Table{Title: i.Name}
	facts.Add("read as", string(i.Kind))
	for _, count := range i.Counts {
		facts.Add(count.Of, count.Number)
	}
	origin := view.Origin{Checksum: i.Checksum, Notes: i.Notes, Warnings: i.Warnings}
	if i.Rows == nil {
		return origin.Page(facts)
	}
	rows := &tabular.Table{Title: "The first rows"}
	for column, name := range i.Columns {
		if role := i.Roles[column]; role != "" && !strings.EqualFold(role, name) {
			name += " (" + role + ")"
		}
		rows.Columns = append(rows.Columns, name)
	}
	for _, row := range i.Rows {
		var cells []any
		for _, cell := range row {
			cells = append(cells, cell)
		}
		rows.Add(cells...)
	}
	return origin.Page(facts, view.Detail{rows})
}
