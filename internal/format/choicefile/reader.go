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
func (r *reader) namesIn(row delimited.Row, from, to int, splitter delimited.Splitter) []string {
	var lacking bool
	r.names, lacking = r.appendNames(r.names[:0], row, from, to, splitter)
	if lacking && len(r.names) > 0 {
		r.SkipValue(row.Line)
	}
	return r.names
}

// appendNames also reports whether it left out a word such as NA.
func (r *reader) appendNames(names []string, row delimited.Row, from, to int, splitter delimited.Splitter) ([]string, bool) {
	lacking := false
	for column := from; column < min(to, len(row.Fields)); column++ {
		if r.IsMissing(row, column) {
			lacking = lacking || row.Fields[column] != ""
			continue
		}
		var missing int
		names, missing = splitter.Append(names, row.Fields[column])
		lacking = lacking || missing > 0
	}
	return names, lacking
}

// settleSpellings makes one item of 11 and 11.0, if all in the sample are whole numbers.
func (r *reader) settleSpellings(from, to int, splitter delimited.Splitter) {
	r.plainItems = !r.Options.ExactNames && delimited.All(r.Sample, func(row delimited.Row) bool {
		names, _ := r.appendNames(nil, row, from, to, splitter)
		return r.isRemark(row) || delimited.All(names, wholenumber.Is)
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

// addChoice records a basket, or counts its row as skipped if it is empty.
func (r *reader) addChoice(line int, members []int32) error {
	if len(members) == 0 {
		r.SkipRow(line, delimited.Lacking("an item"))
		return nil
	}
	r.builder.Add(members)
	return r.checkMemory()
}

// These are the measured bytes of an open basket, beside its key, and of an item in it.
const perOpenBasket, perOpenMember = 130, 8

// openBaskets gathers baskets whose rows may lie anywhere in a table.
type openBaskets struct {
	*reader
	// keyColumns name a basket together. Without any, each row is a basket.
	keyColumns []int
	numbers    map[string]int
	baskets    [][]int32
	key        []byte
	members    []int32
}

func (r *reader) openBaskets(keyColumns []int) *openBaskets {
	return &openBaskets{reader: r, keyColumns: keyColumns, numbers: map[string]int{}}
}

// lacksKey reports whether a row does not say which basket it belongs to.
func (o *openBaskets) lacksKey(row delimited.Row) bool {
	return !delimited.All(o.keyColumns, func(column int) bool { return !o.IsMissing(row, column) })
}

// add lets fill append items to the basket of a row.
func (o *openBaskets) add(row delimited.Row, fill func([]int32) ([]int32, error)) (err error) {
	if o.keyColumns == nil {
		if o.members, err = fill(o.members[:0]); err != nil {
			return err
		}
		return o.addChoice(row.Line, o.members)
	}
	number := o.find(row)
	basket := &o.baskets[number]
	before := len(*basket)
	if *basket, err = fill(*basket); err != nil {
		return err
	}
	if len(*basket) == before {
		o.SkipRow(row.Line, delimited.Lacking("an item"))
	}
	o.otherBytes += perOpenMember * int64(len(*basket)-before)
	return o.checkMemory()
}

// find returns the number of a row's basket, which it opens if it is new.
func (o *openBaskets) find(row delimited.Row) int {
	o.key = o.key[:0]
	for _, column := range o.keyColumns {
		field := row.Fields[column]
		if !o.Options.ExactNames {
			field, _ = wholenumber.Plain(field)
		}
		o.key = append(append(o.key, field...), 0) // No text holds a zero byte.
	}
	number, known := o.numbers[string(o.key)]
	if !known {
		number = len(o.baskets)
		o.numbers[string(o.key)] = number
		o.baskets = append(o.baskets, nil)
		o.otherBytes += perOpenBasket + int64(len(o.key))
	}
	return number
}

// close records the baskets, and lets go of each as it does.
func (o *openBaskets) close() error {
	o.numbers = nil
	for at, members := range o.baskets {
		o.baskets[at] = nil
		o.otherBytes -= perOpenBasket/2 + perOpenMember*int64(len(members))
		if len(members) == 0 {
			continue
		}
		if err := o.addChoice(0, members); err != nil {
			return err
		}
	}
	return nil
}
