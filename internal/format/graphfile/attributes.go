package graphfile

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	// maxAttributes bounds the names of edge attributes that are told apart.
	maxAttributes = 64
	// notAValue is the rank of a name that does not speak of a probability or a weight.
	notAValue = math.MaxInt
)

var (
	// probabilityKey matches p, activation_prob, prob_uv and the like, but not log_prob or problem.
	probabilityKey = regexp.MustCompile(`^(p|pp|puv|pij|chance|prob(uv|ij)|probability\w*|` +
		`\w*prob(s|a|ability|abilities)?|wahrscheinlichkeit)$`)
	weightNames = delimited.NamesOf("weight edgeweight w value strength influence count gewicht")
	rowNames    = delimited.NamesOf("id index row edge key unnamed0 networkxkey suid")
	timeNames   = delimited.NamesOf("time timestamp date datetime year ts t createdat created since timeset start end")
)

func namesProbability(name string) bool {
	key := delimited.Key(name)
	return probabilityKey.MatchString(key) && !strings.HasPrefix(key, "log")
}

// namesWeight reports whether a name is one that formats themselves have for an arc's weight.
func namesWeight(name string) bool { return delimited.Names{"weight", "edgeweight", "value"}.Has(name) }

// valueRank is lowest for the name that is likeliest to hold the arcs' values.
func valueRank(name string) int {
	if namesProbability(name) {
		return 0
	}
	key := delimited.Key(name)
	if at := slices.IndexFunc(weightNames, func(weight string) bool { return key == weight || key == weight+"s" }); at >= 0 {
		return 1 + at
	}
	return notAValue
}

// isBookkeeping reports whether a name is that of an id or a time, whose numbers are no values.
func isBookkeeping(name string) bool {
	lower := strings.ToLower(name)
	return rowNames.Has(name) || timeNames.Has(name) ||
		strings.HasSuffix(lower, "_id") || strings.HasSuffix(lower, " id") || strings.HasSuffix(name, "ID")
}

// attribute is what is known of one of the arcs' attributes.
type attribute struct {
	// column is nil unless the attribute may be the values.
	column *valueColumn
	// numeric says that it has held a number, and wordy something else.
	numeric, wordy bool
}

// setAttribute gives an attribute to the next arc.
func (b *builder) setAttribute(line int, name, text string) {
	known := b.attributes[name]
	if known == nil {
		known = b.newAttribute(strings.Clone(name))
	}
	if known == nil {
		return
	}
	text = strings.TrimSpace(text)
	if known.column != nil {
		b.setText(known.column, line, text)
	}
	if !known.wordy && !known.numeric && text != "" && !textfile.IsMissing(text) {
		known.numeric = delimited.IsNumber(text) && !unixTime.MatchString(text)
		known.wordy = !known.numeric
	}
}

func (b *builder) newAttribute(name string) *attribute {
	candidate := valueRank(name) != notAValue
	if b.options.Attribute != "" {
		candidate = delimited.Key(name) == delimited.Key(b.options.Attribute)
	}
	if len(b.attributes) >= 2*maxAttributes || len(b.attributes) >= maxAttributes && !candidate {
		return nil
	}
	if b.attributes == nil {
		b.attributes = map[string]*attribute{}
	}
	added := new(attribute)
	if candidate && b.usesValues() {
		added.column = b.newColumn(name)
	}
	b.attributes[name] = added
	return added
}

// setDictionary gives the next arc the attributes in a Python dictionary.
func (b *builder) setDictionary(line int, text string) error {
	if text == "" || text == "{}" || !b.usesValues() {
		return nil
	}
	entries, valid := delimited.ParseDictionary(text)
	if !valid {
		return b.file.Errorf(line, "%.60q is not a dictionary of attributes; correct it, or pass --probability wc", text)
	}
	for entry := range slices.Chunk(entries, 2) {
		b.setAttribute(line, entry[0].Text, entry[1].Text)
	}
	return nil
}

// chooseColumn returns the candidate that holds the arcs' values, or nil.
func (b *builder) chooseColumn() (*valueColumn, error) {
	asked := b.options.Attribute
	names := slices.Sorted(maps.Keys(b.attributes))
	if asked != "" && b.usesValues() && (len(b.columns) == 0 || names == nil) {
		hint := suggest.Hint(asked, slices.Values(names))
		if names != nil {
			hint = cmp.Or(hint, "; give --attribute one of "+strings.Join(names, ", "))
		}
		return nil, b.file.Errorf(0, "no arc has the attribute %.40q%.300s", asked, cmp.Or(hint, "; leave --attribute out"))
	}
	rank := func(column *valueColumn) int {
		if asked != "" && column.name == asked {
			return -1
		}
		return valueRank(column.name)
	}
	var chosen *valueColumn
	for _, column := range b.columns {
		if (column.given > 0 || column.err != nil) && (chosen == nil || rank(column) < rank(chosen)) {
			chosen = column
		}
	}
	if chosen == nil && len(b.columns) > 0 {
		b.file.Warnf("every arc's value is missing, so none was used; check the file, or pass --probability wc")
	}
	b.noteAttributes(names, chosen)
	if chosen != nil && chosen.err != nil {
		return nil, chosen.err
	}
	return chosen, nil
}

func (b *builder) noteAttributes(names []string, chosen *valueColumn) {
	var ignored []string
	for _, name := range names {
		if chosen != nil && b.attributes[name].column == chosen {
			b.file.Notef("the arcs' values are their attribute %.40q", name)
			if !namesWeight(name) {
				b.unused = slices.Insert(b.unused, 0, name) // It counts only if probabilities are assumed after all.
			}
			continue
		}
		ignored = append(ignored, name)
		if b.attributes[name].numeric && !isBookkeeping(name) && b.options.Attribute == "" {
			b.unused = append(b.unused, name)
		}
	}
	if len(ignored) > 0 {
		b.file.Notef("other attributes of the arcs were ignored: %.200s", strings.Join(ignored, ", "))
	}
}
