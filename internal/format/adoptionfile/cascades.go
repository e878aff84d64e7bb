package adoptionfile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/timefield"
)

// cascadeShape says how a line lists the adoptions of one item, as pairs of a user and a time.
type cascadeShape struct {
	// separators are the signs between fields, both within a pair and between pairs.
	separators string
	// named says that a line starts with the item's name. Otherwise the lines are numbered.
	named bool
}

func (s cascadeShape) fields(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(s.separators, r) })
}

// cut returns a line's name, if lines have one, and its users and times in turn.
func (s cascadeShape) cut(line string) (name string, pairs []string) {
	if pairs = s.fields(line); s.named && len(pairs) > 0 {
		return pairs[0], pairs[1:]
	}
	return "", pairs
}

// detectCascades reports whether every line is a list of pairs, and whether no table could look like that.
// It is a pure function.
func detectCascades(p delimited.Preview) (shape cascadeShape, possible, certain bool) {
	if p.Typed && p.Named {
		return shape, false, false
	}
	p.KeepLinesWhole()
	for _, separators := range []string{" \t,;|", " \t,;|:"} {
		for _, named := range []bool{false, true} {
			shape = cascadeShape{separators, named}
			if possible, certain = shape.survey(p.Sample); possible {
				return shape, true, certain
			}
		}
	}
	return cascadeShape{separators: " \t,;|"}, false, false
}

func (s cascadeShape) survey(lines []delimited.Row) (possible, certain bool) {
	lengths := map[int]bool{}
	for _, line := range lines {
		_, pairs := s.cut(line.Fields[0])
		if len(pairs) == 0 || len(pairs)%2 != 0 {
			return false, false
		}
		for at := 1; at < len(pairs); at += 2 {
			if !delimited.IsNumber(pairs[at]) && (strings.Contains(s.separators, ":") || !timefield.IsDate(pairs[at])) {
				return false, false
			}
		}
		lengths[len(pairs)] = true
	}
	const minLengths = 3 // A table whose last columns may be empty has two.
	return len(lines) > 0, len(lengths) >= minLengths || delimited.Most(lines, s.alternates)
}

// alternates reports whether a line has one sign within its pairs and another between them, as in "a 1,b 2".
func (s cascadeShape) alternates(line delimited.Row) bool {
	gaps := strings.FieldsFunc(strings.Trim(line.Fields[0], s.separators), func(r rune) bool {
		return !strings.ContainsRune(s.separators, r)
	})
	if s.named {
		gaps = gaps[1:]
	}
	for at, gap := range gaps {
		if gap != gaps[at%2] {
			return false
		}
	}
	return len(gaps) > 2 && gaps[0] != gaps[1]
}

func (r *reader) readCascades(shape cascadeShape) error {
	r.Notef("the format is one cascade a line, as pairs of a user and a time")
	r.KeepLinesWhole()
	number := 0
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		number++
		item, pairs := shape.cut(row.Fields[0])
		if !shape.named {
			item = strconv.Itoa(number)
		}
		if len(pairs)%2 != 0 {
			return r.Errorf(row.Line, "the cascade ends in %.40q, which has no time; complete it, or pass --format table",
				pairs[len(pairs)-1])
		}
		for pair := range slices.Chunk(pairs, 2) {
			time, err := r.readTime(row.Line, pair[1])
			if err != nil {
				return err
			}
			if err := r.add(row.Line, pair[0], item, time); err != nil {
				return err
			}
		}
	}
	return nil
}
