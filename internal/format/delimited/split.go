package delimited

import (
	"fmt"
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
	table *Preview
	lists bool
	sign  byte
}

// Column is a sample of the cells that may hold several values.
type Column struct {
	Cells []string
	// Singles are cells that hold one name of the same kind, such as a graph's sources.
	Singles []string
	// Unlikely says that the table has another way to list several values, so only lists are parted.
	Unlikely bool
}

// Splitter returns the splitter that Options.Split asks for, or else the one that a column bears out.
func (p *Preview) Splitter(column Column) Splitter {
	s := Splitter{table: p}
	switch option := p.Options.Split; {
	case option == None, option == "" && p.Options.ExactNames:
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
	// Among whole numbers, the sign is a decimal comma, as in 11,0.
	if !slices.ContainsFunc(c.Cells, holdsSign) || slices.ContainsFunc(c.Singles, holdsSign) || All(c.Cells, wholenumber.Is) {
		return false
	}
	s := c.surveyParts(sign)
	mostlyRecur := 4*s.recurring >= 3*s.parts
	switch {
	case s.parts < 2:
		return false
	case sign == ";" || sign == "|" || sign == "," && !s.spaced:
		return s.varied || 2*s.known >= s.parts || mostlyRecur
	case sign == "+" && s.varied && mostlyRecur:
		return true
	case sign == "," || sign == "\n" || sign == "\t":
		// "Lee, Ann" and "Tea, green" are single names, whose parts recur too.
		return 3*s.known > 2*s.parts || s.numbers || s.varied && mostlyRecur
	}
	// "ice tea" may be one item beside "ice" and "tea", so it takes several such cells.
	return s.numbers && sign == " " && (s.varied || s.known > 0) || s.varied && 4*s.known >= 3*s.parts
}

// partSurvey describes the different parts into which a sign cuts a column's cells.
type partSurvey struct {
	// Of the parts, the known ones also fill a cell alone, and the recurring ones are known or in several cells.
	parts, known, recurring int
	// varied says that cells have at least three different numbers of parts.
	varied, spaced, numbers bool
}

// surveyParts finds no parts if the sign would cut through a name.
func (c Column) surveyParts(sign string) partSurvey {
	survey := partSurvey{numbers: true}
	cellsWith := map[string]int{}
	sizes := map[int]bool{}
	for _, cell := range Distinct(c.Cells) {
		parts := strings.Split(strings.Trim(cell, sign), sign)
		if isOneName(cell, parts) {
			return partSurvey{}
		}
		sizes[len(parts)] = true
		if len(parts) == 1 {
			continue
		}
		for _, part := range Distinct(parts) {
			survey.spaced = survey.spaced || strings.HasPrefix(part, " ")
			part = strings.TrimSpace(part)
			survey.numbers = survey.numbers && (part == "" || IsWhole(part))
			cellsWith[part]++
		}
	}
	alone := Distinct(slices.Concat(c.Cells, c.Singles))
	for part, cells := range cellsWith {
		_, known := slices.BinarySearch(alone, part)
		if known {
			survey.known++
		}
		if known || cells > 1 {
			survey.recurring++
		}
	}
	survey.parts = len(cellsWith)
	survey.varied = len(sizes) > 2
	return survey
}

// isOneName reports whether parting a cell would cut through a URL or a remark in brackets.
func isOneName(cell string, parts []string) bool {
	isURL := func(part string) bool { return strings.Contains(part, "://") }
	last := parts[len(parts)-1]
	return isURL(cell) && !All(parts, isURL) || strings.HasSuffix(last, ")") && !strings.Contains(last, "(")
}

// Active reports whether cells are parted at all.
func (s Splitter) Active() bool { return s.lists || s.sign != 0 }

// Note says how an active splitter parts cells, whose values are such as "targets".
func (s Splitter) Note(values string) string {
	if s.lists {
		return fmt.Sprintf("cells hold lists of %s; --split none keeps each as one name", values)
	}
	return fmt.Sprintf("cells hold several %s, joined by %q; --split none keeps each as one name", values, s.sign)
}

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
