package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"sort"

	"golang.org/x/text/unicode/norm"

	"github.com/welmax/welmax/internal/model/adoptionlog"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/learn/internal/hazard"
)

const (
	// minSharedUsers is the share of the log's users, or of the graph's, that must be in both.
	minSharedUsers = 0.05
	// One item in heldOutOneIn is held out.
	heldOutOneIn = 5

	// The number of periods starts at startPeriods. It is multiplied by periodGrowth as long as
	// more than maxTiedShare of the neighbours who adopt the same item do so in the same period.
	startPeriods = 72
	periodGrowth = 3
	maxTiedShare = 0.02
	// maxOwnPeriods is the most distinct times that are taken as the log's own periods, without a search.
	maxOwnPeriods = 1000
	// Consecutive periods share one activity factor if each has fewer adoptions than this.
	minPerActivity = 25
)

// align puts the log's adoptions on the graph's nodes, and returns their times by item.
func (f *influenceFit) align(log *adoptionlog.Log) (times [][]float64, err error) {
	const outside = -1
	used := &f.result.Used
	nodes := make([]int32, len(log.Users()))
	stranger := ""
	for user, name := range log.Users() {
		node, found := f.nodeOf(name)
		if !found {
			node = outside
			used.OutsideUsers++
			stranger = cmp.Or(stranger, name)
		}
		nodes[user] = node
	}
	used.Users = len(nodes) - used.OutsideUsers
	if used.Users < 2 || float64(used.Users) < minSharedUsers*float64(min(len(nodes), f.Graph.Nodes())) {
		return nil, fmt.Errorf("the graph has %d of the log's %d users: the log has names such as %.40q, and the "+
			"graph such as %.40q; check that they belong together, and which of the log's columns holds the user",
			used.Users, len(nodes), cmp.Or(stranger, log.Users()[0]), f.Graph.Name(0))
	}
	// lastItem guards against two of the log's names that match one node.
	lastItem := make([]int, f.Graph.Nodes())
	for item, name := range log.Items() {
		users, all := log.Of(item)
		cascade := hazard.Cascade{Users: make([]int32, 0, len(users))}
		kept := make([]float64, 0, len(users))
		for at, user := range users {
			switch node := nodes[user]; {
			case node == outside:
				used.OutsideAdoptions++
			case lastItem[node] == item+1:
				f.result.Log.Repeats++
			default:
				lastItem[node] = item + 1
				cascade.Users = append(cascade.Users, node)
				kept = append(kept, all[at])
			}
		}
		if len(kept) == 0 {
			continue
		}
		if len(kept) == len(all) {
			kept = all
		}
		cascade.Periods = make([]uint16, len(kept))
		f.Items = append(f.Items, cascade)
		times = append(times, kept)
		f.heldOut = append(f.heldOut, crc32.ChecksumIEEE([]byte(name))%heldOutOneIn == 0)
	}
	if used.OutsideUsers > 0 {
		f.notef("users who are not in the graph, such as %.40q, were dropped (%d, with %s)",
			stranger, used.OutsideUsers, view.Count(used.OutsideAdoptions, "adoption"))
	}
	return times, nil
}

// nodeOf lets the log and the graph encode accents differently.
func (f *influenceFit) nodeOf(user string) (int32, bool) {
	if node, found := f.Graph.Match(user); found {
		return node, true
	}
	if node, found := f.Graph.Find(norm.NFC.String(user)); found {
		return node, true
	}
	return f.Graph.Find(norm.NFD.String(user))
}

// cutPeriods gives every adoption its period, as the settings say, and counts the result.
func (f *influenceFit) cutPeriods(ctx context.Context, times [][]float64) error {
	sorted := slices.Concat(times...)
	slices.Sort(sorted)
	distinct := periodStarts(sorted, func(t float64) float64 { return t })
	var err error
	how := "of about equally many adoptions"
	switch s := f.settings; {
	case s.Period != "":
		period, _ := adoptionlog.ParsePeriod(s.Period) // The settings were checked.
		if err := period.Check(f.result.Log.Dated); err != nil {
			return err
		}
		how = "of length " + s.Period + ", less any without adoptions"
		err = f.cutAt(ctx, times, periodStarts(sorted, period.Index))
	case s.Periods != 0:
		err = f.cutAt(ctx, times, equalCountStarts(sorted, s.Periods))
	default:
		for periods := startPeriods; periods <= hazard.MaxPeriods; periods *= periodGrowth {
			if len(distinct) <= max(periods, maxOwnPeriods) {
				how = "one for each time in the log"
				err = f.cutAt(ctx, times, distinct)
				break
			}
			err = f.cutAt(ctx, times, equalCountStarts(sorted, periods))
			if err != nil || f.tiedShare() <= maxTiedShare {
				break
			}
		}
	}
	if err != nil {
		return err
	}
	activities := max(startPeriods, len(sorted)/minPerActivity)
	f.Span = (f.Periods + activities - 1) / activities
	f.canShorten = f.Periods < len(distinct)
	f.notef("time is cut into %d periods, %s", f.Periods, how)
	if f.counts.Explained == 0 {
		return errors.New("all adoptions of each item fall in one period, so none can have led to another; " +
			"check the log's column of times, or use a shorter period")
	}
	return nil
}

// tiedShare returns the share of ties among the arcs whose head adopted no earlier than the tail.
func (f *influenceFit) tiedShare() float64 {
	return float64(f.counts.Tied) / float64(max(1, f.counts.Tied+f.counts.Followed))
}

// cutAt starts a period at each of the given times.
func (f *influenceFit) cutAt(ctx context.Context, times [][]float64, starts []float64) (err error) {
	if len(starts) > hazard.MaxPeriods {
		return fmt.Errorf("the period %s cuts the log into %d, over the limit of %d; use a longer one",
			f.settings.Period, len(starts), hazard.MaxPeriods)
	}
	f.Periods = len(starts)
	for item, cascade := range f.Items {
		for at, t := range times[item] {
			cascade.Periods[at] = uint16(sort.Search(len(starts), func(next int) bool { return starts[next] > t }) - 1)
		}
	}
	f.counts, err = f.Count(ctx)
	return err
}

// periodStarts returns the first time of each period. index maps a time to its period.
func periodStarts(sorted []float64, index func(float64) float64) []float64 {
	starts := []float64{sorted[0]}
	current := index(sorted[0])
	for at, t := range sorted[1:] {
		if t != sorted[at] && index(t) != current {
			current = index(t)
			starts = append(starts, t)
		}
	}
	return starts
}

// equalCountStarts keeps equal times in one period, so it may give fewer periods than asked for.
func equalCountStarts(sorted []float64, periods int) []float64 {
	starts := make([]float64, periods)
	for period := range starts {
		starts[period] = sorted[period*len(sorted)/periods]
	}
	return slices.Compact(starts)
}
