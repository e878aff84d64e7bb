package graphfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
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
	size, err := matrixSize(table)
	if err != nil {
		return err
	}
	n.statedArcs = count(size.Field(2))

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
	return n.declareCounted(size.Line, count(size.Field(0)))
}

// matrixSize takes the counts of rows, columns and entries. Users turn them into
// a comment, or delete them, to suit programs that read only edge lists.
func matrixSize(table *delimited.Reader) (delimited.Row, error) {
	isSize := func(fields []string) bool { return len(fields) == 3 && delimited.All(fields, delimited.IsWhole) }
	if len(table.Sample) > 0 && isSize(table.Sample[0].Fields) {
		size := table.Sample[0]
		if size.Fields[0] != size.Fields[1] {
			return size, table.Errorf(size.Line, "the matrix is not square, so its rows and columns are not the same nodes; export an edge list with a name for each node")
		}
		table.Next()
		table.Sample = table.Sample[1:]
		return size, nil
	}
	for _, line := range leadingComments(table) {
		if fields := strings.Fields(strings.TrimLeft(line, "%")); isSize(fields) && fields[0] == fields[1] {
			return delimited.Row{Fields: fields}, nil
		}
	}
	table.Warnf("the counts of rows, columns and entries are missing, so the file could not be checked for completeness")
	return delimited.Row{}, nil
}
