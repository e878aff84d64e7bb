// Package adoptionlog stores who adopted which item, and when.
//
// Users and items are numbered in the order of their names, and each item's
// adoptions are in order of time, so the same log gives the same arrays
// whatever the order of its rows.
package adoptionlog

import (
	"slices"
)

// Info says what a log holds and how it came to be. learn.AdoptionLogInfo
// documents the fields.
type Info struct {
	Name                    string
	Adoptions, Users, Items int
	Dated                   bool
	First, Last             float64
	Repeats, Strays         int
	Checksum                string
	Notes, Warnings         []string
	StandIn                 string
}

// Log is an immutable log in which a user adopts an item at most once.
type Log struct {
	users, items []string
	// start[i] to start[i+1] are the positions of item i's adoptions.
	start []int
	user  []int32
	time  []float64
	info  Info
}

// Users returns the users' names, by number.
func (l *Log) Users() []string { return l.users }

// Items returns the items' names, by number.
func (l *Log) Items() []string { return l.items }

// Of returns an item's adopters and their times, earliest first.
func (l *Log) Of(item int) (users []int32, times []float64) {
	from, to := l.start[item], l.start[item+1]
	return l.user[from:to], l.time[from:to]
}

// Info returns a copy of the log's description.
func (l *Log) Info() Info {
	if l == nil {
		return Info{}
	}
	info := l.info
	info.Notes = slices.Clone(info.Notes)
	info.Warnings = slices.Clone(info.Warnings)
	return info
}

// Describe lets whoever made the log add to its description before sharing it.
func (l *Log) Describe(edit func(*Info)) { edit(&l.info) }

// Bytes returns about the size of the log in memory.
func (l *Log) Bytes() int64 {
	const perAdoption, perName = 4 + 8, 32
	return int64(perAdoption*len(l.user) + perName*(len(l.users)+len(l.items)))
}

// Select returns the log of the items whose names pass keep. It may be empty.
func (l *Log) Select(keep func(item string) bool) *Log {
	part := &Log{users: l.users, start: []int{0}}
	part.info = Info{Name: l.info.Name, Dated: l.info.Dated, StandIn: l.info.StandIn}
	for item, name := range l.items {
		if keep(name) {
			users, times := l.Of(item)
			part.items = append(part.items, name)
			part.user = append(part.user, users...)
			part.time = append(part.time, times...)
			part.start = append(part.start, len(part.user))
		}
	}
	part.finish()
	return part
}

// finish drops the names of users who adopt nothing, and counts what is left.
func (l *Log) finish() {
	active := make([]bool, len(l.users))
	for _, user := range l.user {
		active[user] = true
	}
	number := make([]int32, len(l.users))
	var kept []string
	for user, name := range l.users {
		if active[user] {
			number[user] = int32(len(kept))
			kept = append(kept, name)
		}
	}
	for at, user := range l.user {
		l.user[at] = number[user]
	}
	l.users = kept
	l.info.Adoptions = len(l.user)
	l.info.Users = len(l.users)
	l.info.Items = len(l.items)
	if len(l.time) > 0 {
		l.info.First = slices.Min(l.time)
		l.info.Last = slices.Max(l.time)
	}
}
