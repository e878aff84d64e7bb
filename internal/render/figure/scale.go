package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

const (
	// tickDigits hides the rounding error of a multiple of a step such as 0.1.
	tickDigits = 12
	// maxSteps and maxDecades keep the labels of an axis apart.
	maxSteps, maxDecades = 6, 10
	// Values are their own ticks if labels of so many characters, so many to an axis, would not touch.
	maxOwnLabel, maxOwnTicks = 6, 12
)

// scale is the extent and the ticks of a numeric axis, shared by both drawings.
type scale struct {
	min, max float64
	log      bool
	// step lies between the ticks of a linear scale.
	step  float64
	ticks plot.ConstantTicks
}

func (s scale) apply(axis *plot.Axis) {
	axis.Min = s.min
	axis.Max = s.max
	axis.Tick.Marker = s.ticks
	if s.log {
		axis.Scale = plot.LogScale{}
	}
}

// thinned labels only every second, third or later tick, if all labels would not fit on an axis of that length.
func (s scale) thinned(length vg.Length, labelSize func(string) vg.Length) scale {
	const gap = 2
	place := func(t plot.Tick) vg.Length {
		if s.log {
			return length * vg.Length(plot.LogScale{}.Normalize(s.min, s.max, t.Value))
		}
		return length * vg.Length((t.Value-s.min)/(s.max-s.min))
	}
	labelled := slices.DeleteFunc(slices.Clone(s.ticks), plot.Tick.IsMinor)
	stride := 1
	for i := 0; i+stride < len(labelled); {
		a, b := labelled[i], labelled[i+stride]
		if place(b)-place(a) >= (labelSize(a.Label)+labelSize(b.Label))/2+gap {
			i += stride
		} else {
			i = 0
			stride++
		}
	}
	zero := max(0, slices.Index(labelled, tick(0))) // It keeps its label.
	s.ticks = slices.Clone(s.ticks)
	for i, t := range s.ticks {
		if (slices.Index(labelled, t)-zero)%stride != 0 {
			s.ticks[i].Label = ""
		}
	}
	return s
}

// linearScale covers low to high in about five round steps.
func linearScale(low, high float64) scale {
	if size := max(math.Abs(low), math.Abs(high)); size == 0 {
		high = 1
	} else if high-low < size*1e-9 {
		low, high = low-size/10, high+size/10
	}
	rough := (high - low) / maxSteps
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	first, last := math.Floor(low/step), math.Ceil(high/step)
	s := scale{min: rounded(first*step, tickDigits), max: rounded(last*step, tickDigits), step: step}
	for i := first; i <= last; i++ {
		s.ticks = append(s.ticks, tick(i*step))
	}
	return s
}

// logScale covers low to high in whole powers of ten.
func logScale(low, high float64) scale {
	first := int(math.Floor(math.Log10(low)))
	last := max(first+1, int(math.Ceil(math.Log10(high))))
	s := scale{min: math.Pow10(first), max: math.Pow10(last), log: true}
	stride := 1 + (last-first)/maxDecades
	for power := first; power <= last; power += stride {
		s.ticks = append(s.ticks, tick(math.Pow10(power)))
		for multiple := 2.0; multiple < 10 && power < last && stride == 1; multiple++ {
			s.ticks = append(s.ticks, plot.Tick{Value: multiple * math.Pow10(power)})
		}
	}
	return s
}

// xScale puts a tick at each of a few well spaced values, such as budgets, and
// round ticks otherwise. The values are sorted and distinct.
func xScale(values []float64, log bool) scale {
	low, high := values[0], values[len(values)-1]
	if log {
		return logScale(low, high)
	}
	s := linearScale(low, high)
	if low == high {
		s.ticks = plot.ConstantTicks{tick(low)}
		return s
	}
	s.min, s.max = low-(high-low)/25, high+(high-low)/25
	s.ticks = slices.DeleteFunc(s.ticks, func(t plot.Tick) bool { return t.Value < s.min || t.Value > s.max })
	var own plot.ConstantTicks
	for i, value := range values {
		own = append(own, tick(value))
		if len(own[i].Label) > maxOwnLabel || i > 0 && value-values[i-1] < (high-low)/maxOwnTicks {
			return s
		}
	}
	s.ticks = own
	return s
}

// rounded keeps so many significant digits.
func rounded(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}
