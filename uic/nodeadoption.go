package uic

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/render/tabular"
)

// NodeAdoption holds each node's probability of ending up with each item. Over
// the nodes, an item's probabilities add up to its expected adopters. Under noise
// they do so only within their errors, as they are plain shares of the simulations.
type NodeAdoption struct {
	graph       *csr.Graph
	items       []string
	labels      map[int32]string
	counts      *diffusion.NodeCounts
	simulations int
	// exact says for each item that every simulation must give the same adopters.
	exact []bool
}

var errNoNodeAdoption = errors.New("there is no adoption by node; simulate with the setting ByNode")

func newNodeAdoption(problem Problem, counts *diffusion.NodeCounts, summary diffusion.Summary) (*NodeAdoption, error) {
	numbered, err := compiled.New(problem)
	if err != nil {
		return nil, err
	}
	labels, err := numbered.NodeLabels()
	var exact []bool
	for _, adopters := range summary.Adopters {
		exact = append(exact, adopters.Exact() && (adopters.Mean() == 0 || !numbered.Catalog.Noisy()))
	}
	return &NodeAdoption{numbered.Graph, problem.Items.Names(), labels, counts, summary.Simulations, exact}, err
}

// Probability returns the probability that a node adopts an item.
func (a *NodeAdoption) Probability(node, item string) (Estimate, error) {
	if a == nil || a.graph == nil {
		return Estimate{}, errNoNodeAdoption
	}
	v, err := a.graph.Node(node)
	if err != nil {
		return Estimate{}, err
	}
	i := slices.Index(a.items, item)
	if i < 0 {
		return Estimate{}, fmt.Errorf("there is no item %q; the items are %s", item, strings.Join(a.items, ", "))
	}
	p := a.share(v, i)
	if a.exact[i] {
		return Estimate{Mean: p}, nil
	}
	// The Agresti–Coull error, which adds two successes and two failures, also holds near 0 and 1.
	trials := float64(a.simulations) + 4
	adjusted := (float64(a.counts.Of(v)[i]) + 2) / trials
	return Estimate{p, math.Sqrt(adjusted * (1 - adjusted) / trials)}, nil
}

func (a *NodeAdoption) share(v int32, item int) float64 {
	return float64(a.counts.Of(v)[item]) / float64(a.simulations)
}

// Cells returns a table with a row for every node. Its columns are node, label
// if any node has one, and the probability of each item under the item's name.
func (a *NodeAdoption) Cells() (columns []string, rows [][]any) {
	if a == nil || a.graph == nil {
		return nil, nil
	}
	return a.columns(), slices.Collect(a.rows())
}

func (a *NodeAdoption) columns() []string {
	if len(a.labels) == 0 {
		return append([]string{"node"}, a.items...)
	}
	return append([]string{"node", "label"}, a.items...)
}

func (a *NodeAdoption) rows() iter.Seq[[]any] {
	return func(yield func([]any) bool) {
		for v := range int32(a.graph.Nodes()) {
			row := []any{a.graph.Name(v)}
			if len(a.labels) > 0 {
				row = append(row, a.labels[v])
			}
			for item := range a.items {
				row = append(row, a.share(v, item))
			}
			if !yield(row) {
				return
			}
		}
	}
}

// Save writes the table of Cells as the extension of path says: .json, .md, .tex
// or .txt, and otherwise CSV, which needs no memory however large the graph.
func (a *NodeAdoption) Save(path string) error {
	if a == nil || a.graph == nil {
		return errNoNodeAdoption
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json", ".md", ".tex", ".txt":
		table := &tabular.Table{Title: "Probability of adoption"}
		table.Columns, table.Rows = a.Cells()
		return table.Save(path)
	case ".tsv":
		return atomicfile.Write(path, func(w io.Writer) error { return a.writeDelimited(w, "\t") })
	}
	return atomicfile.Write(path, func(w io.Writer) error { return a.writeDelimited(w, ",") })
}

func (a *NodeAdoption) writeDelimited(w io.Writer, separator string) error {
	out := bufio.NewWriter(w)
	fields := a.columns()
	for c, name := range fields {
		fields[c] = escape.CSVField(name)
	}
	fmt.Fprintln(out, strings.Join(fields, separator))
	for row := range a.rows() {
		for c, cell := range row {
			switch cell := cell.(type) {
			case string:
				fields[c] = escape.CSVField(cell)
			case float64:
				fields[c] = strconv.FormatFloat(cell, 'f', -1, 64)
			}
		}
		fmt.Fprintln(out, strings.Join(fields, separator))
	}
	return out.Flush() // It reports the first failure of any write.
}

// likeliest returns up to count nodes by falling number of adoptions, without
// those that adopt never or as often as there were simulations.
func (a *NodeAdoption) likeliest(count int) []int32 {
	adoptions := func(v int32) (total int) {
		for _, n := range a.counts.Of(v) {
			total += int(n)
		}
		return total
	}
	var top []int32
	for v := range int32(a.graph.Nodes()) {
		total := adoptions(v)
		if total == 0 || total == a.simulations || int(slices.Max(a.counts.Of(v))) == a.simulations {
			continue
		}
		place := len(top)
		for place > 0 && adoptions(top[place-1]) < total {
			place--
		}
		top = slices.Insert(top, place, v)
		top = top[:min(len(top), count)]
	}
	return top
}
