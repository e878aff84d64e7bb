package learn

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/model/choicelog"
)

var (
	errEmptyLog  = errors.New("the log holds no choices; read one with datasets.Choices or make one with learn.NewLog")
	errNoChoices = errors.New("a log needs at least one choice")
)

// Log is a record of choices, each a multiset of items. It is never changed,
// so it is safe for concurrent use.
type Log choicelog.Log

// LogInfo describes a log.
type LogInfo struct {
	Name    string
	Choices int64
	Items   int
	// Users is zero if the log does not say who made each choice.
	Users int
	// LargestSize is the most items in one choice, repeats included.
	LargestSize int
	// Checksum is the SHA-256 of the file that was read, if there was one.
	Checksum string
	// Notes lists the decisions made in reading and filtering, and Warnings
	// what deserves a second look.
	Notes, Warnings []string
}

// NewLog makes a log from choices given as item names. A name may repeat
// within a choice, and the order of names does not matter.
func NewLog(choices [][]string) (*Log, error) {
	if len(choices) == 0 {
		return nil, errNoChoices
	}
	var builder choicelog.Builder
	for c, names := range choices {
		members, err := numberItems(&builder, c, names)
		if err != nil {
			return nil, err
		}
		builder.Add(members)
	}
	return (*Log)(builder.Build()), nil
}

// UserChoice is one choice, with the name of the person who made it.
type UserChoice struct {
	User  string
	Items []string
}

// NewUserLog is [NewLog] for choices whose makers are known.
func NewUserLog(choices []UserChoice) (*Log, error) {
	if len(choices) == 0 {
		return nil, errNoChoices
	}
	var builder choicelog.Builder
	for c, choice := range choices {
		members, err := numberItems(&builder, c, choice.Items)
		if err != nil {
			return nil, err
		}
		if choice.User == "" {
			return nil, fmt.Errorf("choice %d has no user; name its user or leave it out", c+1)
		}
		builder.AddBy(choice.User, members)
	}
	return (*Log)(builder.Build()), nil
}

// numberItems returns the builder's numbers for the items of the choice at position c.
func numberItems(builder *choicelog.Builder, c int, names []string) ([]int32, error) {
	if len(names) == 0 || slices.Contains(names, "") {
		return nil, fmt.Errorf("choice %d is empty or has an item without a name; name its items or leave it out", c+1)
	}
	members := make([]int32, len(names))
	for at, name := range names {
		members[at] = builder.Item(name)
	}
	return members, nil
}

// stored returns the log's content, which for nil is empty.
func (l *Log) stored() *choicelog.Log {
	if l == nil {
		return &choicelog.Log{}
	}
	return (*choicelog.Log)(l)
}

// Info returns the log's size and how it was read.
func (l *Log) Info() LogInfo {
	log := l.stored()
	info := LogInfo{
		Name: log.Source.Name, Choices: log.Total(), Items: len(log.Names), Users: len(log.Users),
		Checksum: log.Source.Checksum,
		Notes:    slices.Clone(log.Source.Notes), Warnings: slices.Clone(log.Source.Warnings),
	}
	for c := range log.Counts {
		info.LargestSize = max(info.LargestSize, len(log.Members(c)))
	}
	return info
}

// Filter says which choices to keep. Choices are kept or dropped whole, since
// taking an item out of a choice would invent one that nobody made.
type Filter struct {
	// MinSize and MaxSize bound the number of items in a choice. Zero sets no bound.
	MinSize, MaxSize int
	// MinCount drops the choices that hold an item chosen fewer times than this,
	// counting over the choices of an allowed size. Zero keeps rare items.
	MinCount int
}

// Filter returns the choices that pass f, and notes how many did not.
func (l *Log) Filter(f Filter) (*Log, error) {
	log := l.stored()
	switch {
	case len(log.Counts) == 0:
		return nil, errEmptyLog
	case min(f.MinSize, f.MaxSize, f.MinCount) < 0:
		return nil, errors.New("a filter's sizes and count cannot be negative; zero sets no bound")
	case f == Filter{}:
		return l, nil
	}
	sized := *log
	sized.Counts = slices.Clone(log.Counts)
	for c := range sized.Counts {
		if size := len(log.Members(c)); size < f.MinSize || f.MaxSize > 0 && size > f.MaxSize {
			sized.Counts[c] = 0
		}
	}
	wrongSize := log.Total() - sized.Total()
	var withRare int64
	occurrences := sized.Occurrences()
	for c, count := range sized.Counts {
		if slices.ContainsFunc(log.Members(c), func(item int32) bool { return occurrences[item] < int64(f.MinCount) }) {
			withRare += count
			sized.Counts[c] = 0
		}
	}
	note := fmt.Sprintf("the filter dropped %d choices for their size and %d for a rare item", wrongSize, withRare)
	if sized.Total() == 0 {
		return nil, fmt.Errorf("no choice is left: %s; loosen it", note)
	}
	return l.keep(func(c int) bool { return sized.Counts[c] > 0 }, note), nil
}

// Only returns the choices that hold none but the named items, and notes how many others
// there were. Shares and utilities are then relative to those items alone.
func (l *Log) Only(names ...string) (*Log, error) {
	log := l.stored()
	if len(log.Counts) == 0 {
		return nil, errEmptyLog
	}
	wanted := make([]bool, len(log.Names))
	for _, name := range names {
		item := slices.Index(log.Names, name)
		if item < 0 {
			return nil, fmt.Errorf("the log has no item %q%s", name, suggest.Hint(name, slices.Values(log.Names)))
		}
		wanted[item] = true
	}
	passes := func(c int) bool {
		return !slices.ContainsFunc(log.Members(c), func(item int32) bool { return !wanted[item] })
	}
	var dropped int64
	for c, count := range log.Counts {
		if !passes(c) {
			dropped += count
		}
	}
	if dropped == log.Total() {
		return nil, errors.New("every choice holds an item that is not named, so none is left; name more items")
	}
	return l.keep(passes, fmt.Sprintf("%d choices were dropped for an item outside the %d named", dropped, len(names))), nil
}

// keep returns the log of the distinct choices that pass a test, with their users.
func (l *Log) keep(passes func(c int) bool, note string) *Log {
	log := l.stored()
	counts := make([]int64, len(log.Counts))
	for c, count := range log.Counts {
		if passes(c) {
			counts[c] = count
		}
	}
	if len(log.Users) == 0 {
		return (*Log)(log.Recount(counts, note))
	}
	tallied := make([]int64, len(log.Tallies))
	for at, tally := range log.Tallies {
		tallied[at] = min(tally.Count, counts[tally.Choice])
	}
	return (*Log)(log.Retally(tallied, note))
}

// Split holds out a random share of the choices, between 0 and 1. Fit the first
// log and pass the second to Model.Likelihood to compare settings.
func (l *Log) Split(share float64, seed uint64) (training, heldOut *Log, err error) {
	log := l.stored()
	if len(log.Counts) == 0 {
		return nil, nil, errEmptyLog
	}
	remaining := log.Total()
	wanted := int64(share*float64(remaining) + 0.5)
	if !(share > 0 && share < 1) || wanted == 0 || wanted == remaining {
		return nil, nil, fmt.Errorf("holding out a share of %v of %d choices leaves one part empty; "+
			"give a share such as 0.2", share, remaining)
	}
	random := rand.New(rand.NewPCG(seed, 0))
	kept, held := slices.Clone(log.Counts), make([]int64, len(log.Counts))
	for c, count := range log.Counts {
		for range count {
			if random.Int64N(remaining) < wanted {
				kept[c]--
				held[c]++
				wanted--
			}
			remaining--
		}
	}
	split := fmt.Sprintf(" part of a split that holds out a share of %v, with seed %d", share, seed)
	recount := log.Recount
	if len(log.Users) > 0 {
		kept, held = splitTallies(log, held, random)
		recount = log.Retally
	}
	return (*Log)(recount(kept, "the training"+split)), (*Log)(recount(held, "the held-out"+split)), nil
}

// splitTallies decides whose choices are held out, given how many are of each distinct choice.
func splitTallies(log *choicelog.Log, wanted []int64, random *rand.Rand) (kept, held []int64) {
	remaining := slices.Clone(log.Counts)
	kept = make([]int64, len(log.Tallies))
	held = make([]int64, len(log.Tallies))
	for at, tally := range log.Tallies {
		for range tally.Count {
			if random.Int64N(remaining[tally.Choice]) < wanted[tally.Choice] {
				held[at]++
				wanted[tally.Choice]--
			}
			remaining[tally.Choice]--
		}
		kept[at] = tally.Count - held[at]
	}
	return kept, held
}
