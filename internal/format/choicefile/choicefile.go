// Package choicefile reads logs of choices: one basket a line, or a table with
// one row for each basket and item.
package choicefile

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/choicelog"
)

// The formats.
const (
	// Baskets has one choice on each line.
	Baskets = "baskets"
	// Keyed is Baskets with the basket's own name in the first field.
	Keyed = "keyed"
	// Long has one row for each basket and item.
	Long = "long"
)

// The limits.
const (
	MaxChoiceSize = 10_000
	MaxItems      = 5_000_000
)

// CheckFormat reports whether format is empty or names a format.
func CheckFormat(format string) error {
	if !slices.Contains([]string{"", Baskets, Keyed, Long}, format) {
		return fmt.Errorf("the log format %q is unknown; use %s, %s or %s", format, Baskets, Keyed, Long)
	}
	return nil
}

var markup = regexp.MustCompile(`^(<\?xml|\[\s*["\[{])`)

type reader struct {
	*delimited.Reader
	builder choicelog.Builder
	// firstLines says where each item first occurs.
	firstLines []int
}

// Read reads a log, detecting its format if that is empty. Labels may be nil.
func Read(table *delimited.Reader, format string, labels *Labels) (*choicelog.Log, error) {
	if err := CheckFormat(format); err != nil {
		return nil, err
	}
	if head, _, _ := table.Peek(1); markup.MatchString(head) {
		return nil, table.Errorf(0, "the file is XML or JSON; give one basket a line, or a CSV with a basket and an item column")
	}
	r := &reader{Reader: table}
	if slices.ContainsFunc(slices.Concat(r.Sample, r.Marked()), hasHashtag) {
		r.Keep()
	}
	var err error
	if header := r.FindHeader(isLongHeader); format == Long || format == "" && (header != delimited.Absent || r.Options.Columns != nil) {
		err = r.readLong(header)
	} else {
		err = r.readBaskets(format)
	}
	if err == nil {
		err = r.Finish()
	}
	if err != nil {
		return nil, err
	}
	return r.build(labels)
}

func hasHashtag(row delimited.Row) bool {
	return slices.ContainsFunc(row.Fields[min(1, len(row.Fields)):], func(field string) bool { return len(field) > 1 && field[0] == '#' })
}

func (r *reader) item(line int, name string) (int32, error) {
	item := r.builder.Item(name)
	if int(item) == len(r.firstLines) {
		if r.firstLines = append(r.firstLines, line); len(r.firstLines) > MaxItems {
			return 0, r.Errorf(line, "the log has more items than the limit of %d; check which column holds them", MaxItems)
		}
	}
	return item, nil
}

func (r *reader) checkSize(line, size int) error {
	if size > MaxChoiceSize {
		return r.Errorf(line, "a choice has more items than the limit of %d; split or remove it", MaxChoiceSize)
	}
	return nil
}

func (r *reader) build(labels *Labels) (*choicelog.Log, error) {
	if len(r.firstLines) == 0 {
		return nil, r.Errorf(0, "the log holds no choices; check that it is the whole file")
	}
	log := r.builder.Build()
	if labels != nil {
		if err := r.label(log.Names, labels); err != nil {
			return nil, err
		}
	}
	r.DoubtNames("item", log.Names)
	log.Source = choicelog.Source{Name: r.Name(), Checksum: r.Checksum(), Notes: r.Notes, Warnings: r.Warnings}
	return log, nil
}
