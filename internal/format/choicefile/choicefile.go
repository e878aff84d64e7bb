// Package choicefile reads logs of choices: one basket a line, a table with one
// row for each basket and item, a table with one column for each item, or a
// discrete-choice table. detect.go finds the format, and the files that are named
// after the formats read them.
package choicefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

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
	// OneHot has one column for each item, which holds flags or counts.
	OneHot = "onehot"
)

// The limits.
const (
	MaxChoiceSize = 10_000
	MaxItems      = 5_000_000
)

// FormatNames lists the formats.
func FormatNames() []string { return []string{Baskets, Keyed, Long, OneHot} }

// CheckFormat reports whether format is empty or names a format.
func CheckFormat(format string) error {
	if format != "" && !slices.Contains(FormatNames(), format) {
		return fmt.Errorf("the log format %.40q is unknown; use %s", format, strings.Join(FormatNames(), ", "))
	}
	return nil
}

var markup = regexp.MustCompile(`^(<\?xml|(?i:@relation)\s|\[\s*["\[{])`)

// Options says how to read a log. datasets.ChoiceOptions documents it.
type Options struct{ Format, User string }

// Read reads a log. Labels may be nil.
func Read(table *delimited.Reader, options Options, labels *Labels) (*choicelog.Log, error) {
	if err := CheckFormat(options.Format); err != nil {
		return nil, err
	}
	if head, _, _ := table.Peek(1); markup.MatchString(head) && !delimited.StartsWithList(table.File) {
		return nil, table.Errorf(0, "the file is XML, ARFF or JSON; "+
			"give one basket a line, or a CSV with a basket and an item column")
	}
	r := &reader{Reader: table, shape: detect(table.Preview, options), room: room(table.Limit())}
	if labels != nil {
		r.otherBytes = labels.bytes
	}
	if err := r.shape.Begin(table); err != nil {
		return nil, err
	}
	read := map[string]func() error{Baskets: r.readBaskets, Long: r.readLong, OneHot: r.readOneHot}[r.shape.format]
	if err := read(); err != nil {
		return nil, err
	}
	if err := r.Finish(); err != nil {
		return nil, err
	}
	return r.build(labels)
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
	r.builder = choicelog.Builder{}
	if r.respelt != "" {
		r.Notef("the items are whole numbers, so one such as %.40s was read without its fraction or exponent; "+
			"--exact-names keeps them apart", r.respelt)
	}
	if !r.Options.ExactNames {
		r.doubtLog(log, labels != nil)
	}
	log.Source = choicelog.Source{Name: r.Name(), Checksum: r.Checksum(), Notes: r.Notes, Warnings: r.Warnings}
	return log, nil
}
