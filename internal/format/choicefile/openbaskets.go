package choicefile

import (
	"hash/maphash"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

// These are the measured bytes of an open basket, beside its key, of an item in it, and of what it keeps of its user or offers.
const perOpenBasket, perOpenMember, perOpenExtra = 130, 8, 40

// openBaskets gathers baskets whose rows may lie anywhere in a table.
type openBaskets struct {
	*reader
	// keyColumns name a basket together. Without any, each row is a basket.
	keyColumns []int
	numbers    map[string]int
	baskets    [][]int32
	// users and offered have an entry for each basket, if the table has such columns. A set
	// on offer is kept as the sum of its items' hashes, which does not depend on their order.
	users   []string
	offered []uint64
	seed    maphash.Seed
	// sets counts the choices that were made from each set.
	sets    map[uint64]int
	key     []byte
	members []int32
}

func (r *reader) openBaskets(keyColumns []int) *openBaskets {
	if keyColumns != nil && r.shape.userIsGiven && !slices.Contains(keyColumns, r.shape.user) {
		keyColumns = append(keyColumns, r.shape.user)
	}
	return &openBaskets{
		reader: r, keyColumns: keyColumns, numbers: map[string]int{}, seed: maphash.MakeSeed(), sets: map[uint64]int{},
	}
}

// lacksKey returns the reason to skip a row that does not say whose it is or which basket it belongs to, if any.
func (o *openBaskets) lacksKey(row delimited.Row) (reason textfile.Reason) {
	if o.shape.userIsGiven && o.userIn(row) == "" {
		return lacksUser
	}
	if slices.ContainsFunc(o.keyColumns, func(column int) bool { return o.IsMissing(row, column) }) {
		return delimited.Lacking("a basket")
	}
	return reason
}

// offer adds an item to the set on offer in a row's basket.
func (o *openBaskets) offer(row delimited.Row, item string) {
	if o.keyColumns != nil {
		number := o.find(row)
		o.offered[number] += maphash.String(o.seed, item)
	}
}

// offerSet counts the set that some columns of yes and no give for a row of one choice.
func (o *openBaskets) offerSet(row delimited.Row, columns []int) {
	var set uint64
	for _, column := range columns {
		if yes, _ := delimited.Truth(row.Field(column)); yes {
			set += maphash.Comparable(o.seed, column)
		}
	}
	o.sets[set]++
}

// add lets fill append items to the basket of a row.
func (o *openBaskets) add(row delimited.Row, fill func([]int32) ([]int32, error)) (err error) {
	if o.keyColumns == nil {
		if o.members, err = fill(o.members[:0]); err != nil {
			return err
		}
		return o.addChoice(row.Line, o.userIn(row), o.members)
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
		o.key = append(append(o.key, o.plainName(row.Fields[column])...), 0) // No text holds a zero byte.
	}
	number, known := o.numbers[string(o.key)]
	if known {
		return number
	}
	o.numbers[string(o.key)] = len(o.baskets)
	o.baskets = append(o.baskets, nil)
	o.otherBytes += perOpenBasket + int64(len(o.key))
	if o.shape.user != delimited.Absent {
		o.users = append(o.users, strings.Clone(o.userIn(row)))
		o.otherBytes += perOpenExtra + int64(len(o.userIn(row)))
	}
	if o.shape.offers {
		o.offered = append(o.offered, 0)
		o.otherBytes += perOpenExtra
	}
	return len(o.baskets) - 1
}

// close records the baskets, and lets go of each as it does.
func (o *openBaskets) close() error {
	o.numbers = nil
	empty := 0
	for at, members := range o.baskets {
		o.baskets[at] = nil
		o.otherBytes -= perOpenBasket/2 + perOpenMember*int64(len(members))
		if len(members) == 0 {
			empty++
			continue
		}
		if o.offered != nil {
			o.sets[o.offered[at]]++
		}
		var user string
		if o.users != nil {
			user = o.users[at]
		}
		if err := o.addChoice(0, user, members); err != nil {
			return err
		}
	}
	if empty > 0 && o.offered != nil {
		o.Notef("situations in which nothing was chosen were left out (%d)", empty)
	}
	return nil
}
