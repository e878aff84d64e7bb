package learn

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/suggest"
)

var errEmptyModel = errors.New("the model is empty; make one with learn.Fit, learn.FromProbabilities or learn.Load")

// Model gives every choice a probability and a utility. It is safe for
// concurrent use.
type Model struct {
	info    ModelInfo
	names   []string
	numbers map[string]int32
	p, logP []float64
	sizes   map[int]size
	// listed holds the choices whose probability is stated rather than derived.
	listed    []listedChoice
	positions map[string]int
}

type size struct{ share, logGamma float64 }

type listedChoice struct {
	members     []int32
	probability float64
}

// ModelInfo describes a model and the log behind it.
type ModelInfo struct {
	Name string
	// Choices is the length of the log: zero for a model made from probabilities.
	Choices int64
	Items   int
	// LargestSize is the most items in one choice of the log.
	LargestSize int
	// Corrections is the size of H, and NegativeCorrections how many of its
	// choices are rarer than their items' probabilities predict.
	Corrections, NegativeCorrections int
	Ranking                          Ranking
	Scale                            float64
	// LogLikelihood is that of the log that was fitted.
	LogLikelihood float64
	// Checksum is the SHA-256 of the log's file, if there was one.
	Checksum        string
	Notes, Warnings []string
	// StandIn is set on built-in parameters: it is the command that gets the real log.
	StandIn string
}

// Choice is what a model says about one item or one multiset of items.
type Choice struct {
	Items []string
	// Probability is P(S), among the choices of the same size. For one item it is p_i.
	Probability float64
	// Correction is q_S: zero outside H, and in a model made from probabilities.
	Correction float64
	// Utility is ln(Scale · Probability), which is −Inf for a choice never made.
	Utility float64
	// Caveat is empty, or says why a bundle's utility deserves doubt. See [Model.Caveats].
	Caveat string
}

func newModel(names []string, info ModelInfo) *Model {
	m := &Model{
		info: info, names: names, numbers: make(map[string]int32, len(names)),
		p: make([]float64, len(names)), logP: make([]float64, len(names)),
		sizes: map[int]size{}, positions: map[string]int{},
	}
	for item, name := range names {
		m.numbers[name] = int32(item)
	}
	return m
}

func (m *Model) setProbability(item int, p float64) {
	m.p[item] = p
	m.logP[item] = math.Log(p)
}

func (m *Model) list(members []int32, probability float64) {
	m.positions[string(appendKey(nil, members))] = len(m.listed)
	m.listed = append(m.listed, listedChoice{members, probability})
}

// find returns the stated probability of a choice, if it has one.
func (m *Model) find(members []int32) (float64, bool) {
	position, found := m.positions[string(appendKey(make([]byte, 0, 32), members))]
	if !found {
		return 0, false
	}
	return m.listed[position].probability, true
}

func appendKey(key []byte, members []int32) []byte {
	for _, item := range members {
		key = binary.AppendUvarint(key, uint64(item))
	}
	return key
}

// orEmpty lets a nil model answer like an empty one.
func (m *Model) orEmpty() *Model {
	if m == nil {
		return &Model{}
	}
	return m
}

// Info returns the model's size, settings and origin.
func (m *Model) Info() ModelInfo {
	m = m.orEmpty()
	info := m.info
	info.Notes = slices.Clone(info.Notes)
	info.Warnings = slices.Clone(info.Warnings)
	info.Items = len(m.names)
	for k := range m.sizes {
		info.LargestSize = max(info.LargestSize, k)
	}
	for _, choice := range m.Corrections() {
		info.Corrections++
		if choice.Correction < 0 {
			info.NegativeCorrections++
		}
	}
	return info
}

// Names returns the items, the most probable first.
func (m *Model) Names() []string {
	m = m.orEmpty()
	names := slices.Clone(m.names)
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(m.p[m.numbers[b]], m.p[m.numbers[a]]) })
	return names
}

// Gamma returns γ_k for choices of size k, or 0 if the log had none.
func (m *Model) Gamma(k int) float64 { return math.Exp(m.orEmpty().logGamma(k)) }

// SizeShare returns z_k, the share of the log's choices that had size k.
func (m *Model) SizeShare(k int) float64 { return m.orEmpty().sizes[k].share }

func (m *Model) logGamma(k int) float64 {
	if size, seen := m.sizes[k]; seen {
		return size.logGamma
	}
	return math.Inf(-1)
}

// Choice returns the probability, correction and utility of choosing the named
// items together. A name may repeat.
func (m *Model) Choice(names ...string) (Choice, error) {
	members, err := m.members(names)
	if err != nil {
		return Choice{}, err
	}
	slices.Sort(members)
	choice := m.choice(members)
	choice.Items = slices.Clone(names)
	choice.Caveat = m.caveat(members)
	return choice, nil
}

// members returns the numbers of the named items, in the order given.
func (m *Model) members(names []string) ([]int32, error) {
	if len(m.orEmpty().names) == 0 {
		return nil, errEmptyModel
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("name at least one item, such as %q", m.Names()[0])
	}
	members := make([]int32, len(names))
	for i, name := range names {
		item, known := m.numbers[name]
		if !known {
			return nil, fmt.Errorf("the model has no item %q%s", name, suggest.Hint(name, slices.Values(m.names)))
		}
		members[i] = item
	}
	return members, nil
}

// choice takes members in increasing order, as do the methods below.
func (m *Model) choice(members []int32) Choice {
	logProbability := m.logProbability(members)
	choice := Choice{Probability: math.Exp(logProbability), Utility: math.Log(m.info.Scale) + logProbability}
	for _, item := range members {
		choice.Items = append(choice.Items, m.names[item])
	}
	if len(members) == 1 {
		choice.Probability = m.p[members[0]]
	} else if stated, found := m.find(members); found {
		choice.Probability = stated
		if m.fitted() {
			choice.Correction = stated - math.Exp(m.logUncorrected(members))
		}
	}
	return choice
}

func (m *Model) logProbability(members []int32) float64 {
	if len(members) == 1 {
		return m.logP[members[0]]
	}
	if stated, found := m.find(members); found {
		return math.Log(stated)
	}
	return m.logUncorrected(members)
}

func (m *Model) logUncorrected(members []int32) float64 {
	return m.logGamma(len(members)) + sumAt(m.logP, members)
}

// fitted tells a model learned from a log from one made from probabilities.
func (m *Model) fitted() bool { return len(m.sizes) > 0 }
