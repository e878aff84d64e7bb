package diffusion

import (
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// Growth is what one step added, over many diffusions, to the sum of an item's
// adopter counts and to the sum of their squares. Recording growth lets
// diffusions of different lengths be added up.
type Growth struct{ Sum, Squares float64 }

// Timeline holds the Growth by step and item.
type Timeline [][]Growth

func (t *Timeline) reach(steps, items int) {
	for len(*t) < steps {
		*t = append(*t, make([]Growth, items))
	}
}

func (t *Timeline) merge(other Timeline) {
	for step, items := range other {
		t.reach(step+1, len(items))
		for item, growth := range items {
			(*t)[step][item].Sum += growth.Sum
			(*t)[step][item].Squares += growth.Squares
		}
	}
}

// Totals returns for each of that many steps and items the totals by the end of the step.
func (t Timeline) Totals(steps, items int) Timeline {
	totals := make(Timeline, steps)
	running := make([]Growth, items)
	for step := range totals {
		for item := 0; step < len(t) && item < items; item++ {
			running[item].Sum += t[step][item].Sum
			running[item].Squares += t[step][item].Squares
		}
		totals[step] = slices.Clone(running)
	}
	return totals
}

// Recorder runs diffusions and keeps their Timeline.
type Recorder struct {
	Timeline Timeline
	// Adopters counts each item's adopters in the last diffusion.
	Adopters []int

	before  []int
	process *Process
	world   itemset.World
	weight  float64
	onStep  func(int, []Offer)
}

// NewRecorder returns a Recorder for that many items.
func NewRecorder(items int) *Recorder {
	r := &Recorder{Adopters: make([]int, items), before: make([]int, items)}
	r.onStep = r.record
	return r
}

// Run is Process.Run, added to the timeline with the given weight.
func (r *Recorder) Run(p *Process, seeds []Offer, world itemset.World, arcs liveedge.World, weight float64) float64 {
	clear(r.Adopters)
	r.process, r.world, r.weight, p.OnStep = p, world, weight, r.onStep
	return p.Run(seeds, world, arcs)
}

func (r *Recorder) record(step int, _ []Offer) {
	copy(r.before, r.Adopters)
	r.process.Adopters(r.world, r.Adopters)
	r.Timeline.reach(step, len(r.Adopters))
	for item, now := range r.Adopters {
		growth, added := &r.Timeline[step-1][item], r.weight*float64(now-r.before[item])
		growth.Sum += added
		growth.Squares += added * float64(now+r.before[item])
	}
}
