package graphfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/delimited"
)

// readMatrixMarket reads an edge list under a banner and a line of sizes. The
// entry in row i and column j is an arc from i to j.
func readMatrixMarket(n *network) error {
	line, number := n.file.Line()
	for number > 0 && strings.TrimSpace(line) == "" {
		line, number = n.file.Line()
	}
	banner := strings.Fields(strings.ToLower(line))
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(banner, word) })
	}
	if !has("coordinate") || has("complex", "skew-symmetric", "hermitian") || !has("general", "symmetric") {
		return n.file.Errorf(number, "a network needs a Matrix Market banner for a coordinate matrix that is general or symmetric and not complex; export it so")
	}
	n.undirected = has("symmetric")

	table, err := delimited.New(n.file, n.options.Table)
	if err != nil {
		return err
	}
	size, _ := table.Next()
	if len(size.Fields) != 3 || !delimited.All(size.Fields, delimited.IsWhole) || len(table.Sample) == 0 {
		return n.file.Errorf(size.Line, "the banner must be followed by the counts of rows, columns and entries; add them, or pass --format edgelist")
	}
	if size.Fields[0] != size.Fields[1] {
		return n.file.Errorf(size.Line, "the matrix is not square, so its rows and columns are not the same nodes; export an edge list with a name for each node")
	}
	nodes := count(size.Fields[0])
	n.statedArcs, table.Sample = count(size.Fields[2]), table.Sample[1:]

	e := &edgeList{network: n, table: table, numbered: true, target: 1, value: delimited.Absent, direction: delimited.Absent}
	if len(table.Sample) > 0 {
		e.width = len(table.Sample[0].Fields)
	}
	if e.width > 2 {
		e.value = 2
	}
	if err := e.readRows(); err != nil {
		return err
	}
	return n.declareCounted(size.Line, nodes)
}
