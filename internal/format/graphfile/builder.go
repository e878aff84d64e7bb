package graphfile

import (
	"cmp"
	"context"
	"iter"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

const (
	// firstNamed splits the node numbers. Below it a node is the plain decimal
	// that names it, which needs no table. From it on, it is a place in names.
	firstNamed = 1 << 31
	// Blocks of arcs grow with the file from minBlockPairs to blockPairs.
	minBlockPairs, blockPairs = 16, 1 << 16
	// rowsBetweenChecks is few enough that they cannot add much to the memory in use.
	rowsBetweenChecks = 1 << 12
)

// builder gathers what a reader finds.
type builder struct {
	ctx     context.Context
	file    *textfile.File
	options Options
	// own says that Write made the file, so nothing in it is in doubt.
	own bool
	// konect says that the file has KONECT's first line, so that a row without a value weighs 1.
	konect bool
	// namesEnds says that a header has the usual names for the columns of both ends.
	namesEnds bool

	numbers map[string]uint32
	names   []string
	// nameBytes is the length of all names and labels.
	nameBytes int64
	// labels, if not nil, renames the nodes.
	labels map[uint32]string
	// largest is the largest plain number at the end of an arc.
	largest uint32
	// declared lists nodes that may have no arcs.
	declared       []uint32
	nodeAttributes nodeAttributes

	blocks [][]csr.Pair
	// rows counts the arcs as listed, of which the first is on firstLine.
	rows      int64
	firstLine int
	// dropped counts the arcs that were turned into self-loops to be rid of them,
	// and merged those of them that were added to another.
	dropped, merged int64
	arcValues

	// undirected is the file's statement about all its arcs, and twoWay lists the
	// rows that make it for themselves.
	undirected bool
	twoWay     []int64
	// statedNodes and statedArcs are a header's counts, or 0.
	statedNodes, statedArcs int64
	// checks run on the finished graph.
	checks []func(*csr.Graph)
}

// plainNumber reads a decimal that prints back as the same text.
func plainNumber[T string | []byte](name T) (uint32, bool) {
	if len(name) == 0 || len(name) > 10 || name[0] == '0' && len(name) > 1 {
		return 0, false
	}
	var number uint64
	for i := range len(name) {
		digit := name[i] - '0'
		if digit > 9 {
			return 0, false
		}
		number = number*10 + uint64(digit)
	}
	return uint32(number), number < firstNamed
}

func (b *builder) node(name string) uint32 {
	if number, plain := plainNumber(name); plain {
		return number
	}
	number, known := b.numbers[name]
	if !known {
		name = strings.Clone(name)
		number = firstNamed + uint32(len(b.names))
		b.numbers[name] = number
		b.names = append(b.names, name)
		b.nameBytes += int64(len(name))
	}
	return number
}

func (b *builder) name(node uint32) string {
	if label, labelled := b.labels[node]; labelled {
		return label
	} else if node < firstNamed {
		return strconv.FormatUint(uint64(node), 10)
	}
	return b.names[node-firstNamed]
}

// declare adds a node that may have no arcs.
func (b *builder) declare(node uint32) error {
	b.declared = append(b.declared, node)
	if len(b.declared)%rowsBetweenChecks == 0 {
		return b.checkMemory()
	}
	return nil
}

// add records the arc on a line. Its values, if it has any, are set first.
func (b *builder) add(line int, from, to uint32, twoWay bool) error {
	if b.rows%rowsBetweenChecks == 0 {
		b.firstLine = cmp.Or(b.firstLine, line)
		if err := b.checkMemory(); err != nil {
			return err
		}
	}
	if twoWay {
		b.twoWay = append(b.twoWay, b.rows)
	}
	last := len(b.blocks) - 1
	if last < 0 || len(b.blocks[last]) == cap(b.blocks[last]) {
		b.blocks = append(b.blocks, make([]csr.Pair, 0, min(blockPairs, b.rows+minBlockPairs)))
		last++
	}
	b.blocks[last] = append(b.blocks[last], csr.Pair{From: from, To: to})
	b.rows++
	for _, column := range b.columns {
		column.pad(b.rows, line)
	}
	b.noteNumber(from)
	b.noteNumber(to)
	return nil
}

func (b *builder) noteNumber(node uint32) {
	if node < firstNamed {
		b.largest = max(b.largest, node)
	}
}

// arcs yields each arc with its row, to be read or changed.
func (b *builder) arcs() iter.Seq2[int64, *csr.Pair] {
	return func(yield func(int64, *csr.Pair) bool) {
		var row int64
		for _, block := range b.blocks {
			for i := range block {
				if !yield(row, &block[i]) {
					return
				}
				row++
			}
		}
	}
}

// drop removes an arc and keeps its nodes. As a self-loop it keeps its row too.
func (b *builder) drop(arc *csr.Pair) {
	b.declared = append(b.declared, arc.To)
	arc.To = arc.From
	b.dropped++
}

// joinSpellings makes one node of 11 and 11.0, if all names are whole numbers.
func (b *builder) joinSpellings() {
	if b.options.Table.ExactNames || b.own || b.labels != nil {
		return
	}
	example := ""
	for _, name := range b.names {
		plain, whole := wholenumber.Plain(name)
		if !whole {
			return
		} else if plain != name {
			example = cmp.Or(example, name)
		}
	}
	if example == "" {
		return
	}
	plain, _ := wholenumber.Plain(example)
	b.file.Notef("all names are whole numbers, so one such as %.40s was read as %s; --exact-names keeps them apart",
		example, plain)

	spellings := b.names
	b.names = nil
	b.numbers = map[string]uint32{}
	joined := make([]uint32, len(spellings))
	for at, name := range spellings {
		plain, _ := wholenumber.Plain(name)
		joined[at] = b.node(plain)
		b.noteNumber(joined[at])
	}
	join := func(node *uint32) {
		if *node >= firstNamed {
			*node = joined[*node-firstNamed]
		}
	}
	for _, arc := range b.arcs() {
		join(&arc.From)
		join(&arc.To)
	}
	for at := range b.declared {
		join(&b.declared[at])
	}
}
