package graphfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

const notSquare = "the matrix is not square, so its rows and columns are not the same nodes; " +
	"export an edge list with a name for each node"

// readMatrixMarket reads an edge list under a banner and a line of sizes. The
// entry in row i and column j is an arc from i to j.
func readMatrixMarket(b *builder) error {
	b.noteFormat("Matrix Market")
	line, number := b.file.Line()
	for number > 0 && strings.TrimSpace(line) == "" {
		line, number = b.file.Line()
	}
	banner := strings.Fields(strings.ToLower(line))
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(banner, word) })
	}
	if !has("coordinate", "array") || has("complex", "skew-symmetric", "hermitian") || !has("general", "symmetric") {
		return b.file.Errorf(number, "a network needs a Matrix Market banner for a matrix that is general or "+
			"symmetric and not complex; export it so")
	}
	b.undirected = has("symmetric")

	table, err := delimited.New(b.file, b.options.Table)
	if err != nil {
		return err
	}
	if has("array") {
		return readDenseMatrixMarket(b, table)
	}
	size, err := matrixSize(table)
	if err != nil {
		return err
	}
	b.statedArcs = count(size.Field(2))

	b.sumsRepeats = true

	e := newEdgeList(b, table)
	e.numbered = true
	if len(table.Sample) > 0 {
		e.width = len(table.Sample[0].Fields)
	}
	if e.width > 2 {
		e.value = 2
		e.dropsZeros = true
	}
	if err := e.readRows(); err != nil {
		return err
	}
	if e.zeros > 0 {
		b.file.Notef("entries that are 0 are not arcs (%d)", e.zeros)
		b.statedArcs = max(0, b.statedArcs-e.zeros)
	}
	return b.declareCounted(size.Line, count(size.Field(0)))
}

// matrixSize takes the counts of rows, columns and entries. Users turn them into
// a comment, or delete them, to suit programs that read only edge lists.
func matrixSize(table *delimited.Reader) (delimited.Row, error) {
	isSize := func(fields []string) bool { return len(fields) == 3 && delimited.All(fields, delimited.IsWhole) }
	if len(table.Sample) > 0 && isSize(table.Sample[0].Fields) {
		size := table.Sample[0]
		if size.Fields[0] != size.Fields[1] {
			return size, table.Errorf(size.Line, notSquare)
		}
		table.Next()
		table.Pass(1)
		return size, nil
	}
	for _, line := range leadingComments(table.Preview) {
		if fields := strings.Fields(strings.TrimLeft(line, "%")); isSize(fields) && fields[0] == fields[1] {
			return delimited.Row{Fields: fields}, nil
		}
	}
	table.Warnf("the counts of rows, columns and entries are missing, so the file could not be checked for completeness")
	return delimited.Row{}, nil
}

// readDenseMatrixMarket reads one entry a line, column by column. A symmetric
// matrix has only those from the diagonal down.
func readDenseMatrixMarket(b *builder, table *delimited.Reader) error {
	sizes, _ := table.Next()
	size := count(sizes.Field(0))
	if len(sizes.Fields) != 2 || size != count(sizes.Field(1)) {
		return table.Errorf(sizes.Line, notSquare)
	}
	if err := b.checkDeclared(sizes.Line, size); err != nil {
		return err
	}
	from, to := int64(1), int64(1)
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		if len(row.Fields) != 1 || to > size {
			return table.Errorf(row.Line, "the matrix must have one number a line for each of its entries; correct it")
		}
		if err := b.addEntry(table, row, 0, uint32(from), uint32(to)); err != nil {
			return err
		}
		from++
		if from > size {
			to++
			from = 1
			if b.undirected {
				from = to
			}
		}
	}
	if err := table.Finish(); err != nil {
		return err
	}
	if to <= size {
		return table.Errorf(0, "the matrix ends in column %d of %d; check that the file is complete", to, size)
	}
	return b.declareRange(sizes.Line, 1, size)
}
