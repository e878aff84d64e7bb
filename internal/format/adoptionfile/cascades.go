package adoptionfile

import (
	"regexp"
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
	// paths says that lines are as pathLine describes.
	paths bool
}

// pathLine matches DeepHawkes's lines: a name, the first user, the time of the start, a count, and then
// for each adoption the users that it came through and the time since the start, as in 7/12/5:360.
var pathLine = regexp.MustCompile(`^([^\t]+)\t[^\t]+\t([^\t]+)\t\d+\t([^\s:]+:\d[^\t]*)$`)

func (s cascadeShape) fields(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(s.separators, r) })
}

// cut returns a line's name, if lines have one, and its users and times in turn.
func (s cascadeShape) cut(line string) (name string, pairs []string) {
	if s.paths {
		parts := pathLine.FindStringSubmatch(line)
		if parts == nil {
			return "", []string{line}
		}
		return parts[1], fromPaths(s.fields(parts[3]), parts[2])
	}
	if pairs = s.fields(line); s.named && len(pairs) > 0 {
		return pairs[0], pairs[1:]
	}
	return "", pairs
}

// fromPaths keeps the last user of each path, and adds the start to each time if both are numbers.
func fromPaths(pairs []string, start string) []string {
	offset, _ := delimited.Number(start)
	for at := 0; at+1 < len(pairs); at += 2 {
		pairs[at] = pairs[at][strings.LastIndexByte(pairs[at], '/')+1:]
		if time, err := delimited.Number(pairs[at+1]); err == nil {
			pairs[at+1] = strconv.FormatFloat(offset+time, 'f', -1, 64)
		}
	}
	return pairs
}

// detectCascades reports whether every line is a list of pairs, and whether no table could look like that.
// It is a pure function.
func detectCascades(p delimited.Preview) (shape cascadeShape, possible, certain bool) {
	if p.Typed && p.Named {
		return shape, false, false
	}
	p.KeepLinesWhole()
	if len(p.Sample) > 0 && delimited.All(p.Sample, func(line delimited.Row) bool { return pathLine.MatchString(line.Fields[0]) }) {
		return cascadeShape{separators: " :", named: true, paths: true}, true, true
	}
	for _, separators := range []string{" \t,;|", " \t,;|:"} {
		for _, named := range []bool{false, true} {
			shape = cascadeShape{separators: separators, named: named}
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
		// A colon stands within every pair or in none, unlike those of a time of day.
		colons := strings.Contains(s.separators, ":")
		if len(pairs) == 0 || len(pairs)%2 != 0 || colons && 2*strings.Count(line.Fields[0], ":") != len(pairs) {
			return false, false
		}
		for at := 1; at < len(pairs); at += 2 {
			if !delimited.IsNumber(pairs[at]) && (colons || !timefield.IsDate(pairs[at])) {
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
