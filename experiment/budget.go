package experiment

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/uic"
)

// Budget is one point on a sweep's budget axis. It needs a number of seeds, a cost budget or group budgets.
type Budget struct {
	Seeds uic.Budgets `json:"seeds,omitempty"`
	// X places it on a figure's axis. Zero means the sum to spend or the number of
	// seeds, if that is its only limit and the same for all items.
	X float64 `json:"x,omitempty"`
	// Label is what tables show. Empty means X, or else the limits of each item.
	Label string `json:"label,omitempty"`
	// Spend and SpendByItem limit what the new seeds cost, as in uic.Problem.
	Spend       float64            `json:"spend,omitempty"`
	SpendByItem map[string]float64 `json:"spend_by_item,omitempty"`
	// GroupBudgets limits the new seeds in each group, as in uic.Problem.
	GroupBudgets map[string]int `json:"group_budgets,omitempty"`
}

// Each returns, for each number, the budget that gives so many seeds to every
// item without fixed seeds.
func Each(seeds ...int) []Budget {
	budgets := make([]Budget, len(seeds))
	for i, n := range seeds {
		budgets[i].Seeds = uic.Each(n)
	}
	return budgets
}

// Sums returns a cost budget for each amount, which the new seeds of all items share.
func Sums(sums ...float64) []Budget {
	budgets := make([]Budget, len(sums))
	for i, sum := range sums {
		budgets[i].Spend = sum
	}
	return budgets
}

// String is the budget as tables show it.
func (b Budget) String() string { return tabular.Format(b.cell()) }

func (b Budget) cell() any {
	place := b.place()
	switch {
	case place != nil && b.Label != "":
		return tabular.Shown{Value: place, Text: b.Label}
	case b.Label != "":
		return b.Label
	case place != nil && b.X == 0 && len(b.Seeds) == 0:
		// A sum or a group budget must not pass for an item's seeds, nor a sum be rounded to another.
		return tabular.Shown{Value: place, Text: b.limits()}
	case place != nil:
		return place
	}
	return b.limits()
}

// place returns the budget's number on an axis, or nil if it has none.
func (b Budget) place() any {
	counts := slices.Compact(slices.Sorted(maps.Values(b.Seeds)))
	counts = append(counts, slices.Compact(slices.Sorted(maps.Values(b.GroupBudgets)))...)
	sums := slices.Compact(slices.Sorted(maps.Values(b.SpendByItem)))
	if b.Spend != 0 {
		sums = append(sums, b.Spend)
	}
	switch {
	case b.X != 0:
		return b.X
	case len(counts)+len(sums) != 1:
		return nil
	case len(sums) == 1:
		return sums[0]
	}
	return counts[0]
}

// limits spells the budget out.
func (b Budget) limits() string {
	var parts []string
	for _, item := range slices.Sorted(maps.Keys(b.Seeds)) {
		parts = append(parts, fmt.Sprintf("%s=%d", item, b.Seeds[item]))
	}
	if b.Spend != 0 {
		parts = append(parts, "spend "+tabular.Exact(b.Spend))
	}
	for _, item := range slices.Sorted(maps.Keys(b.SpendByItem)) {
		parts = append(parts, "spend "+item+"="+tabular.Exact(b.SpendByItem[item]))
	}
	for _, group := range slices.Sorted(maps.Keys(b.GroupBudgets)) {
		parts = append(parts, fmt.Sprintf("group %s=%d", group, b.GroupBudgets[group]))
	}
	return strings.Join(parts, ", ")
}

func (b *Budget) check() (name string, err error) {
	if len(b.Seeds) == 0 && b.Spend == 0 && len(b.SpendByItem) == 0 && len(b.GroupBudgets) == 0 {
		return "", errors.New("it has no Seeds; set them, as with uic.Each(10), or a sum to Spend")
	}
	if math.IsNaN(b.X) || math.IsInf(b.X, 0) {
		return "", fmt.Errorf("its X is %v; give a finite number", b.X)
	}
	for item, seeds := range b.Seeds {
		if seeds < 0 {
			return "", fmt.Errorf("the budget of %q is %d; give 0 or more seeds", item, seeds)
		}
	}
	for _, sum := range append(slices.Collect(maps.Values(b.SpendByItem)), b.Spend) {
		if !(sum >= 0) || math.IsInf(sum, 1) {
			return "", fmt.Errorf("a sum to spend is %v; give a finite number that is not negative", sum)
		}
	}
	return b.String(), nil
}
