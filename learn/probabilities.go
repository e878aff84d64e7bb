package learn

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxRoundedSum allows for shares that were rounded before they were published.
const maxRoundedSum = 1.01

// FromProbabilities makes a model from probabilities that you already have.
// It reads Items and Probability from each choice, and Scale from the settings.
// Every item of a bundle needs a choice of its own. A bundle that is not given
// has probability 0 and is never adopted.
func FromProbabilities(choices []Choice, settings *Settings) (*Model, error) {
	resolved, err := settings.resolve()
	if err != nil {
		return nil, err
	}
	model, err := assemble(choices, ModelInfo{Scale: resolved.Scale})
	if err != nil {
		return nil, err
	}
	var sum float64
	for _, p := range model.p {
		sum += p
	}
	if sum > maxRoundedSum {
		model.info.Warnings = []string{fmt.Sprintf(
			"the items' probabilities add up to %.3g, and are used as given; "+
				"divide by that sum if they are shares of one choice", sum)}
	}
	return model, nil
}

// assemble checks stated probabilities and makes a model without sizes of them.
func assemble(choices []Choice, info ModelInfo) (*Model, error) {
	var names []string
	for c, choice := range choices {
		if len(choice.Items) == 0 || slices.Contains(choice.Items, "") {
			return nil, fmt.Errorf("choice %d is empty or has an item without a name; name its items or leave it out", c+1)
		}
		if p := choice.Probability; !(p >= 0 && p <= 1) {
			return nil, fmt.Errorf("%q has probability %v; give a number from 0 to 1", strings.Join(choice.Items, " + "), p)
		}
		if len(choice.Items) == 1 {
			names = append(names, choice.Items[0])
		}
	}
	if len(names) == 0 {
		return nil, errors.New("no single item has a probability; give one for each item")
	}
	model := newModel(names, info)
	seen := map[string]bool{}
	for _, choice := range choices {
		label := strings.Join(choice.Items, " + ")
		members, err := model.members(choice.Items)
		if err != nil {
			return nil, fmt.Errorf("each item of %q needs a probability of its own: %w", label, err)
		}
		slices.Sort(members)
		key := string(appendKey(nil, members))
		if seen[key] {
			return nil, fmt.Errorf("%q has two probabilities; keep one", label)
		}
		seen[key] = true
		if len(members) == 1 {
			model.setProbability(int(members[0]), choice.Probability)
		} else {
			model.list(members, choice.Probability)
		}
	}
	return model, nil
}

// WithSource returns the model with a record of where its numbers came from, for
// its Info. The notes and warnings go before its own.
func (m *Model) WithSource(name, checksum string, notes, warnings []string) *Model {
	described := *m.orEmpty()
	info := &described.info
	info.Name = name
	info.Checksum = checksum
	info.Notes = slices.Concat(notes, info.Notes)
	info.Warnings = slices.Concat(warnings, info.Warnings)
	return &described
}
