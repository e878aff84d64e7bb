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

const (
	auto       = "auto"
	cascade    = "wc"
	weighted   = "weighted"
	column     = "column"
	trivalency = "trivalency"
	constant   = "constant"
)

// CheckProbability reports whether text names a probability rule.
func CheckProbability(text string) error {
	_, err := parseRule(text)
	return err
}

func parseRule(text string) (rule, error) {
	kinds := []string{auto, cascade, weighted, column, trivalency}
	if text == "" {
		return rule{Kind: auto}, nil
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

func (r rule) usesWeights() bool { return r.Kind == weighted || r.Kind == column }

func (r rule) perArc() bool { return r.usesWeights() || r.Kind == trivalency }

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
	if r.Kind == auto {
		r.Kind = cascade
		switch {
		case weights == nil:
			why = ", as the arcs carry no values"
		case slices.ContainsFunc(weights, func(w float64) bool { return w < 0 || w > 1 }):
			why = ", as the arcs' values are not all within [0, 1]; probability \"weighted\" would use them as weights"
		case !slices.ContainsFunc(weights, func(w float64) bool { return w != 0 && w != 1 }):
			why = ", as the arcs' values are all 0 or 1 and look like plain weights; probability \"column\" would use them as they are"
		default:
			r.Kind, why = column, ", as they all lie within [0, 1]"
		}
	}
	if r.usesWeights() && weights == nil {
		return r, "", errors.New("probability \"" + r.Kind + "\" needs a value on each arc, and there are none; use \"wc\" or a number")
	}
	for arc, w := range weights {
		switch {
		case math.IsNaN(w) || math.IsInf(w, 0):
			return r, "", &WeightError{arc, fmt.Sprintf("an arc's value is %v; give a finite number", w)}
		case r.Kind == column && !isProbability(w):
			return r, "", &WeightError{arc, fmt.Sprintf("%v is not a probability; keep to [0, 1], or use probability \"weighted\" or \"wc\"", w)}
		case r.Kind == weighted && w < 0:
			return r, "", &WeightError{arc, fmt.Sprintf("the weight %v is negative; remove such arcs, or use probability \"wc\"", w)}
		}
	}
	return r, r.note(why), nil
}

func (r rule) note(why string) string {
	meaning := map[string]string{
		cascade:    "1/in-degree (wc)",
		weighted:   "weight / total incoming weight (weighted)",
		column:     "the arcs' own values (column)",
		trivalency: "0.1, 0.01 or 0.001 at random (trivalency)",
		constant:   "all " + r.String(),
	}
	return probabilityNote + meaning[r.Kind] + why
}

const probabilityNote = "probabilities are "

// apply turns the weights of one head's arcs into probabilities, in place.
func (r rule) apply(head int32, tails []int32, values []float64) {
	switch r.Kind {
	case weighted:
		// Scaling by the largest first keeps the sum from overflowing.
		largest, total := 0.0, 0.0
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
	case trivalency:
		// The draw is part of the graph, so it does not follow the user's seed.
		levels, draws := [...]float64{0.1, 0.01, 0.001}, rng.New(0, rng.Trivalency).Sub(uint64(head))
		for i, tail := range tails {
			draw := draws.Sub(uint64(tail))
			values[i] = levels[draw.Below(len(levels))]
		}
	}
}
