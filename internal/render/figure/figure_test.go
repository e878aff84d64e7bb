package figure

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestALinearScaleCoversItsValuesWithAFewDistinctLabels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := math.Pow10(rapid.IntRange(-12, 12).Draw(t, "power"))
		low := unit * float64(rapid.IntRange(-1e6, 1e6).Draw(t, "low"))
		high := low + unit*float64(rapid.IntRange(0, 1e6).Draw(t, "length"))
		s := linearScale(low, high)
		if slack := s.step / 1e6; s.min > low+slack || s.max < high-slack {
			t.Fatalf("the scale from %v to %v misses %v to %v", s.min, s.max, low, high)
		}
		var labels []string
		for _, tick := range s.ticks {
			labels = append(labels, tick.Label)
		}
		if n := len(labels); n < 2 || n > maxSteps+3 || len(slices.Compact(slices.Clone(labels))) != n {
			t.Fatalf("the labels are %q", labels)
		}
	})
}

func TestASolverKeepsItsColourAndNoTwoSeriesShareOne(t *testing.T) {
	alone := styles([]string{"search"})[0]
	among := styles([]string{"mine", "yours", "Search", "theirs"})
	if among[2].colour != alone.colour {
		t.Errorf("search is %v alone and %v among others", alone.colour, among[2].colour)
	}
	colours := map[rgb]bool{}
	for _, look := range among {
		colours[look.colour] = true
	}
	if len(colours) != len(among) {
		t.Errorf("%d series have %d colours", len(among), len(colours))
	}
}

func TestAPathIsArrangedFromLeftToRight(t *testing.T) {
	at := Arrange(4, []Link{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}})
	inOrder := at[0].X < at[1].X && at[1].X < at[2].X && at[2].X < at[3].X
	if !inOrder || at[0].X != 0 || at[3].X != 1 {
		t.Errorf("the nodes are at %v", at)
	}
}
