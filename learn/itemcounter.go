package learn

import (
	"slices"

	"github.com/welmax/welmax/internal/model/choicelog"
	"github.com/welmax/welmax/learn/internal/taste"
)

// itemCounter turns users' choices into counts of items.
type itemCounter struct {
	log *choicelog.Log
	// columns maps each item to the number under which it is counted. At first that is its own.
	columns []int32
	// times is by column, and all zero between calls.
	times []float64
}

func newItemCounter(log *choicelog.Log) itemCounter {
	c := itemCounter{log: log, columns: make([]int32, len(log.Names)), times: make([]float64, len(log.Names))}
	for item := range c.columns {
		c.columns[item] = int32(item)
	}
	return c
}

// of returns the counts of the items that occur in some tallies, in the order of their columns.
func (c itemCounter) of(tallies []choicelog.Tally) taste.User {
	var seen []int32
	for _, tally := range tallies {
		for _, item := range c.log.Members(int(tally.Choice)) {
			column := c.columns[item]
			if c.times[column] == 0 && tally.Count > 0 {
				seen = append(seen, column)
			}
			c.times[column] += float64(tally.Count)
		}
	}
	slices.Sort(seen)
	counts := make(taste.User, len(seen))
	for at, column := range seen {
		counts[at] = taste.Count{Item: column, Times: c.times[column]}
		c.times[column] = 0
	}
	return counts
}

func (c itemCounter) ofEach(users [][]choicelog.Tally) []taste.User {
	counts := make([]taste.User, len(users))
	for user, tallies := range users {
		counts[user] = c.of(tallies)
	}
	return counts
}
