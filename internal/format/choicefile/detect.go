package choicefile

import (
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
)

// shape says how to read a log of any format.
type shape struct {
	layout.Layout
	// format is Baskets, Long or OneHot. A table with one choice in each row is Long without a basket's columns.
	format   string
	splitter delimited.Splitter
	// first and end bound the columns of items in Baskets and OneHot.
	first, end int
	// sequences says that -1 ends each choice in a row and -2 the row, as in SPMF.
	sequences bool
	// byPerson says that the basket's column was only found as the name of a person.
	byPerson bool
	// offers says that the rows are the alternatives on offer. If namesChoice is set too,
	// the mark is no yes or no but the name of the alternative that was chosen.
	offers, namesChoice bool
	// user may be absent. If the options named it, it also tells baskets apart.
	user        int
	userIsGiven bool
}

// Layout returns the layout of a log, and whether its header shows it to be one.
func Layout(p delimited.Preview, options Options) (l layout.Layout, evident bool) {
	s := detect(p, options)
	if s.format != Long {
		var items []int
		for column := s.first; column < s.Breadth() && (s.format == Baskets || column < s.end); column++ {
			items = append(items, column)
		}
		s.Assign(itemRole, items...)
	}
	if s.Unnamed {
		return s.Layout, false
	}
	hasNames := s.format == Long || s.format == OneHot && basketNames.Has(s.Name(0)) || s.format == Baskets && isBasketHeader(s.Header)
	return s.Layout, !s.Refused() && hasNames
}

// detect tries the formats in turn, the most telling first. It is a pure function.
func detect(p delimited.Preview, options Options) shape {
	if holdsHashtags(p) {
		p.Keep()
	}
	if item, found := itemBesideUser(p, options); found {
		p.Options.Columns = []string{item}
	}
	s := detectFormat(p, options.Format)
	s.settleUser(options.User)
	if s.format == Long && !s.Refused() {
		s.finishLong()
	}
	return s
}

// itemBesideUser finds the column of items in a table without baskets, whose header is
// known only because it has the name that the options give for the user.
func itemBesideUser(p delimited.Preview, options Options) (name string, found bool) {
	if len(p.Sample) == 0 || options.Format != "" || p.Options.Columns != nil || options.User == "" {
		return "", false
	}
	header := p.Sample[0].Fields
	user := slices.Index(header, options.User)
	if user < 0 || delimited.IsNumber(options.User) || isLongHeader(header) || basketNames.In(header) {
		return "", false
	}
	if len(header) == 2 {
		return header[1-user], true
	}
	if item := itemNames.Find(header); item != layout.Absent {
		return header[item], true
	}
	return "", false
}

func detectFormat(p delimited.Preview, format string) shape {
	if format == Baskets || format == Keyed {
		return detectBaskets(p, format)
	}
	table, isLong := detectLong(p, format == Long)
	if isLong && format != OneHot {
		return table
	}
	if title, found := layout.FindBelowTitle(p, isOneHot); found || format == OneHot {
		return detectOneHot(p, title)
	}
	if table.findColumnOfBaskets() {
		return table
	}
	return detectBaskets(p, format)
}

// holdsHashtags reports whether lines that start with # are rows: items start so too, or most lines are such rows.
func holdsHashtags(p delimited.Preview) bool {
	hasHashtag := func(row delimited.Row) bool {
		return slices.ContainsFunc(row.Fields[1:], func(field string) bool {
			return len(field) > 1 && field[0] == '#' && !p.IsMissingNumber(field)
		})
	}
	if len(p.Sample) == 0 || slices.ContainsFunc(slices.Concat(p.Sample, p.Marked()), hasHashtag) {
		return true
	}
	first := p.Sample[0]
	fills := func(row delimited.Row) bool { return row.Line > first.Line && row.Width == first.Width }
	return len(p.Sample) == 1 && first.Width > 1 && len(p.Marked()) > 1 && delimited.All(p.Marked(), fills)
}

// settleUser finds the column that says who chose: the given one, or else a person's beside the baskets.
func (s *shape) settleUser(name string) {
	s.user = layout.Absent
	keys := s.Columns(basketRole)
	if name == "" {
		person := personNames[:len(personNames)-1].Find(s.Header) // A bare id may be the row's.
		if person != layout.Absent && !s.Taken(person) && s.format == Long && !s.Refused() {
			s.user = person
			s.Notef("%s names the user", s.Title(person))
		}
		return
	}
	s.user, s.userIsGiven = s.ColumnNamed(name), true
	switch {
	case s.user == layout.Absent:
		s.Refusef(0, "there is no column %.40q%s; give --user a name from the header, or a number from 1", name, s.Listing())
	case s.format == Baskets && s.user >= s.first, s.user == s.Of(itemRole):
		s.Refusef(0, "%s holds items, not users; pass another --user, or --format keyed if the first field is the user",
			s.Title(s.user))
	case s.byPerson && slices.Equal(keys, []int{s.user}):
		s.byPerson = false
		s.Assign(basketRole)
	}
	s.Notef("%s names the user", s.Title(s.user))
}
