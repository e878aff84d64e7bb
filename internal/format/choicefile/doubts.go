package choicefile

import (
	"slices"

	"github.com/welmax/welmax/internal/model/choicelog"
)

const (
	// minChoices is the length from which a log's shares mean something.
	minChoices = 20
	// A placeholder is in at least minTopShare of the choices and minTopLead times
	// as many as any other item, among at least minItems. A constant column is in all.
	minTopShare = 0.3
	minTopLead  = 4
	minItems    = 5
	// Ids, and cells of several items, make at least minOnceShare of all mentions
	// the only one of their name. The long tail of a real catalogue makes a third.
	minOnceShare = 0.6
	// A code for unknown choices is in fewer than one of so many.
	choicesPerUnknown = 100
)

// doubtLog checks what was read, whatever its format.
func (r *reader) doubtLog(log *choicelog.Log, labelled bool) {
	const cure = "check --columns, --separator and --format, or pass --exact-names if it is right"
	if !labelled {
		r.DoubtNames("item", r.Options.Doubtable(log.Names))
	}
	total := log.Total()
	if total < minChoices {
		return
	}
	choices := choicesWith(log)
	top := slices.Index(choices, slices.Max(choices))
	var second, once, all int64
	for item, count := range choices {
		all += count
		if item != top {
			second = max(second, count)
		}
		if count == 1 {
			once++
		}
	}
	if float64(once) >= minOnceShare*float64(all) {
		r.Warnf("nearly every row brings a new name (%d of %d items are in one choice only), "+
			"as ids or several items in one cell do; pass --split, or %s", once, len(choices), cure)
	}
	// Among a few numbered alternatives, Biogeme's data sets write 0 for a choice that is not known.
	if zero := slices.Index(log.Names, "0"); zero >= 0 && namesChoice(r.shape.Name(r.shape.Of(itemRole))) &&
		choicesPerUnknown*choices[zero] < total && len(choices) < minChoices {
		r.Warnf("the alternative 0 is chosen only %d times; pass --missing 0 if it stands for an unknown choice, "+
			"or --exact-names if it is right", choices[zero])
	}
	leads := float64(choices[top]) >= minTopShare*float64(total) && choices[top] >= minTopLead*second &&
		len(choices) >= minItems
	if leads || choices[top] == total && second < total {
		r.Warnf("the item %.40q is in %.0f%% of the choices, far more than any other; "+
			"pass --missing with that name if it stands for no item, or %s",
			log.Names[top], 100*float64(choices[top])/float64(total), cure)
	}
}

// choicesWith counts the choices that hold each item.
func choicesWith(log *choicelog.Log) []int64 {
	choices := make([]int64, len(log.Names))
	for c, count := range log.Counts {
		members := log.Members(c)
		for at, item := range members {
			if at == 0 || item != members[at-1] {
				choices[item] += count
			}
		}
	}
	return choices
}
