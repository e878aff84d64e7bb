package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/adoptionlog"
)

// Adoption says that a user took up an item at some time.
type Adoption struct {
	// User is the name of a node of the graph.
	User, Item string
	// Time is a Unix time, or a plain number such as that of a period. A log's
	// times are taken for Unix times if most are 100,000,000 or more.
	Time float64
}

// AdoptionLog holds who adopted which item, and when. It is immutable, and does
// not depend on the order of its rows. Package datasets reads one from a file.
type AdoptionLog adoptionlog.Log

func (l *AdoptionLog) rows() *adoptionlog.Log { return (*adoptionlog.Log)(l) }

// AdoptionLogInfo says what a log holds and every choice made in building it.
type AdoptionLogInfo struct {
	Name                    string
	Adoptions, Users, Items int
	// Dated says that the times are Unix seconds, and not plain numbers.
	Dated bool
	// First and Last are the earliest and the latest time.
	First, Last float64
	// Repeats counts the rows that were dropped because their user had adopted
	// the item already, and Strays those dropped for a date far from all others.
	Repeats, Strays int
	// Checksum is the SHA-256 of the source file, if there is one.
	Checksum string
	// Notes are the choices made, and Warnings the doubts that remain.
	Notes, Warnings []string
	// StandIn is set on built-in data to the command that gets the real data.
	StandIn string
}

// NewAdoptionLog builds a log. It drops stray dates, and then all but a user's
// earliest adoption of each item, and counts both in its Info.
func NewAdoptionLog(adoptions []Adoption) (*AdoptionLog, error) {
	var builder adoptionlog.Builder
	for row, a := range adoptions {
		if a.User == "" || a.Item == "" || math.IsNaN(a.Time) || math.IsInf(a.Time, 0) {
			return nil, fmt.Errorf("adoption %d is %+v; give a user, an item and a finite time", row+1, a)
		}
		builder.Add(a.User, a.Item, a.Time)
	}
	log, err := builder.Build(context.Background(), adoptionlog.ReadAsUnix(builder.Times()))
	return (*AdoptionLog)(log), err
}

// Info describes the log.
func (l *AdoptionLog) Info() AdoptionLogInfo { return AdoptionLogInfo(l.rows().Info()) }

var errNoAdoptions = errors.New("there is no adoption log; make one with learn.NewAdoptionLog or datasets.Adoptions")

// Split divides the items at random between two logs. Each item goes to the first
// with the probability share. An item's side depends only on its name and the
// seed, for which zero means 1.
func (l *AdoptionLog) Split(share float64, seed uint64) (first, second *AdoptionLog, err error) {
	if l.Info().Adoptions == 0 {
		return nil, nil, errNoAdoptions
	}
	if !(share > 0 && share < 1) {
		return nil, nil, fmt.Errorf("the share of the items is %v; give a number between 0 and 1", share)
	}
	seed = cmp.Or(seed, 1)
	provenance.Seed(seed)
	inFirst := func(item string) bool {
		random := rng.New(seed, rng.ItemSplit)
		for _, letter := range []byte(item) {
			random = random.Sub(uint64(letter))
		}
		return random.Float() < share
	}
	first = (*AdoptionLog)(l.rows().Select(inFirst))
	second = (*AdoptionLog)(l.rows().Select(func(item string) bool { return !inFirst(item) }))
	if first.Info().Items == 0 || second.Info().Items == 0 {
		return nil, nil, fmt.Errorf("a share of %v leaves one side without any of the log's %d items; "+
			"use a log of more items", share, l.Info().Items)
	}
	return first, second, nil
}

func (l *AdoptionLog) String() string {
	info := l.Info()
	return fmt.Sprintf("log of %d adoptions of %d items by %d users", info.Adoptions, info.Items, info.Users)
}
