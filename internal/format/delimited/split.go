package delimited

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	// splitLists is the value of Options.Split for Python and JSON lists.
	splitLists = "list"
	// joiners are the signs that may join values, the least likely in a name first.
	joiners = ";|,\n\t+/&: "
)

// Splitter parts the cells of a column that hold several values. Its zero value parts none.
type Splitter struct {
	table *Reader
	lists bool
	sign  byte
}

// Column is a sample of the cells that may hold several values.
type Column struct {
	// Role names the values in a note, as "targets" does.
	Role  string
	Cells []string
	// Singles are cells that hold one name of the same kind, such as a graph's sources.
	Singles []string
	// Unlikely says that the table has another way to list several values, so only lists are parted.
	Unlikely bool
}

// Cells returns the sample's fields in a column, less the missing ones.
func (t *Reader) Cells(column int) (cells []string) {
	for _, row := range t.Sample {
		if !t.IsMissing(row, column) {
			cells = append(cells, row.Fields[column])
		}
	}
	return cells
}

// Splitter returns the splitter that Options.Split asks for, or else the one that a column bears out.
func (t *Reader) Splitter(column Column) Splitter {
	s := t.detectSplitter(column)
	if s.lists {
		t.Notef("cells hold lists of %s; --split none keeps each as one name", column.Role)
	} else if s.sign != 0 {
		t.Notef("cells hold several %s, joined by %q; --split none keeps each as one name", column.Role, s.sign)
	}
	return s
}

// HoldsSeveral reports whether Splitter would part a column's cells.
func (t *Reader) HoldsSeveral(column Column) bool { return t.detectSplitter(column).Active() }

func (t *Reader) detectSplitter(column Column) Splitter {
	s := Splitter{table: t}
	switch option := t.Options.Split; {
	case option == None, option == "" && t.Options.ExactNames:
	case option != "":
		s.lists = option == splitLists
		s.sign = signNamed(option)
	case holdsLists(column.Cells) && !holdsLists(column.Singles):
		s.lists = true
	case !column.Unlikely:
		if at := strings.IndexFunc(joiners, func(sign rune) bool { return column.isJoinedBy(string(sign)) }); at >= 0 {
			s.sign = joiners[at]
		}
	}
	return s
}

// holdsLists reports whether most cells are lists, or one is a list of quoted names.
func holdsLists(cells []string) bool {
	lists := 0
	for _, cell := range cells {
		values, isList := ParseList(cell)
		if isList && len(values) > 1 && (values[0].Quoted || cell[0] == 'c') {
			return true
		} else if isList {
			lists++
		}
	}
	return 2*lists > len(cells)
}

// isJoinedBy weighs whether a sign joins names, or is a part of them.
func (c Column) isJoinedBy(sign string) bool {
	holdsSign := func(cell string) bool { return strings.Contains(cell, sign) }
	if !slices.ContainsFunc(c.Cells, holdsSign) || slices.ContainsFunc(c.Singles, holdsSign) {
		return false
	}
	if All(c.Cells, wholenumber.Is) {
		return false // The sign is a decimal comma, as in 11,0.
	}
	alone := map[string]bool{}
	for _, cell := range slices.Concat(c.Cells, c.Singles) {
		alone[cell] = true
	}
	// cellsWith counts the different cells that hold each part.
	cellsWith := map[string]int{}
	sizes := map[int]bool{}
	spaced, numbers := false, true
	for _, cell := range slices.Compact(slices.Sorted(slices.Values(c.Cells))) {
		parts := strings.Split(strings.Trim(cell, sign), sign)
		if isOneName(cell, parts) {
			return false
		}
		sizes[len(parts)] = true
		if len(parts) == 1 {
			continue
		}
		for _, part := range slices.Compact(slices.Sorted(slices.Values(parts))) {
			spaced = spaced || strings.HasPrefix(part, " ")
			part = strings.TrimSpace(part)
			numbers = numbers && (part == "" || IsWhole(part))
			cellsWith[part]++
		}
	}
	known, recurring := 0, 0
	for part, cells := range cellsWith {
		if alone[part] {
			known++
		}
		if alone[part] || cells > 1 {
			recurring++
		}
	}
	parts := len(cellsWith)
	varied := len(sizes) > 2
	switch {
	case parts < 2:
		return false
	case sign == ";" || sign == "|" || sign == "," && !spaced:
		return varied || 2*known >= parts || 4*recurring >= 3*parts
	case sign == "+" && varied && 4*recurring >= 3*parts:
		return true
	case sign == "," || sign == "\n" || sign == "\t":
		// "Lee, Ann" and "Tea, green" are single names, whose parts recur too.
		return 3*known > 2*parts || numbers || varied && 4*recurring >= 3*parts
	}
	// "ice tea" may be one item beside "ice" and "tea", so it takes several such cells.
	return numbers && sign == " " && (varied || known > 0) || varied && 4*known >= 3*parts
}

// isOneName reports whether parting a cell would cut through a URL or a remark in brackets.
func isOneName(cell string, parts []string) bool {
	isURL := func(part string) bool { return strings.Contains(part, "://") }
	last := parts[len(parts)-1]
	return isURL(cell) && !All(parts, isURL) || strings.HasSuffix(last, ")") && !strings.Contains(last, "(")
}

// Active reports whether cells are parted at all.
func (s Splitter) Active() bool { return s.lists || s.sign != 0 }

// Append appends the names in a cell, and counts those that it leaves out as missing.
func (s Splitter) Append(names []string, cell string) (all []string, missing int) {
	if s.sign != 0 {
		for part := range strings.SplitSeq(cell, string(rune(s.sign))) {
			part = parseLiteral(strings.TrimSpace(part)).Text
			if !s.table.isMissingWord(part) {
				names = append(names, part)
			} else if part != "" {
				missing++
			}
		}
		return names, missing
	}
	if !s.lists {
		return append(names, cell), 0
	}
	values, isList := ParseList(cell)
	if !isList {
		return append(names, cell), 0
	}
	for _, value := range values {
		literal := value.Quoted && s.table.Options.Missing == "" && textfile.IsMissing(value.Text)
		if s.table.isMissingWord(value.Text) && !literal {
			missing++
		} else {
			names = append(names, value.Text)
		}
	}
	return names, missing
}
