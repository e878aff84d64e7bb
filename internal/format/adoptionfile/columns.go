package adoptionfile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/adoptionlog"
)

var (
	userNames = delimited.NamesOf("user customer member adopter node person listener buyer client account actor " +
		"author reviewer voter subscriber screenname uid")
	itemNames = delimited.NamesOf("item product artist movie track song book article hashtag url story cascade " +
		"action topic genre brand sku business app game tag iid")
	timeNames = delimited.NamesOf("timestamp datetime date time unixtime epoch ts period adoptedat adoptiondate " +
		"adoptiontime createdat eventtime orderdate purchasedate when t step week")
	dateNames  = delimited.NamesOf("date")
	clockNames = delimited.NamesOf("time timeofday clock")
	dayNames   = delimited.NamesOf("day dayofmonth dd")
	monthNames = delimited.NamesOf("month mm")
	yearNames  = delimited.NamesOf("year yyyy")
)

const howToPick = "pass --columns USER,ITEM,TIME or USER,ITEM,DAY,MONTH,YEAR"

// columns are the positions in a log.
type columns struct {
	// header has a name for each column, which is empty if the file gives none.
	header     []string
	user, item int
	// time is one column; or those of month and year; or of day, month and year.
	time []int
	// clock is a column with the time of day, or Absent.
	clock int
}

func isHeader(fields []string) bool {
	found := 0
	for _, names := range []delimited.Names{userNames, itemNames, timeNames, yearNames} {
		if names.Find(fields) != delimited.Absent {
			found++
		}
	}
	return found >= 2 && !slices.ContainsFunc(fields, looksLikeDate)
}

// looksLikeDate reports whether a field is a date or a Unix time.
func looksLikeDate(field string) bool {
	if number, err := delimited.Number(field); err == nil {
		return adoptionlog.IsUnix(number)
	}
	_, err := new(dateParser).parse(field)
	return err == nil
}

func looksLikeTime(field string) bool { return delimited.IsNumber(field) || looksLikeDate(field) }

// takeHeader returns the columns' names, or nil if the log starts with data.
func (r *reader) takeHeader() []string {
	position := r.FindHeader(isHeader)
	if position == delimited.Absent && r.Options.Header != delimited.HeaderNo && len(r.Sample) > 0 {
		// Every row of data has a time, so the last row above them that has none is the header.
		hasTime := func(row delimited.Row) bool {
			return len(row.Fields) > 2 && slices.ContainsFunc(row.Fields, looksLikeTime)
		}
		position = slices.IndexFunc(r.Sample[:min(len(r.Sample), delimited.MaxTitleRows)], hasTime) - 1
		if r.Options.Header == delimited.HeaderYes {
			position = max(position, 0)
		}
		if position >= 0 && len(r.Sample[position].Fields) < 3 {
			r.Skip(position + 1)
			return nil
		}
	}
	if position < 0 {
		return nil
	}
	return r.TakeHeader(position)
}

func (r *reader) pickColumns() (columns, error) {
	c := columns{header: r.takeHeader(), clock: delimited.Absent}
	if c.header == nil {
		c.header = make([]string, r.Width)
	}
	var err error
	switch {
	case r.Options.Columns != nil:
		err = r.pickChosen(&c)
	case len(c.header) < 3:
		err = r.Errorf(0, "an adoption log needs a user, an item and a time in each row, and this has %d columns; "+
			"add what is missing, or pass --separator", len(c.header))
	default:
		err = r.pickDetected(&c)
	}
	if err != nil {
		return c, err
	}
	// Spaces as the separator part a date from its time of day.
	next := c.time[0] + 1
	if len(c.time) == 1 && c.clock == delimited.Absent && next != c.user && next != c.item && r.allInSample(next, isClock) {
		c.clock = next
		if next == len(c.header) {
			c.header = append(slices.Clone(c.header), "")
		}
	}
	r.Notef("the user is in %s, the item in %s and the time in %s",
		c.describe(c.user), c.describe(c.item), c.describe(append(slices.Clone(c.time), c.clock)...))
	return c, nil
}

func (r *reader) pickChosen(c *columns) error {
	chosen, err := r.ChosenColumns(c.header, 3, "user", "item", "time (or day)", "month", "year")
	if err != nil {
		return err
	}
	c.user = chosen[0]
	c.item = chosen[1]
	c.time = chosen[2:len(r.Options.Columns)]
	if len(c.time) == 2 && r.allInSample(c.time[1], isClock) {
		c.clock = c.time[1]
		c.time = c.time[:1]
	}
	return nil
}

func (r *reader) pickDetected(c *columns) error {
	c.user = userNames.Find(c.header)
	c.item = itemNames.Find(c.header)
	r.findNamedTime(c)
	// unclaimed lists the columns that have no role yet, less any that only numbers the rows.
	unclaimed := func() (free []int) {
		named := slices.ContainsFunc(c.header, func(name string) bool { return name != "" })
		for column, name := range c.header {
			claimed := column == c.user || column == c.item || column == c.clock || slices.Contains(c.time, column)
			if !claimed && (name != "" || !named) && !r.allInSample(column, isClock) {
				free = append(free, column)
			}
		}
		return free
	}
	if c.time == nil {
		free := unclaimed()
		dated := slices.DeleteFunc(slices.Clone(free), func(column int) bool {
			return !r.mostInSample(column, looksLikeDate)
		})
		// Long user numbers look like Unix times, so the first two columns are taken for times only if written as dates.
		dated = slices.DeleteFunc(dated, func(column int) bool {
			return column < 2 && r.mostInSample(column, delimited.IsNumber)
		})
		switch {
		case len(dated) == 1:
			c.time = dated
		case len(free) > 0 && len(free) == 1+countAbsent(c.user, c.item):
			c.time = free[len(free)-1:]
		default:
			return r.Errorf(0, "it is unclear which of the %d columns holds the time; %s", len(c.header), howToPick)
		}
	}
	free := unclaimed()
	needed := countAbsent(c.user, c.item)
	if len(free) < needed || len(free) > needed && needed > 0 && c.header[free[0]] != "" {
		return r.Errorf(0, "it is unclear which of the %d columns hold the user and the item; %s",
			len(c.header), howToPick)
	}
	if c.user == delimited.Absent {
		c.user = free[0]
		free = free[1:]
	}
	if c.item == delimited.Absent {
		c.item = free[0]
	}
	return nil
}

func (r *reader) findNamedTime(c *columns) {
	day, month, year := dayNames.Find(c.header), monthNames.Find(c.header), yearNames.Find(c.header)
	date, clock := dateNames.Find(c.header), clockNames.Find(c.header)
	whole := timeNames.Find(c.header)
	switch {
	case countAbsent(date, clock) == 0 && r.allInSample(clock, isClock):
		c.time = []int{date}
		c.clock = clock
	case whole != delimited.Absent && r.mostInSample(whole, looksLikeDate):
		c.time = []int{whole}
	case countAbsent(day, month, year) == 0:
		c.time = []int{day, month, year}
	case countAbsent(month, year) == 0:
		c.time = []int{month, year}
	case countAbsent(whole, day, month, year) == 3:
		c.time = []int{max(whole, day, month, year)}
	}
}

func countAbsent(columns ...int) (count int) {
	for _, column := range columns {
		if column == delimited.Absent {
			count++
		}
	}
	return count
}

// countInSample returns how many of the sample's rows pass in a column, and how many have a value there.
func (r *reader) countInSample(column int, passes func(string) bool) (passed, present int) {
	for _, row := range r.Sample {
		if !r.IsMissing(row, column) {
			present++
			if passes(row.Field(column)) {
				passed++
			}
		}
	}
	return passed, present
}

func (r *reader) allInSample(column int, passes func(string) bool) bool {
	passed, present := r.countInSample(column, passes)
	return passed > 0 && passed == present
}

func (r *reader) mostInSample(column int, passes func(string) bool) bool {
	passed, present := r.countInSample(column, passes)
	return 2*passed > present
}

// describe names columns by their header, or else by number.
func (c columns) describe(positions ...int) string {
	var names []string
	for _, column := range positions {
		switch {
		case column == delimited.Absent:
		case column >= len(c.header) || c.header[column] == "":
			names = append(names, "column "+strconv.Itoa(column+1))
		default:
			names = append(names, strconv.Quote(c.header[column]))
		}
	}
	return strings.Join(names, ", ")
}
