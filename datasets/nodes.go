package datasets

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/graphfile"
	"github.com/welmax/welmax/internal/format/nodefile"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// NodeTable is what a table says about nodes. A column that it lacks is nil. A
// node that it lacks has weight 1 and cost 1, and is eligible.
type NodeTable struct {
	Weights, Costs map[string]float64
	// Ineligible lists the nodes that may not be new seeds.
	Ineligible []string
	Labels     map[string]string
	// Groups gives the name of each node's group. A node with a blank there is in none.
	Groups map[string]string
}

// Apply returns the problem with the table's weights, costs, labels and groups,
// where it has them, and with its ineligible nodes excluded too.
func (t NodeTable) Apply(problem uic.Problem) uic.Problem {
	if t.Weights != nil {
		problem.Weights = t.Weights
	}
	if t.Costs != nil {
		problem.Costs = t.Costs
	}
	if t.Labels != nil {
		problem.Labels = t.Labels
	}
	if t.Groups != nil {
		problem.Groups = t.Groups
	}
	problem.Exclude = slices.Concat(problem.Exclude, t.Ineligible)
	return problem
}

// Nodes reads a table with the column node and any of weight, cost, eligible
// (yes or no), label and group, or such attributes of the nodes in a GraphML, GEXF,
// GML or node-link JSON file. A node that is repeated or not in g, a number that is
// missing or negative, and a cost of 0 are errors that give their line. With a
// nil g the names are not checked. It prints any warning on standard error.
func Nodes(path string, g *graph.Graph) (NodeTable, error) {
	table, warnings, err := ReadNodes(context.Background(), path, g, nil)
	tell(warnings)
	return table, err
}

// ReadNodes is [Nodes] with a context and options, and returns the warnings.
// The options' Columns give roles, as in "group=country", or list node, weight,
// cost, eligible, label and group in that order.
func ReadNodes(ctx context.Context, path string, g *graph.Graph, options *TextOptions) (NodeTable, []string, error) {
	var table nodefile.Table
	warnings, err := readNodeFile(ctx, path, orZero(options), func(rows *delimited.Reader) (err error) {
		table, _, err = nodefile.ReadTable(rows, (*csr.Graph)(g), false)
		return err
	})
	if err != nil {
		return NodeTable{}, nil, err
	}
	return NodeTable(table), warnings, nil
}

// NodeList reads nodes for a problem's Targets, Allow or Exclude: one on each
// line, all on one line, or in the column node of a table. A node that is not in
// g is an error, unless g is nil. It prints any warning on standard error.
func NodeList(path string, g *graph.Graph) ([]string, error) {
	nodes, warnings, err := ReadNodeList(context.Background(), path, g, nil)
	tell(warnings)
	return nodes, err
}

// ReadNodeList is [NodeList] with a context and options, and returns the warnings.
func ReadNodeList(ctx context.Context, path string, g *graph.Graph, options *TextOptions) ([]string, []string, error) {
	var nodes []string
	warnings, err := readNodeFile(ctx, path, orZero(options), func(rows *delimited.Reader) (err error) {
		nodes, err = nodefile.ReadList(rows, (*csr.Graph)(g))
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return nodes, warnings, nil
}

// readNodeFile gives a file's rows to read, and returns the warnings.
func readNodeFile(ctx context.Context, path string, options TextOptions, read func(*delimited.Reader) error) ([]string, error) {
	path, err := locateNodes(path, &options)
	if err != nil {
		return nil, err
	}
	file, err := options.open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if _, err := graphfile.NodeAttributes(ctx, file, options.table()); err != nil {
		return nil, err
	}
	rows, err := delimited.New(file, options.table())
	if err == nil {
		err = read(rows)
	}
	return finish(file), err
}

// NodeFiles names the files that describe the nodes of a campaign. An empty path means no file.
type NodeFiles struct {
	// Nodes is a table as for [Nodes], and the others are lists as for [NodeList].
	Nodes, Targets, Allow, Exclude string
	// Adopted lists the people whom an earlier wave has reached: a list of nodes, or a
	// table of node and item as for [Allocation].
	Adopted string
	// Tastes is a table as for [ReadTastes].
	Tastes string
	// NodeColumns says which columns of Nodes play which role, as in "node=id,group=country".
	NodeColumns string
	// AddNodes lets a node of that table which the graph lacks join it, without arcs.
	AddNodes bool
}

// Read returns the problem with what the files say, and the readers' warnings.
func (f NodeFiles) Read(ctx context.Context, problem uic.Problem, options *TextOptions) (uic.Problem, []string, error) {
	problem, table, all, err := f.readTable(ctx, problem, orZero(options))
	if err != nil {
		return uic.Problem{}, nil, err
	}
	for _, list := range []struct {
		path  string
		nodes *[]string
	}{{f.Targets, &problem.Targets}, {f.Allow, &problem.Allow}, {f.Exclude, &problem.Exclude}} {
		if list.path == "" {
			continue
		}
		nodes, warnings, err := ReadNodeList(ctx, list.path, problem.Graph, options)
		if err != nil {
			return uic.Problem{}, nil, err
		}
		*list.nodes = nodes
		all = append(all, warnings...)
	}
	if f.Tastes != "" {
		var warnings []string
		if problem.Tastes, warnings, err = ReadTastes(ctx, f.Tastes, options); err != nil {
			return uic.Problem{}, nil, err
		}
		all = append(all, warnings...)
	}
	if f.Adopted != "" {
		var warnings []string
		if problem.Adopted, warnings, err = readAdopted(ctx, f.Adopted, problem, orZero(options)); err != nil {
			return uic.Problem{}, nil, err
		}
		all = append(all, warnings...)
	}
	if f.Nodes == "" {
		return problem, all, nil
	}
	return table.Apply(problem), all, nil
}

// readTable returns the problem with any nodes that the table adds to its graph, and the table.
func (f NodeFiles) readTable(ctx context.Context, problem uic.Problem, options TextOptions) (uic.Problem, NodeTable, []string, error) {
	if f.Nodes == "" && (f.NodeColumns != "" || f.AddNodes) {
		return problem, NodeTable{}, nil, errors.New("--node-columns and --add-nodes need a table; pass --nodes")
	} else if f.Nodes == "" {
		return problem, NodeTable{}, nil, nil
	}
	if f.NodeColumns != "" {
		options.Columns = strings.Split(f.NodeColumns, ",")
	}
	g := (*csr.Graph)(problem.Graph)
	var table nodefile.Table
	var added []string
	warnings, err := readNodeFile(ctx, f.Nodes, options, func(rows *delimited.Reader) (err error) {
		table, added, err = nodefile.ReadTable(rows, g, f.AddNodes)
		return err
	})
	if err == nil && added != nil {
		problem.Graph = (*graph.Graph)(g.WithNodes(added))
	}
	return problem, NodeTable(table), warnings, err
}
