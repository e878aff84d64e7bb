package graph

import (
	"iter"

	"github.com/welmax/welmax/internal/model/csr"
)

// View reads a graph by the numbers of its nodes, for algorithms that keep their
// state in slices. Nodes are numbered from 0 in the order of [Graph.Names]. A number
// that is out of range has no name and no arcs. A View copies nothing, cannot
// change the graph, and is safe for concurrent use.
type View struct{ rows *csr.Graph }

// View returns the graph with numbered nodes, in constant time.
func (g *Graph) View() View { return View{g.rows()} }

// Nodes returns the number of nodes.
func (g View) Nodes() int { return g.rows.Nodes() }

func (g View) has(v int) bool { return v >= 0 && v < g.Nodes() }

// Name returns the name of node v.
func (g View) Name(v int) string {
	if !g.has(v) {
		return ""
	}
	return g.rows.Name(int32(v))
}

// Number returns the number of the node that has a name, or -1. It takes logarithmic time.
func (g View) Number(name string) int {
	if v, found := g.rows.Find(name); found {
		return int(v)
	}
	return -1
}

// OutDegree returns the number of arcs that leave v.
func (g View) OutDegree(v int) int {
	if !g.has(v) {
		return 0
	}
	return g.rows.Out().Degree(int32(v))
}

// InDegree returns the number of arcs that enter v.
func (g View) InDegree(v int) int {
	if !g.has(v) {
		return 0
	}
	return g.rows.In().Degree(int32(v))
}

// Out yields each node that v can influence with the arc's probability, the most probable first.
func (g View) Out(v int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if !g.has(v) {
			return
		}
		out := g.rows.Out()
		for at := out.Start[v]; at < out.Start[v+1]; at++ {
			if !yield(int(out.Other[at]), g.rows.OutChance(at)) {
				return
			}
		}
	}
}

// In yields each node that can influence v with the arc's probability, the most probable first.
func (g View) In(v int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if !g.has(v) {
			return
		}
		in := g.rows.In()
		probability := g.rows.HeadChance(in.Degree(int32(v)))
		for at := in.Start[v]; at < in.Start[v+1]; at++ {
			if in.Chance != nil {
				probability = in.Chance[at]
			}
			if !yield(int(in.Other[at]), probability) {
				return
			}
		}
	}
}
