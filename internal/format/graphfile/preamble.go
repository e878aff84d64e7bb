package graphfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

var (
	konectKind   = regexp.MustCompile(`^%\s*(sym|asym|bip)\b\s*(\w*)`)
	konectCounts = regexp.MustCompile(`^%\s*(\d+)\s+(\d+)\s+(\d+)\s*$`)
	snapCounts   = regexp.MustCompile(`(?i)\bnodes:\s*(\d+)\W+edges:\s*(\d+)`)
	snapKind     = regexp.MustCompile(`(?i)^\W*(un)?directed(\s+(graph|network)\b|\W*$)`)
)

func leadingComments(table delimited.Preview) []string {
	lines := slices.Clone(table.Preamble)
	for _, row := range table.Marked() {
		if len(table.Sample) > 0 && row.Line < table.Sample[0].Line {
			lines = append(lines, strings.Join(row.Fields, " "))
		}
	}
	return lines
}

// readPreamble finds the statements of SNAP and KONECT in the leading comments.
func (e *edgeList) readPreamble() {
	stated := false
	for _, line := range leadingComments(e.table.Preview) {
		if kind := konectKind.FindStringSubmatch(line); kind != nil && !stated {
			stated = true
			e.konect = true
			e.undirected = kind[1] != "asym"
			e.bipartite = kind[1] == "bip"
			if kind[2] == "dynamic" {
				e.events = &edgeEvents{latest: map[[2]uint32]edgeEvent{}}
			}
		} else if kind := snapKind.FindStringSubmatch(line); kind != nil && !stated {
			stated = true
			e.undirected = kind[1] != ""
		}
		if counts := snapCounts.FindStringSubmatch(line); counts != nil {
			e.statedNodes = count(counts[1])
			e.statedArcs = count(counts[2])
		} else if counts := konectCounts.FindStringSubmatch(line); counts != nil && e.konect {
			e.statedArcs = count(counts[1])
			e.statedNodes = count(counts[2])
			if e.bipartite {
				e.statedNodes += count(counts[3])
			}
		}
	}
	if e.bipartite {
		e.file.Notef("the file is bipartite and numbers each side from 1, so its nodes are named L1, L2, … and R1, R2, …")
	}
}
