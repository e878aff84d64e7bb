package delimited

import (
	"fmt"
	"regexp"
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
func (p *Preview) split(separator byte) (split []Row, total int) {
	rows, marked, _ := p.sample(separator)
	if len(rows) < 2 {
		rows = append(rows, marked...)
	}
	total = len(rows)
	return slices.DeleteFunc(rows, func(row Row) bool { return row.Width < 2 }), total
}

// detectSeparator picks the sign that gives most rows one width, and blanks if
// no sign splits half the rows.
func (p *Preview) detectSeparator() byte {
	if separator := p.separatorBeforeDictionaries(); separator != 0 {
		return separator
	}
	best := byte(Blanks)
	maxScore := 0
	for _, sign := range []byte(signs) {
		if strings.IndexByte(p.head, sign) < 0 {
			continue
		}
		rows, total := p.split(sign)
		_, count := commonestWidth(rows)
		// The margin keeps a comma in a title from outvoting a likelier sign.
		score := len(rows) + count
		if 2*len(rows) < total || score <= maxScore+1 || p.onlySeemsToSeparate(sign, best, rows) {
			continue
		}
		// One row without the sign may be a title.
		uneven := total-len(rows) > 1 || total > len(rows) && strings.Contains(p.head, "://")
		if uneven && sign != '\t' && p.blanksSplitEvenly() {
			continue // The sign is part of some names, as in URLs.
		}
		best = sign
		maxScore = score
	}
	return best
}

// longSeparator matches the separators of several signs that data sets have, such as MovieLens's two colons.
var longSeparator = regexp.MustCompile(`[:|~^@]{2,}|<SEP>`)

// detectLongSeparator returns a separator of several signs that splits the rows
// evenly, unless the best single sign does so too. It returns "" for none.
func (p *Preview) detectLongSeparator(rival byte) string {
	lines, _, _ := p.sample(wholeLines)
	if len(lines) == 0 {
		return ""
	}
	trial := *p
	trial.dialect.long = longSeparator.FindString(lines[len(lines)/2].Fields[0])
	long := trial.dialect.long
	if long == "" {
		return ""
	}
	rows, total := trial.split(severalSigns)
	width, even := commonestWidth(rows)
	if total-even > max(1, total/10) || even == 0 {
		return ""
	}
	if strings.IndexByte(long, rival) >= 0 {
		// Two pipes beside single ones enclose an empty field.
		holdsRival := func(row Row) bool { return strings.IndexByte(strings.Join(row.Fields, ""), rival) >= 0 }
		if Most(rows, holdsRival) {
			return ""
		}
		return long
	}
	// A name such as std::map holds the signs once. The blank in a time comes after all fields but the last.
	byRival, _ := p.split(rival)
	_, evenByRival := commonestWidth(byRival)
	inLastField := func(row Row) bool { return width > 2 && strings.Count(row.Fields[0], long) == width-1 }
	if evenByRival >= even && !Most(byRival, inLastField) {
		return ""
	}
	return long
}

// separatorBeforeDictionaries returns the separator with which most rows end in
// a NetworkX dictionary, whatever signs those hold, or 0.
func (p *Preview) separatorBeforeDictionaries() byte {
	if !strings.Contains(p.head, "}\n") {
		return 0
	}
	for _, separator := range []byte(signs + string(Blanks)) {
		rows, total := p.split(separator)
		if 2*Count(rows, func(row Row) bool { return row.Attributes != "" }) > total {
			return separator
		}
	}
	return 0
}

// blanksSplitEvenly reports whether blanks give all sampled rows one width.
func (p *Preview) blanksSplitEvenly() bool {
	rows, total := p.split(Blanks)
	_, count := commonestWidth(rows)
	return count == total
}

// onlySeemsToSeparate reports whether a rival explains a sign: a tab among spaces
// between numbers, or the decimal comma of "a b 0,5".
func (p *Preview) onlySeemsToSeparate(sign, rival byte, bySign []Row) bool {
	rows, _ := p.split(rival)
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
// hold a single field. It fails with the line that leaves the choice open.
func (p *Preview) SeparateLists() (line int, err error) {
	p.ragged = true
	if p.Options.Separator != "" || p.Separator() == severalSigns {
		return 0, nil
	}
	lines, _, _ := p.sample(wholeLines)
	isList := func(line Row) bool {
		_, isList := ParseList(line.Fields[0])
		return isList
	}
	if Most(lines, isList) {
		p.KeepLinesWhole()
		return 0, nil
	}
	var best []Row
	separator := byte(Blanks)
	for _, sign := range []byte(signs) {
		// Names hardly ever hold a tab, so it takes a clear lead to outvote one.
		if rows, _ := p.split(sign); len(rows) > len(best) && (separator != '\t' || len(rows) > 2*len(best)) {
			best = rows
			separator = sign
		}
	}
	spaced, _ := p.split(Blanks)
	numbers := slices.DeleteFunc(slices.Clone(spaced), func(row Row) bool { return !All(row.Fields, IsWhole) })
	joined := func(row Row) bool { return len(row.Fields) == 1 && strings.Contains(row.Fields[0], ",") }
	byComma, _, _ := p.sample(',')
	switch {
	case len(best) == 0 && slices.ContainsFunc(byComma, joined):
		separator = ',' // It is a CSV of one column, whose names may hold spaces.
	case len(numbers) > len(best), separator == '\t' && len(numbers) == len(best):
		separator = Blanks
	case len(best) > 0 && 5*len(best) < len(spaced):
		return best[0].Line, fmt.Errorf("this line has a %s where most have spaces, so either could separate the items; "+
			"pass --separator %[1]s or --separator space",
			separatorNames[separator])
	}
	p.Separate(separator)
	return 0, nil
}

// KeepLinesWhole makes one field of each line.
func (p *Preview) KeepLinesWhole() { p.Separate(wholeLines) }
