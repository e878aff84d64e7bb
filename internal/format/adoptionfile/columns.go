package adoptionfile

import (
	"math"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/logrows"
	"github.com/welmax/welmax/internal/format/timefield"
	"github.com/welmax/welmax/internal/model/adoptionlog"
)

// The roles of a log's columns. The time may take several: a date and a time of day, a month and a year,
// or a day, a month and a year.
const userRole, itemRole, timeRole = "user", "item", "time"

var (
	userNames = delimited.NamesOf("user customer member adopter node person listener buyer client account actor " +
		"author reviewer voter subscriber screenname uid visitor household")
	itemNames = delimited.NamesOf("item product artist movie track song book article hashtag url story cascade " +
		"action topic genre brand sku business app game tag iid stockcode venue")
	timeNames = delimited.NamesOf("timestamp datetime date time unixtime epoch ts period adoptedat adoptiondate " +
		"adoptiontime createdat eventtime orderdate purchasedate purchasedat invoicedate when t step week")
	// adoptionNames head a time that is the adoption's own, which needs no item beside it.
	adoptionNames = delimited.NamesOf("toa timeofadoption adoptiontime adoptiondate adoptionyear adoptionperiod " +
		"adoptedat adopted adoption yearadopted dateadopted yearofadoption dateofadoption")
	dateNames  = delimited.NamesOf("date")
	clockNames = delimited.NamesOf("time timeofday clock")
	dayNames   = delimited.NamesOf("day dayofmonth dd")
	monthNames = delimited.NamesOf("month mm")
	yearNames  = delimited.NamesOf("year yyyy")
)

const howToPick = "pass --columns USER,ITEM,TIME or USER,ITEM,DAY,MONTH,YEAR"

// isHeader reports whether a row names at least two of a user, an item and a time, or a time of adoption.
func isHeader(fields []string) bool {
	kinds := []delimited.Names{userNames, itemNames, timeNames, yearNames}
	found := delimited.Count(kinds, func(names delimited.Names) bool { return names.In(fields) })
	return (found >= 2 || len(fields) > 1 && adoptionNames.In(fields)) && !slices.ContainsFunc(fields, looksLikeDate)
}

// looksLikeDate reports whether a field is a date or a Unix time.
func looksLikeDate(field string) bool {
	if number, err := delimited.Number(field); err == nil {
		return adoptionlog.IsUnix(number)
	}
	return timefield.IsDate(field)
}

func schema(oneItem bool) layout.Schema {
	user := layout.Role{Name: userRole, Names: userNames, Fits: mayBeName, Positional: true}
	item := layout.Role{Name: itemRole, Names: itemNames, Fits: mayBeName, Positional: true}
	if oneItem {
		user.Names = append(slices.Clip(userNames), "id") // Each row is a user.
		item = layout.Role{Name: itemRole}
	}
	return layout.Schema{
		IsHeader: isHeader,
		Forms:    []string{"user,time", "user,item,time", "user,item,time,time", "user,item,time,time,time"},
		Roles: append([]layout.Role{
			user,
			item,
			{Name: timeRole, Find: findTime, Fits: isNever, Positional: true, Several: true},
		}, logrows.Roles()...),
	}
}

func isNever(*layout.Layout, layout.Column) bool { return false }

// mayBeName leaves out kinds of event, and among unnamed columns times of day and measures such as a latitude.
func mayBeName(l *layout.Layout, c layout.Column) bool {
	isFraction := func(cell string) bool {
		number, err := delimited.Number(cell)
		return err == nil && number != math.Trunc(number)
	}
	if l.Breadth() <= 3 || userNames.Has(c.Name) || itemNames.Has(c.Name) && delimited.Key(c.Name) != "action" {
		return true
	}
	return !logrows.HoldsEvents(c) && !c.All(timefield.IsClock) && !c.Most(isFraction)
}

// Detect finds the layout of a table of adoptions. It is a pure function.
func Detect(p delimited.Preview) layout.Layout {
	l := layout.Detect(p, schema(false))
	if single, fits := detectOneItem(p, &l); fits {
		l = single
	}
	switch {
	case l.Refused():
	case l.Breadth() < 3 && l.Of(timeRole) == layout.Absent:
		l.Refusef(0, "an adoption log needs a user, an item and a time in each row, and this has %d columns%s; "+
			"add what is missing, or pass --separator, or --columns USER,TIME for a log of one item", l.Breadth(), l.Listing())
	case l.Of(timeRole) == layout.Absent:
		l.Refusef(0, "it is unclear which of the %d columns holds the time%s; %s", l.Breadth(), l.Listing(), howToPick)
	case len(l.Columns(timeRole)) > 3:
		l.Refusef(0, "a time has at most a day, a month and a year; %s", howToPick)
	case l.Of(userRole) == layout.Absent, hasUnclearNames(&l):
		l.Refusef(0, "it is unclear which of the %d columns hold the user and the item%s; %s", l.Breadth(), l.Listing(), howToPick)
	default:
		addClock(&l)
		describe(&l)
		doubtTime(&l)
		logrows.DoubtMarks(&l, l.Columns(userRole), l.Columns(itemRole))
	}
	return l
}

// IsEvident reports whether a layout's header names a user, a time, and an item or an adoption.
func IsEvident(l *layout.Layout) bool {
	time := l.Name(l.Of(timeRole))
	named := userNames.Has(l.Name(l.Of(userRole))) && itemNames.Has(l.Name(l.Of(itemRole))) && time != ""
	return !l.Refused() && (named || adoptionNames.Has(time))
}

func hasUnclearNames(l *layout.Layout) bool {
	lacksItem := l.Of(itemRole) == layout.Absent && !l.Listed && !l.Chosen(itemRole)
	return lacksItem || !l.Unnamed && !delimited.All(l.Spare, l.Taken)
}

// detectOneItem tries a table with one time of adoption for each user, where the usual layout names no item.
func detectOneItem(p delimited.Preview, usual *layout.Layout) (l layout.Layout, fits bool) {
	if usual.Refused() || usual.Listed || usual.Chosen(itemRole) || itemNames.Has(usual.Name(usual.Of(itemRole))) {
		return l, false
	}
	l = layout.Detect(p, schema(true))
	l.Spare = nil
	user, time := l.Column(l.Of(userRole)), l.Column(l.Of(timeRole))
	if user.Position == layout.Absent || !time.Most(layout.IsValue) || user.Repeats() && l.Breadth() > 2 {
		return l, false
	}
	l.Settle(itemRole)
	// With fewer rows than this, users may differ by chance.
	const minTellingRows = 10
	oneRowEach := len(user.Cells) >= minTellingRows && !user.Repeats()
	const cure = "pass --columns %s,%s to confirm one item, or --columns USER,ITEM,TIME"
	switch {
	case adoptionNames.Has(time.Name), l.Breadth() == 2 && !l.Unnamed:
		return l, true
	case !oneRowEach:
	case usual.Of(timeRole) == layout.Absent || hasUnclearNames(usual):
		l.Warnf("each user has one row, so the log was read as that of one item%s; "+cure,
			l.Listing(), l.Paste(user.Position), l.Paste(l.Columns(timeRole)...))
		return l, true
	case l.Complete && usual.Of(itemRole) > usual.Of(timeRole):
		usual.Warnf("each user has one row, so the log could be that of one item, and %s a trait; "+cure,
			usual.Title(usual.Of(itemRole)), l.Paste(user.Position), l.Paste(l.Columns(timeRole)...))
	}
	return l, false
}

func describe(l *layout.Layout) {
	user, time := l.Title(l.Of(userRole)), l.Title(l.Columns(timeRole)...)
	if item := l.Of(itemRole); item != layout.Absent {
		l.Notef("the user is in %s, the item in %s and the time in %s", user, l.Title(item), time)
	} else {
		l.Notef("the log is of one item; the user is in %s and the time of adoption in %s", user, time)
	}
}
