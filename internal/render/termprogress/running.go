package termprogress

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/welmax/welmax/internal/base/progress"
)

// Running is the unfinished tasks, the outermost first.
type Running []progress.Update

// Apply records an update.
func (r *Running) Apply(update progress.Update) {
	*r = slices.DeleteFunc(*r, func(u progress.Update) bool { return u.ID == update.ID })
	if !update.Finished {
		*r = append(*r, update)
		slices.SortFunc(*r, func(a, b progress.Update) int { return cmp.Compare(a.ID, b.ID) })
	}
}

// Share is the part of a task that is done, from 0 to 1.
func Share(u progress.Update) float64 {
	if u.Total <= 0 {
		return 0
	}
	return min(1, max(0, float64(u.Done)/float64(u.Total)))
}

// Status says how long a task has run, and if that is known, how far it is and how long it has left.
func Status(u progress.Update) string {
	elapsed := fmt.Sprint(u.Elapsed.Round(time.Second), " so far")
	if left, known := timeLeft(u); known {
		return elapsed + ", " + left
	}
	return elapsed
}

func timeLeft(u progress.Update) (text string, known bool) {
	left, known := u.Remaining()
	return fmt.Sprintf("%d%%, %v left", int(100*Share(u)), max(time.Second, left.Round(time.Second))), known
}
