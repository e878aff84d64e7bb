// Package choicelog stores a log of choices as its distinct multisets and their
// counts. Readers build it and package learn fits it.
package choicelog

import "slices"

// Source says where a log came from and how it was read.
type Source struct {
	Name, Checksum  string
	Notes, Warnings []string
}

// Log is a set of distinct choices. It is not changed once handed out.
type Log struct {
	Source Source
	// Names lists the items. An item's position is its number.
	Names []string
	// Counts says how often each distinct choice was made.
	Counts []int64
	// Users lists who made the choices. It is empty if the log does not say.
	Users []string
	// Tallies says who made each choice, in the order of the users and then of the choices' members.
	Tallies []Tally

	members []int32
	ends    []int
}

// Members returns the item numbers of distinct choice c, in increasing order.
func (l *Log) Members(c int) []int32 {
	if c == 0 {
		return l.members[:l.ends[0]]
	}
	return l.members[l.ends[c-1]:l.ends[c]]
}

// Total returns the number of choices made.
func (l *Log) Total() (total int64) {
	for _, count := range l.Counts {
		total += count
	}
	return total
}

// Occurrences returns how often each item was chosen, repeats included.
func (l *Log) Occurrences() []int64 {
	occurrences := make([]int64, len(l.Names))
	for c, count := range l.Counts {
		for _, item := range l.Members(c) {
			occurrences[item] += count
		}
	}
	return occurrences
}

// Recount returns the log with other counts and one more note. Choices and
// items that no longer occur are left out, and the rest keep their order.
// The result has no users; Retally keeps them.
func (l *Log) Recount(counts []int64, note string) *Log {
	recounted := &Log{Source: l.Source}
	recounted.Source.Notes = append(slices.Clone(l.Source.Notes), note)
	used := make([]bool, len(l.Names))
	for c, count := range counts {
		if count == 0 {
			continue
		}
		recounted.append(l.Members(c), count)
		for _, item := range l.Members(c) {
			used[item] = true
		}
	}
	numbers := make([]int32, len(l.Names))
	for item, name := range l.Names {
		if used[item] {
			numbers[item] = int32(len(recounted.Names))
			recounted.Names = append(recounted.Names, name)
		}
	}
	recounted.renumber(numbers)
	return recounted
}

func (l *Log) append(members []int32, count int64) {
	l.members = append(l.members, members...)
	l.ends = append(l.ends, len(l.members))
	l.Counts = append(l.Counts, count)
}

func (l *Log) renumber(numbers []int32) {
	for i, item := range l.members {
		l.members[i] = numbers[item]
	}
	for c := range l.Counts {
		slices.Sort(l.Members(c))
	}
}
