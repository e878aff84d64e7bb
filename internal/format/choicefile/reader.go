package choicefile

import (
	"strings"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/choicelog"
)

// reader gathers the choices of a log of any format.
type reader struct {
	*delimited.Reader
	shape   shape
	builder choicelog.Builder
	// firstLines says where each item first occurs.
	firstLines []int
	// names holds the items of the row in hand.
	names []string
	// plainItems says that items are whole numbers, and respelt is the first that was not written plainly.
	plainItems bool
	respelt    string
	// returnedCells counts the negative counts in a table with a column for each item.
	returnedCells int
	// room is the memory that the log may take, and otherBytes what is held beside the builder.
	room, otherBytes int64
}

// room leaves a part of the limit to the program's code and the reader's buffers.
func room(limit memory.Limit) int64 {
	const reserve = 25 << 20
	return int64(limit - min(reserve, limit/4))
}

func overLimit(file *textfile.File, bytes int64) error {
	needed := float64(bytes) + float64(int64(file.Limit())-room(file.Limit()))
	return file.Limit().Check("reading "+file.Name()+" any further", needed, "use a part of it")
}

func (r *reader) checkMemory() error {
	if bytes := r.builder.PeakBytes() + r.otherBytes; bytes > r.room {
		return overLimit(r.File, bytes)
	}
	return nil
}

// namesIn returns the items in a range of a row's columns, which last until the next call.
func (r *reader) namesIn(row delimited.Row, from, to int) []string {
	var lacking bool
	r.names, lacking = r.appendNames(r.names[:0], row, from, to)
	if lacking && len(r.names) > 0 {
		r.SkipValue(row.Line)
	}
	return r.names
}

// appendNames also reports whether it left out a word such as NA.
func (r *reader) appendNames(names []string, row delimited.Row, from, to int) ([]string, bool) {
	lacking := false
	for column := from; column < min(to, len(row.Fields)); column++ {
		if r.IsMissing(row, column) {
			lacking = lacking || row.Fields[column] != ""
			continue
		}
		var missing int
		names, missing = r.shape.splitter.Append(names, row.Fields[column])
		lacking = lacking || missing > 0
	}
	return names, lacking
}

// settleSpellings makes one item of 11 and 11.0, if all in the sample are whole numbers.
func (r *reader) settleSpellings(from, to int) {
	r.plainItems = !r.Options.ExactNames && delimited.All(r.Sample, func(row delimited.Row) bool {
		names, _ := r.appendNames(nil, row, from, to)
		return isRemark(row, r.Options) || delimited.All(names, wholenumber.Is)
	})
}

// appendItems adds each named item to a basket a number of times.
func (r *reader) appendItems(members []int32, line int, names []string, times int) ([]int32, error) {
	if len(members)+times*len(names) > MaxChoiceSize {
		return nil, r.Errorf(line, "a choice has more items than the limit of %d; "+
			"split or remove it, or pass --columns BASKET,ITEM to ignore quantities", MaxChoiceSize)
	}
	for _, name := range names {
		item := r.builder.Item(r.spelling(name))
		if int(item) == len(r.firstLines) {
			if len(r.firstLines) == MaxItems {
				return nil, r.Errorf(line, "the log has more items than the limit of %d; "+
					"check which column holds them", MaxItems)
			}
			r.firstLines = append(r.firstLines, line)
		}
		for range times {
			members = append(members, item)
		}
	}
	return members, nil
}

func (r *reader) spelling(name string) string {
	if !r.plainItems || delimited.IsWhole(name) {
		return name
	}
	plain, _ := wholenumber.Plain(name)
	if plain != name && r.respelt == "" {
		r.respelt = strings.Clone(name)
	}
	return plain
}

// addChoice records a basket, or counts its row as skipped if it is empty. The user may be empty.
func (r *reader) addChoice(line int, user string, members []int32) error {
	if len(members) == 0 {
		r.SkipRow(line, delimited.Lacking("an item"))
		return nil
	}
	if user == "" {
		r.builder.Add(members)
	} else {
		r.builder.AddBy(user, members)
	}
	return r.checkMemory()
}

// userIn returns the user of a row, or "".
func (r *reader) userIn(row delimited.Row) string {
	if r.shape.user == delimited.Absent || r.IsMissing(row, r.shape.user) {
		return ""
	}
	return r.plainName(row.Fields[r.shape.user])
}

// plainName reads a basket's or a user's name such as 11.0 as 11.
func (r *reader) plainName(field string) string {
	if !r.Options.ExactNames {
		field, _ = wholenumber.Plain(field)
	}
	return field
}

var lacksUser = delimited.Lacking("a user")
