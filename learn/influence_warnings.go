package learn

import (
	"fmt"
	"slices"
)

const (
	// With fewer than minFollowed, even a log of pure influence leaves the constant uncertain by a tenth.
	minFollowed = 100
	// With fewer than minItems, standard errors that treat each item as one observation are unreliable.
	minItems = 30
	// minHeldOutItems is about the fewest for which the errors on held-out items hold.
	minHeldOutItems = 20
	// maxRelativeMargin is the widest interval, on each side of the constant, that is still of use.
	maxRelativeMargin = 0.5
	// Beyond maxQuietTiedShare, ties hide enough influence to matter.
	maxQuietTiedShare = 0.25
	// There is a warning if under minQuietOverlap of the log's users are in the graph, or the other way round.
	minQuietOverlap = 0.5
)

// warn lists the doubts about the finished fit, the gravest first.
func (f *influenceFit) warn() {
	r := &f.result
	warnf := func(format string, args ...any) { r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...)) }
	const moreData = "use a log with more items or a longer span"
	c := r.Constant
	switch {
	case r.Used.Followed < minFollowed:
		warnf("the log is too thin to trust: only %d times did a user adopt after an in-neighbour; %s",
			r.Used.Followed, moreData)
	case r.Used.Items < minItems || f.comparesModels() && r.Models == nil:
		warnf("the log is too thin to trust: it has %d items, %d of them held out, and the checks treat each as one "+
			"observation; %s", r.Used.Items, r.Used.HeldOutItems, moreData)
	case !f.settings.NoChecks && c.High-c.Probability > maxRelativeMargin*c.Probability:
		warnf("the log is too thin to measure influence, or there is none: "+
			"the constant may be anywhere from %s to %s; %s", significant(c.Low), significant(c.High), moreData)
	}
	if r.Models != nil && r.Used.Items >= minItems && r.Used.HeldOutItems < minHeldOutItems {
		warnf("only %d items are held out, so the ± of the losses and of the calibration may be too small; %s",
			r.Used.HeldOutItems, moreData)
	}
	if s := r.Shuffle; s != nil && !s.Detected {
		warnf("the log cannot tell influence from shared taste: %s; seeding may spread less than these "+
			"probabilities predict, so test them with a trial campaign", s.finding())
	}
	if f.tiedShare() > maxQuietTiedShare && f.counts.Tied >= minFollowed {
		cure := "use a log with finer times"
		if f.canShorten {
			cure = "use a shorter period"
		}
		warnf("in %.0f%% of the cases where both ends of an arc adopt in order they do so in the same period, "+
			"so quick influence is missed; %s", 100*f.tiedShare(), cure)
	}
	if float64(r.Used.Users) < minQuietOverlap*float64(r.Log.Users) {
		warnf("only %d of the log's %d users are in the graph; check that both spell names alike",
			r.Used.Users, r.Log.Users)
	}
	if float64(r.Used.Users) < minQuietOverlap*float64(f.Graph.Nodes()) {
		warnf("only %d of the graph's %d nodes are in the log, and the others count as never adopting; "+
			"if they were not observed, leave them out of the graph", r.Used.Users, f.Graph.Nodes())
	}
	r.Warnings = slices.Concat(r.Warnings, r.Log.Warnings)
	r.Notes = slices.Concat(r.Log.Notes, r.Notes)
}
