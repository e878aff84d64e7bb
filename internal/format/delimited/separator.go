package delimited

import (
	"slices"
	"strings"
)

// signs are the separators other than blanks, the least likely in a name first.
const signs = "\t;|,"

func commonestWidth(rows []Row) (width, count int) {
	counts := map[int]int{}
	for _, row := range rows {
		if row.unclosed {
			continue
		}
		// On a tie the later row wins, since titles and counts come first.
		counts[len(row.Fields)]++
		if counts[len(row.Fields)] >= count {
			width = len(row.Fields)
			count = counts[width]
		}
	}
	return width, count
}

// split returns the sampled rows that a separator splits, and how many were sampled.
func (t *Reader) split(separator byte) (split []Row, total int) {
	rows, marked, _ := t.sample(separator)
	if len(rows) < 2 {
		rows = append(rows, marked...)
	}
	total = len(rows)
	return slices.DeleteFunc(rows, func(row Row) bool { return row.Width < 2 }), total
}

// detectSeparator picks the sign that gives most rows one width, and blanks if
// no sign splits half the rows.
func (t *Reader) detectSeparator() byte {
	if separator := t.separatorBeforeDictionaries(); separator != 0 {
		return separator
	}
	best := byte(Blanks)
	maxScore := 0
	for _, sign := range []byte(signs) {
		if strings.IndexByte(t.head, sign) < 0 {
			continue
		}
		rows, total := t.split(sign)
		_, count := commonestWidth(rows)
		// The margin keeps a comma in a title from outvoting a likelier sign.
		score := len(rows) + count
		if 2*len(rows) < total || score <= maxScore+1 || t.onlySeemsToSeparate(sign, best, rows) {
			continue
		}
		// One row without the sign may be a title.
		uneven := total-len(rows) > 1 || total > len(rows) && strings.Contains(t.head, "://")
		if uneven && sign != '\t' && t.blanksSplitEvenly() {
			continue // The sign is part of some names, as in URLs.
		}
		best = sign
		maxScore = score
	}
	return best
}

// separatorBeforeDictionaries returns the separator with which most rows end in
// a NetworkX dictionary, whatever signs those hold, or 0.
func (t *Reader) separatorBeforeDictionaries() byte {
	if !strings.Contains(t.head, "}\n") {
		return 0
	}
	for _, separator := range []byte(signs + string(Blanks)) {
		rows, total := t.split(separator)
		if 2*Count(rows, func(row Row) bool { return row.Attributes != "" }) > total {
			return separator
		}
	}
	return 0
}

// blanksSplitEvenly reports whether blanks give all sampled rows one width.
func (t *Reader) blanksSplitEvenly() bool {
	rows, total := t.split(Blanks)
	_, count := commonestWidth(rows)
	return count == total
}

// onlySeemsToSeparate reports whether a rival explains a sign: a tab among spaces
// between numbers, or the decimal comma of "a b 0,5".
func (t *Reader) onlySeemsToSeparate(sign, rival byte, bySign []Row) bool {
	rows, _ := t.split(rival)
	switch sign {
	case '\t':
		numeric := len(rows) > 0 && All(rows[1:], func(row Row) bool { return All(row.Fields, IsNumber) })
		spaced := func(row Row) bool {
			return slices.ContainsFunc(row.Fields, func(field string) bool {
				return field == "" || strings.Contains(field, " ")
			})
		}
		width, count := commonestWidth(rows)
		uneven := len(rows) > len(bySign) || slices.ContainsFunc(bySign[min(1, len(bySign)-1):], spaced)
		return numeric && count >= len(rows)-1 && width <= 4 && uneven
	case ',':
		explained := 0
		for _, row := range rows {
			// Between blanks, "user 1,2" is likelier a name and a number.
			first := 0
			if rival == Blanks {
				first = 2
			}
			at := slices.IndexFunc(row.Fields, func(field string) bool { return strings.Contains(field, ",") })
			if at >= first && IsNumber(row.Fields[at]) {
				explained++
			}
		}
		return explained > 0 && explained >= len(bySign)-1
	}
	return false
}

// SeparateLists settles the separator for rows of any length, which may mostly
// hold a single field.
func (t *Reader) SeparateLists() error {
	t.ragged = true
	if t.Options.Separator != "" {
		return nil
	}
	lines, _, _ := t.sample(wholeLines)
	isList := func(line Row) bool {
		_, isList := ParseList(line.Fields[0])
		return isList
	}
	if 2*Count(lines, isList) > len(lines) {
		t.KeepLinesWhole()
		return nil
	}
	var best []Row
	separator := byte(Blanks)
	for _, sign := range []byte(signs) {
		// Names hardly ever hold a tab, so it takes a clear lead to outvote one.
		if rows, _ := t.split(sign); len(rows) > len(best) && (separator != '\t' || len(rows) > 2*len(best)) {
			best = rows
			separator = sign
		}
	}
	spaced, _ := t.split(Blanks)
	numbers := slices.DeleteFunc(slices.Clone(spaced), func(row Row) bool { return !All(row.Fields, IsWhole) })
	joined := func(row Row) bool { return len(row.Fields) == 1 && strings.Contains(row.Fields[0], ",") }
	byComma, _, _ := t.sample(',')
	switch {
	case len(best) == 0 && slices.ContainsFunc(byComma, joined):
		separator = ',' // It is a CSV of one column, whose names may hold spaces.
	case len(numbers) > len(best), separator == '\t' && len(numbers) == len(best):
		separator = Blanks
	case len(best) > 0 && 5*len(best) < len(spaced):
		return t.Errorf(best[0].Line, "this line has a %s where most have spaces, so either could separate the items; "+
			"pass --separator %[1]s or --separator space",
			separatorNames[separator])
	}
	t.Separate(separator)
	return nil
}

// All reports whether every element passes a test.
func All[T any](elements []T, test func(T) bool) bool {
	return !slices.ContainsFunc(elements, func(element T) bool { return !test(element) })
}

// Count returns the number of elements that pass a test.
func Count[T any](elements []T, test func(T) bool) (count int) {
	for _, element := range elements {
		if test(element) {
			count++
		}
	}
	return count
}

// KeepLinesWhole makes one field of each line, before any row is read.
func (t *Reader) KeepLinesWhole() { t.Separate(wholeLines) }
