package layout

import (
	"regexp"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

// nodeLine matches the number of a node and its label.
var nodeLine = regexp.MustCompile(`^(\d+)[, \t]([^,\t]+)$`)

// FindNodeList recognises the lines of a number and a label that stand above an
// empty line in NetInf's networks and cascades, and above # in the Trivial Graph
// Format. It returns the numbers, or nil. Open says that the text ends within such lines.
func FindNodeList(text string) (nodes []string, open bool) {
	listed := map[string]bool{}
	for text != "" {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		if line = strings.TrimSpace(line); line == "" || line == "#" {
			if next, _, _ := strings.Cut(text, "\n"); len(nodes) < 2 || !usesNodes(next, listed) {
				return nil, false
			}
			return nodes, false
		}
		parts := nodeLine.FindStringSubmatch(line)
		// A label that starts with another number makes the line an arc.
		if parts == nil || listed[parts[1]] || parts[2] != parts[1] && delimited.IsNumber(strings.Fields(parts[2])[0]) {
			return nil, false
		}
		listed[parts[1]] = true
		nodes = append(nodes, parts[1])
	}
	return nil, true
}

// usesNodes reports whether a line is an arc between listed nodes, or a cascade of them and their times.
func usesNodes(line string, listed map[string]bool) bool {
	fields := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(" \t,;", r) })
	if len(fields) < 2 {
		return false
	}
	first, second := listed[fields[0]], listed[fields[1]]
	return first && second || (first || second) && delimited.All(fields[1:], delimited.IsNumber)
}

// SkipNodeList passes a list that FindNodeList recognises at the start of a file, and returns its nodes.
func SkipNodeList(file *textfile.File) []string {
	const firstSize, maxSize = 128 << 10, 8 << 20
	for size := firstSize; size <= maxSize && !file.Converted(); size *= 8 {
		text, _, complete := file.Peek(size)
		nodes, open := FindNodeList(text)
		if nodes != nil {
			file.Notef("the first %d lines list the nodes, which go by their numbers", len(nodes))
			for range len(nodes) + 1 {
				file.Line()
			}
		}
		if !open || complete {
			return nodes
		}
	}
	return nil
}
