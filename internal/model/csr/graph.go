// Package csr stores a network in compressed sparse rows, in both directions.
//
// Nodes are numbered in the order of their names and arcs are kept in a
// canonical order, so the same network gives the same arrays, and therefore
// the same results, whatever the form and row order of its source.
package csr

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"sync"

	"github.com/welmax/welmax/internal/base/memory"
)

// Rows lists each node's arcs in one direction, most probable first.
type Rows struct {
	// Start[v] to Start[v+1] are the positions of node v's arcs.
	Start []int64
	// Other is the far end of each arc.
	Other []int32
	// Chance is each arc's probability, or nil when it follows from the arc's
	// head: see Graph.HeadChance.
	Chance []float64
}

// Of returns the far ends of v's arcs.
func (r Rows) Of(v int32) []int32 { return r.Other[r.Start[v]:r.Start[v+1]] }

// Degree returns the number of v's arcs.
func (r Rows) Degree(v int32) int { return int(r.Start[v+1] - r.Start[v]) }

// Info says what a graph holds and how it came to be. graph.Info documents
// the fields.
type Info struct {
	Name               string
	Nodes              int
	Arcs               int64
	Undirected         bool
	Probability        string
	SelfLoops, Repeats int64
	Isolated           int
	Checksum           string
	Notes, Warnings    []string
	StandIn            string
}

// Graph is an immutable network with a probability on each arc.
type Graph struct {
	names   names
	in, out Rows
	rule    rule
	info    Info
	derived *derived
}

// derived holds what is computed on first use.
type derived struct {
	fingerprintOnce sync.Once
	fingerprint     string
	// cached holds the values of Cached, by their type.
	cached sync.Map
}

// Cached returns the graph's one value of type T, which build makes on first
// use. Callers that race may each build one, so building should be cheap.
func Cached[T any](g *Graph, build func() *T) *T {
	value, found := g.derived.cached.Load((*T)(nil))
	if !found {
		value, _ = g.derived.cached.LoadOrStore((*T)(nil), build())
	}
	return value.(*T)
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int {
	if g == nil {
		return 0
	}
	return g.info.Nodes
}

// In returns the arcs by head.
func (g *Graph) In() Rows { return g.in }

// Out returns the arcs by tail.
func (g *Graph) Out() Rows { return g.out }

// HeadChance returns the probability of each arc into a node of the given
// in-degree, for a graph whose rows have no Chance.
func (g *Graph) HeadChance(inDegree int) float64 {
	if g.rule.Kind == constant {
		return g.rule.Constant
	}
	return 1 / float64(max(inDegree, 1))
}

// OutChance returns the probability of the arc at a position in Out.
func (g *Graph) OutChance(position int64) float64 {
	if g.out.Chance != nil {
		return g.out.Chance[position]
	}
	return g.HeadChance(g.in.Degree(g.out.Other[position]))
}

// Info returns a copy of the graph's description.
func (g *Graph) Info() Info {
	if g == nil {
		return Info{}
	}
	info := g.info
	info.Notes, info.Warnings = slices.Clone(info.Notes), slices.Clone(info.Warnings)
	return info
}

// Describe lets whoever made the graph add to its description before sharing it.
func (g *Graph) Describe(edit func(*Info)) { edit(&g.info) }

// Bytes returns the size of the graph's arrays.
func (g *Graph) Bytes() int64 {
	var total int64
	for _, section := range g.sections() {
		total += int64(len(section))
	}
	return total
}

// Fingerprint identifies the names, arcs and probabilities, and nothing else.
func (g *Graph) Fingerprint() string {
	d := g.derived
	d.fingerprintOnce.Do(func() {
		hash := sha256.New()
		fmt.Fprintln(hash, g.rule)
		for _, section := range g.sections()[:definingSections] {
			fmt.Fprintln(hash, len(section))
			hash.Write(section)
		}
		d.fingerprint = hex.EncodeToString(hash.Sum(nil))
	})
	return d.fingerprint
}

// The first definingSections of sections determine the rest.
const definingSections, allSections = 5, 8

func (g *Graph) sections() [][]byte {
	return [][]byte{
		memory.Bytes(g.names.start), g.names.text,
		memory.Bytes(g.in.Start), memory.Bytes(g.in.Other), memory.Bytes(g.in.Chance),
		memory.Bytes(g.out.Start), memory.Bytes(g.out.Other), memory.Bytes(g.out.Chance),
	}
}

// ByDegree returns the nodes by falling out-degree, ties in name order.
func (g *Graph) ByDegree() []int32 {
	order := sortByDegree(g.Nodes(), func(v int32) int { return g.out.Degree(int32(g.Nodes()-1) - v) })
	slices.Reverse(order)
	for i, mirrored := range order {
		order[i] = int32(g.Nodes()-1) - mirrored
	}
	return order
}

// sortByDegree returns the nodes by rising degree, ties in node order.
func sortByDegree(nodes int, degree func(int32) int) []int32 {
	var next []int32
	for v := range int32(nodes) {
		next = memory.Extend(next, degree(v)+2)
		next[degree(v)+1]++
	}
	for d := 1; d < len(next); d++ {
		next[d] += next[d-1]
	}
	order := make([]int32, nodes)
	for v := range int32(nodes) {
		order[next[degree(v)]] = v
		next[degree(v)]++
	}
	return order
}
