package graphfile

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

const (
	// firstNamed splits the node numbers. Below it a node is the plain decimal
	// that names it, which needs no table. From it on, it is a place in names.
	firstNamed = 1 << 31
	blockPairs = 1 << 16
)

// unvalued is the value of an arc that has none.
var unvalued = math.NaN()

// network gathers what a reader finds.
type network struct {
	ctx     context.Context
	file    *textfile.File
	options Options

	numbers map[string]uint32
	names   []string
	// labels, if not nil, renames the nodes.
	labels map[uint32]string
	// largest is the largest plain number at the end of an arc.
	largest uint32
	// declared lists nodes that may have no arcs.
	declared []uint32

	blocks [][]csr.Pair
	// rows counts the arcs as listed.
	rows int64
	// values is nil until an arc has one. Then it has one for every arc.
	values []float64
	// unvaluedLine is the first line with an arc without a value.
	unvaluedLine int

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

func (n *network) node(name string) uint32 {
	if number, plain := plainNumber(name); plain {
		return number
	}
	number, known := n.numbers[name]
	if !known {
		name, number = strings.Clone(name), firstNamed+uint32(len(n.names))
		n.numbers[name], n.names = number, append(n.names, name)
	}
	return number
}

func (n *network) name(node uint32) string {
	if label, labelled := n.labels[node]; labelled {
		return label
	} else if node < firstNamed {
		return strconv.FormatUint(uint64(node), 10)
	}
	return n.names[node-firstNamed]
}

// needsValues reports whether the probability rule fails without values.
func (n *network) needsValues() bool {
	return n.options.Probability == "column" || n.options.Probability == "weighted"
}

// usesValues reports whether the probability rule may look at values.
func (n *network) usesValues() bool {
	return n.needsValues() || cmp.Or(n.options.Probability, "auto") == "auto"
}

// callValues takes note of what the file calls its values. Those that it calls
// probabilities are held to that.
func (n *network) callValues(name string) {
	if probabilityNames.Has(name) && n.usesValues() && !n.needsValues() {
		n.options.Probability = "column"
	}
}

// add records the arc on a line.
func (n *network) add(line int, from, to uint32, value float64) error {
	if err := n.addValue(line, value); err != nil {
		return err
	}
	last := len(n.blocks) - 1
	if last < 0 || len(n.blocks[last]) == cap(n.blocks[last]) {
		if err := n.checkMemory(); err != nil {
			return err
		}
		n.blocks, last = append(n.blocks, make([]csr.Pair, 0, min(blockPairs, n.rows+16))), last+1
	}
	n.blocks[last] = append(n.blocks[last], csr.Pair{From: from, To: to})
	n.rows++
	for _, node := range [...]uint32{from, to} {
		if node < firstNamed {
			n.largest = max(n.largest, node)
		}
	}
	return nil
}

// addEdge is add for formats in which each arc states its own direction.
func (n *network) addEdge(line int, from, to uint32, value float64, twoWay bool) error {
	if twoWay {
		n.twoWay = append(n.twoWay, n.rows)
	}
	return n.add(line, from, to, value)
}

// addText adds an arc whose value is a number as text, or "".
func (n *network) addText(line int, from, to uint32, text string, twoWay bool) (err error) {
	value := unvalued
	if text != "" && n.usesValues() {
		if value, err = delimited.Number(text); err != nil {
			return n.file.Errorf(line, "%w", err)
		}
	}
	return n.addEdge(line, from, to, value, twoWay)
}

func (n *network) addValue(line int, value float64) error {
	switch rule := n.options.Probability; {
	case !n.usesValues():
		return nil
	case math.IsNaN(value):
		if n.unvaluedLine = cmp.Or(n.unvaluedLine, line); n.values == nil {
			return nil
		}
		value = 1
	case rule == "column" && (value < 0 || value > 1):
		return n.file.Errorf(line, "the probability %v is outside [0, 1]; correct it, or pass --probability weighted or wc", value)
	case rule == "weighted" && value < 0:
		return n.file.Errorf(line, "the weight %v is negative; remove such arcs, or pass --probability wc", value)
	}
	for int64(len(n.values)) < n.rows {
		n.values = append(n.values, 1)
	}
	n.values = append(n.values, value)
	return nil
}
