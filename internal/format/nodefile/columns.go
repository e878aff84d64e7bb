package nodefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
)

const nodeRole = "node"

// traits are the roles beside the node's, in the order in which the options may list them.
var traits = []string{"weight", "cost", "eligible", "label", "group"}

// namesTrait takes only the trait's own name, or its plural, so that cost_code is no cost.
func namesTrait(trait, name string) bool {
	return strings.TrimSuffix(delimited.Key(name), "s") == trait
}

// IsHeader reports whether a row names a node and one of its traits.
func IsHeader(fields []string) bool {
	return nodeColumn.In(fields) && slices.ContainsFunc(traits, func(trait string) bool {
		return slices.ContainsFunc(fields, func(name string) bool { return namesTrait(trait, name) })
	})
}

func tableSchema(isNode func(string) bool) layout.Schema {
	// Under any other name, the nodes' column is the first whose cells differ and are in the graph.
	findNodes := func(l *layout.Layout) []int {
		return l.First(func(c layout.Column) bool { return !c.Repeats() && c.Most(isNode) })
	}
	schema := layout.Schema{
		IsHeader: func(fields []string) bool { return len(fields) > 1 && nodeColumn.In(fields) },
		Option:   "--node-columns",
		Roles:    []layout.Role{{Name: nodeRole, Names: nodeColumn, Find: findNodes}},
	}
	form := nodeRole
	for _, trait := range traits {
		fits := func(_ *layout.Layout, c layout.Column) bool { return namesTrait(trait, c.Name) }
		schema.Roles = append(schema.Roles, layout.Role{Name: trait, Names: delimited.Names{trait}, Fits: fits})
		form += "," + trait
		schema.Forms = append(schema.Forms, form)
	}
	return schema
}

// DetectTable finds the layout of a table of nodes. It is a pure function, given one that
// knows the nodes. A table whose nodes are to be added needs no other column.
func DetectTable(p delimited.Preview, isNode func(string) bool, addsNodes bool) layout.Layout {
	schema := tableSchema(isNode)
	if addsNodes {
		schema.IsHeader = nodeColumn.In
	}
	l := layout.Detect(p, schema)
	switch {
	case l.Refused():
	case l.Header == nil && p.Options.Columns == nil:
		l.Refusef(0, "a table of nodes needs a header with node and any of %s; add one, or pass --node-columns node=1,group=2 "+
			"or the like", strings.Join(traits, ", "))
	case l.Of(nodeRole) == layout.Absent:
		l.Refusef(0, "it is unclear which column names the nodes%s; add node=COLUMN to --node-columns", l.Listing())
	default:
		describe(&l, addsNodes)
	}
	return l
}

// describe says which columns are read and which are not, since a misspelt one would change the answer in silence.
func describe(l *layout.Layout, addsNodes bool) {
	unused := l.Free(func(c layout.Column) bool {
		return c.Position < len(l.Header) && !l.Filters(c.Position) && delimited.Key(c.Name) != "id"
	})
	read := []string{"the node is in " + l.Title(l.Of(nodeRole))}
	var hint string
	for _, trait := range traits {
		if column := l.Of(trait); column != layout.Absent {
			read = append(read, fmt.Sprintf("the %s in %s", trait, l.Title(column)))
		}
		repeats := func(column int) bool { return namesTrait(trait, l.Name(column)) }
		if !l.Chosen(trait) && !l.Listed && slices.ContainsFunc(unused, repeats) {
			l.Refusef(0, "two columns give the %s; keep one", trait)
		}
	}
	l.Notef("%s", strings.Join(read, ", "))
	for _, column := range unused {
		// A misspelling starts as the word does, unlike religion and eligible.
		alike := slices.DeleteFunc(slices.Clone(traits), func(trait string) bool {
			return !strings.HasPrefix(delimited.Key(l.Name(column)), trait[:1])
		})
		hint = cmp.Or(hint, suggest.Hint(l.Name(column), slices.Values(alike)))
	}
	example := l.Paste(append(unused, l.Breadth())[0])
	cure := fmt.Sprintf("; name a column weight, cost, eligible, label or group, or give it that role, "+
		"as with --node-columns group=%s%s", example, hint)
	switch {
	case len(read) == 1 && !addsNodes:
		l.Refusef(0, "no column of %s says anything known about a node%s", delimited.Quote(l.Header), cure)
	case len(unused) > 0 && l.Options.Columns == nil:
		l.Warnf("columns were not read (%s)%s", titles(l, unused), cure)
	}
}
