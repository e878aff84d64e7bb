package csr

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/suggest"
)

// rule says how arcs get their probabilities.
type rule struct {
	Kind     string
	Constant float64
}

// The names of the probability rules.
const (
	Auto            = "auto"
	WeightedCascade = "wc"
	Weighted        = "weighted"
	Column          = "column"
	Trivalency      = "trivalency"
	// constant is the kind of a rule that is a number.
	constant = "constant"
)

// ruleTraits is what the rest of the program needs to know of a named rule.
type ruleTraits struct {
	name, meaning string
	// needsValues says that it fails on arcs without values.
	needsValues bool
	// perArc says that an arc's probability does not follow from its head.
	perArc bool
}

// namedRules is the one list of the rules.
var namedRules = []ruleTraits{
	{name: Auto},
	{name: WeightedCascade, meaning: "1/in-degree"},
	{name: Weighted, meaning: "weight / total incoming weight", needsValues: true, perArc: true},
	{name: Column, meaning: "the arcs' own values", needsValues: true, perArc: true},
	{name: Trivalency, meaning: "0.1, 0.01 or 0.001 at random", perArc: true},
}

// traitsOf returns the zero value for a number.
func traitsOf(name string) ruleTraits {
	if at := slices.IndexFunc(namedRules, func(traits ruleTraits) bool { return traits.name == name }); at >= 0 {
		return namedRules[at]
	}
	return ruleTraits{}
}

// RuleNames lists the rules that are not a number.
func RuleNames() (names []string) {
	for _, traits := range namedRules {
		names = append(names, traits.name)
	}
	return names
}

// DescribeRule says in words what the probabilities are under a rule.
func DescribeRule(probability string) string {
	if meaning := traitsOf(probability).meaning; meaning != "" {
		return meaning + " (" + probability + ")"
	}
	return probability + " on every arc"
}

// NeedsValues reports whether a rule fails on arcs without values.
func NeedsValues(probability string) bool { return traitsOf(probability).needsValues }

// IsPerArc reports whether a rule stores a probability with each arc.
func IsPerArc(probability string) bool { return traitsOf(probability).perArc }

// ResolveAuto returns the rule that Auto stands for with the given values, and why.
func ResolveAuto(values []float64) (probability, why string) {
	switch {
	case values == nil:
		return WeightedCascade, "the arcs carry no values"
	case slices.ContainsFunc(values, func(w float64) bool { return w < 0 || w > 1 }):
		return WeightedCascade, `the arcs' values are not all within [0, 1]; ` +
			`probability "weighted" would use them as weights`
	case !slices.ContainsFunc(values, func(w float64) bool { return w != 0 && w != 1 }):
		return WeightedCascade, `the arcs' values are all 0 or 1 and look like plain weights; ` +
			`probability "column" would use them as they are`
	}
	return Column, "they all lie within [0, 1]"
}

// CheckProbability reports whether text names a probability rule.
func CheckProbability(text string) error {
	_, err := parseRule(text)
	return err
}

func parseRule(text string) (rule, error) {
	kinds := RuleNames()
	if text == "" {
		return rule{Kind: Auto}, nil
	}
	if slices.Contains(kinds, text) {
		return rule{Kind: text}, nil
	}
	p, err := strconv.ParseFloat(text, 64)
	if err != nil || !isProbability(p) {
		return rule{}, fmt.Errorf("probability %q is neither a number from 0 to 1 nor one of %s%s",
			text, strings.Join(kinds, ", "), suggest.Hint(text, slices.Values(kinds)))
	}
	return rule{Kind: constant, Constant: p}, nil
}

func isProbability(p float64) bool { return p >= 0 && p <= 1 }

func (r rule) String() string {
	if r.Kind == constant {
		return strconv.FormatFloat(r.Constant, 'g', -1, 64)
	}
	return r.Kind
}

func (r rule) usesWeights() bool { return NeedsValues(r.Kind) }

func (r rule) perArc() bool { return IsPerArc(r.Kind) }

// WeightError reports an arc whose weight the probability rule cannot use.
type WeightError struct {
	// Arc counts the arcs added before this one, so a reader can name the line.
	Arc    int
	Reason string
}

func (e *WeightError) Error() string { return e.Reason }

// settle resolves auto, checks the weights against the rule, and says in a
// note what was chosen and why.
func (r rule) settle(weights []float64) (settled rule, note string, err error) {
	why := ""
	if r.Kind == Auto {
		r.Kind, why = ResolveAuto(weights)
		why = ", as " + why
	}
	if r.usesWeights() && weights == nil {
		return r, "", errors.New("probability \"" + r.Kind + "\" needs a value on each arc, and there are none; " +
			"use \"wc\" or a number")
	}
	for arc, w := range weights {
		switch {
		case math.IsNaN(w) || math.IsInf(w, 0):
			return r, "", &WeightError{arc, fmt.Sprintf("an arc's value is %v; give a finite number", w)}
		case r.Kind == Column && !isProbability(w):
			return r, "", &WeightError{arc, fmt.Sprintf("%v is not a probability; keep to [0, 1], "+
				"or use probability \"weighted\" or \"wc\"", w)}
		case r.Kind == Weighted && w < 0:
			return r, "", &WeightError{arc, fmt.Sprintf("the weight %v is negative; "+
				"remove such arcs, or use probability \"wc\"", w)}
		}
	}
	return r, r.note(why), nil
}

func (r rule) note(why string) string {
	if r.Kind == constant {
		return probabilityNote + "all " + r.String() + why
	}
	return probabilityNote + DescribeRule(r.Kind) + why
}

const probabilityNote = "probabilities are "

// apply turns the weights of one head's arcs into probabilities, in place.
func (r rule) apply(head int32, tails []int32, values []float64) {
	switch r.Kind {
	case Weighted:
		// Scaling by the largest first keeps the sum from overflowing.
		var largest, total float64
		for _, w := range values {
			largest = max(largest, w)
		}
		if largest == 0 {
			return
		}
		for _, w := range values {
			total += w / largest
		}
		for i, w := range values {
			values[i] = w / largest / total
		}
	case Trivalency:
		// The draw is part of the graph, so it does not follow the user's seed.
		levels := [...]float64{0.1, 0.01, 0.001}
		draws := rng.New(0, rng.Trivalency).Sub(uint64(head))
		for i, tail := range tails {
			draw := draws.Sub(uint64(tail))
			values[i] = levels[draw.Below(len(levels))]
		}
	}
}
