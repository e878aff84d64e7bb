package choicelog

import (
	"cmp"
	"slices"
	"strings"
)

// Tally says how often one user made one distinct choice.
type Tally struct {
	User, Choice int32
	Count        int64
}

// userRecords collects who made each choice.
type userRecords struct {
	numbers map[string]int32
	names   []string
	// tallies has an entry for every choice made, until finish merges them.
	tallies   []Tally
	nameBytes int64
}

// AddBy is Add for a choice whose maker is known. The log keeps its users only
// if every choice is added in this way.
func (b *Builder) AddBy(user string, members []int32) {
	records := &b.users
	number, known := records.numbers[user]
	if !known {
		if records.numbers == nil {
			records.numbers = map[string]int32{}
		}
		user = strings.Clone(user) // It may be a small part of a large buffer.
		number = int32(len(records.names))
		records.numbers[user] = number
		records.names = append(records.names, user)
		records.nameBytes += int64(len(user))
	}
	records.tallies = append(records.tallies, Tally{User: number, Choice: int32(b.add(members)), Count: 1})
}

// peakBytes covers a slice or a map while it grows, and the copy that a filter makes.
func (r *userRecords) peakBytes() int64 {
	const perUser, perTally = 120, 48
	return r.nameBytes + perUser*int64(len(r.names)) + perTally*int64(len(r.tallies))
}

// finish numbers the users in the order of their names, and gives them to a log whose items are numbered.
func (r *userRecords) finish(log *Log) {
	if len(r.tallies) == 0 || int64(len(r.tallies)) != log.Total() {
		return
	}
	log.Users = r.names
	slices.SortFunc(log.Users, compareNames)
	numbers := make([]int32, len(log.Users))
	for user, name := range log.Users {
		numbers[r.numbers[name]] = int32(user)
	}
	for at := range r.tallies {
		r.tallies[at].User = numbers[r.tallies[at].User]
	}
	slices.SortFunc(r.tallies, func(a, b Tally) int {
		if a.User != b.User || a.Choice == b.Choice {
			return cmp.Compare(a.User, b.User)
		}
		return slices.Compare(log.Members(int(a.Choice)), log.Members(int(b.Choice)))
	})
	merged := r.tallies[:1]
	for _, tally := range r.tallies[1:] {
		if last := &merged[len(merged)-1]; last.User == tally.User && last.Choice == tally.Choice {
			last.Count++
		} else {
			merged = append(merged, tally)
		}
	}
	log.Tallies = slices.Clone(merged)
}

// ByUser returns each user's part of Tallies.
func (l *Log) ByUser() [][]Tally {
	parts := make([][]Tally, len(l.Users))
	start := 0
	for at, tally := range l.Tallies {
		if at+1 == len(l.Tallies) || l.Tallies[at+1].User != tally.User {
			parts[tally.User] = l.Tallies[start : at+1]
			start = at + 1
		}
	}
	return parts
}

// Retally is Recount for a log with users. It takes a new count for each of Tallies.
// Users who no longer make a choice are left out.
func (l *Log) Retally(tallied []int64, note string) *Log {
	counts := make([]int64, len(l.Counts))
	for at, tally := range l.Tallies {
		counts[tally.Choice] += tallied[at]
	}
	recounted := l.Recount(counts, note)
	choices := make([]int32, len(counts))
	var kept int32
	for c, count := range counts {
		choices[c] = kept
		if count > 0 {
			kept++
		}
	}
	lastUser := int32(-1)
	for at, tally := range l.Tallies {
		if tallied[at] == 0 {
			continue
		}
		if tally.User != lastUser {
			recounted.Users = append(recounted.Users, l.Users[tally.User])
			lastUser = tally.User
		}
		user := int32(len(recounted.Users) - 1)
		recounted.Tallies = append(recounted.Tallies, Tally{User: user, Choice: choices[tally.Choice], Count: tallied[at]})
	}
	return recounted
}
