package compiled

import "slices"

// Doubts returns the warnings that a solver's new seeds deserve although they pass
// Check. floorsChecked says that the solver tries to meet floors, and reports those that it misses.
func (l *Limits) Doubts(seeds [][]int32, floorsChecked bool) (warnings []string) {
	if len(slices.Concat(seeds...)) == 0 && slices.Max(l.Budgets) > 0 {
		warnings = append(warnings, "the solver added no seed although the budgets allow some; "+
			"a solver of your own gets each item's budget from solvers.NewTask")
	}
	if len(l.Floors.Items)+len(l.GroupFloors) > 0 && !floorsChecked {
		warnings = append(warnings, "the solver did not check the problem's floors, so its plan may miss them; "+
			"compare its adopters with the floors, or use search")
	}
	return warnings
}
