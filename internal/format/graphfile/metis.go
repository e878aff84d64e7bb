package graphfile

import (
	"regexp"
	"strings"

	"github.com/welmax/welmax/internal/base/rng"
)

// metisHeader is the line "n m [fmt [ncon]]". Line i after it lists the
// neighbours of node i.
type metisHeader struct {
	nodes, edges int64
	// skipped counts the node's own size and weights at the start of a line, and
	// step is 2 if each neighbour is followed by a weight.
	skipped, step int
	// plain says that the line has only n and m.
	plain bool
}

var metisStart = regexp.MustCompile(`^\s*(\d+)\s+(\d+)(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?\s*$`)

func parseMETISHeader(line string) (metisHeader, bool) {
	parts := metisStart.FindStringSubmatch(line)
	if parts == nil {
		return metisHeader{}, false
	}
	flags := count(parts[3])
	return metisHeader{
		nodes: count(parts[1]), edges: count(parts[2]), plain: parts[3] == "",
		skipped: int(flags/100 + flags/10%10*max(1, count(parts[4]))), step: 1 + int(flags%10),
	}, true
}

// neighbours calls visit with each neighbour on a line and its weight, or "".
func (h metisHeader) neighbours(line string, visit func(node uint32, weight string) bool) bool {
	fields := strings.Fields(line)
	if len(fields) == 0 {
		return true
	}
	if len(fields) < h.skipped || (len(fields)-h.skipped)%h.step != 0 {
		return false
	}
	for at := h.skipped; at < len(fields); at += h.step {
		node, plain := plainNumber(fields[at])
		weight := strings.Join(fields[at+1:at+h.step], "")
		if !plain || node == 0 || int64(node) > h.nodes || !visit(node, weight) {
			return false
		}
	}
	return true
}

func isMETISComment(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "%") }

// looksLikeMETIS tests the start of a file for lists that name each other, which
// the rows of an edge list do only by rare accident.
func looksLikeMETIS(head string, complete bool) (metis, alsoEdgeList bool) {
	var header metisHeader
	var node uint32
	var entries, answered int64
	started := false
	widths := map[int]bool{}
	unanswered := map[[2]uint32]bool{}
	for line := range strings.Lines(strings.TrimRight(head, " \t\n")) {
		switch {
		case isMETISComment(line), !started && strings.TrimSpace(line) == "":
			continue
		case !started:
			header, started = parseMETISHeader(line)
			if !started {
				return false, false
			}
			continue
		}
		node++
		before := entries
		if int64(node) > header.nodes || !header.neighbours(line, func(other uint32, _ string) bool {
			entries++
			if other > node {
				unanswered[[2]uint32{node, other}] = true
			} else if other < node {
				answered++
				_, asked := unanswered[[2]uint32{other, node}]
				unanswered[[2]uint32{other, node}] = false
				return asked
			}
			return true
		}) {
			return false, false
		}
		widths[int(entries-before)] = true
	}
	for edge, open := range unanswered {
		if open && (complete || edge[1] <= node) {
			return false, false
		}
	}
	alsoEdgeList = header.plain && len(widths) == 1 && widths[2]
	if complete {
		return answered > 0 && (answered == header.edges || len(widths) > 1), alsoEdgeList
	}
	return answered > 0 || len(widths) > 2, alsoEdgeList
}

func readMETIS(b *builder) error {
	b.noteFormat("METIS")
	line, headerLine := b.file.Line()
	for headerLine > 0 && (isMETISComment(line) || strings.TrimSpace(line) == "") {
		line, headerLine = b.file.Line()
	}
	header, ok := parseMETISHeader(line)
	if !ok {
		return b.file.Errorf(headerLine, "a METIS file starts with the counts of nodes and edges; "+
			"add them, or pass another --format")
	}
	b.undirected = true
	b.statedArcs = header.edges

	// Each edge is listed at both ends, so the hashes of the two listings cancel.
	var node uint32
	var balance rng.Stream
	for line, number := b.file.Line(); number > 0; line, number = b.file.Line() {
		if isMETISComment(line) || int64(node) == header.nodes && strings.TrimSpace(line) == "" {
			continue
		}
		node++
		if int64(node) > header.nodes || node >= firstNamed {
			return b.file.Errorf(number, "the header declares %d nodes, and this line is one more; "+
				"correct the header, or pass --format edgelist", header.nodes)
		}
		var err error
		valid := header.neighbours(line, func(other uint32, weight string) bool {
			hash := rng.Stream(min(node, other)).Sub(0).Sub(uint64(max(node, other)))
			if other < node {
				balance -= hash
				return true
			} else if other > node {
				balance += hash
			}
			b.setWeight(number, weight)
			err = b.add(number, node, other, false)
			return err == nil
		})
		if err != nil {
			return err
		} else if !valid {
			return b.file.Errorf(number, "the line must list neighbours numbered from 1 to %d, "+
				"with any weights that the header announces; correct it, or pass another --format", header.nodes)
		}
	}
	if balance != 0 {
		return b.file.Errorf(0, "some edge is listed at only one of its ends, which METIS forbids; "+
			"check that the file is complete, or export an edge list")
	}
	if int64(node) < header.nodes {
		b.file.Warnf("the header says %d nodes, but only %d have a line; the rest were taken to have no edges",
			header.nodes, node)
	}
	return b.declareRange(headerLine, 1, header.nodes)
}
