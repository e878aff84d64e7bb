package itemfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/learn"
)

var probabilityColumn = delimited.NamesOf("probability probabilities prob p share choiceprobability adoptionprobability")

// IsProbabilityHeader reports whether a row names a probability, beside an item or one other column.
func IsProbabilityHeader(fields []string) bool {
	return probabilityColumn.Find(fields) != delimited.Absent &&
		(nameColumn.Find(fields) != delimited.Absent || len(fields) == 2)
}

var probabilitySchema = layout.Schema{
	IsHeader: IsProbabilityHeader,
	IsData:   alwaysData,
	Forms:    []string{"item,probability"},
	Roles: []layout.Role{
		{Name: "item", Names: nameColumn, Positional: true},
		{Name: "probability", Names: probabilityColumn, Positional: true},
	},
}

// HoldsProbabilities reports whether a table gives probabilities, not choices:
// its header says so, or its second and last column holds fractions.
func HoldsProbabilities(table delimited.Preview) bool {
	if table.Width != 2 && table.Separator() == delimited.Blanks || table.Options.Columns != nil || len(table.Sample) == 0 {
		return false
	}
	isFraction := func(row delimited.Row) bool {
		return len(row.Fields) == 2 && delimited.IsNumber(row.Fields[1]) && strings.ContainsAny(row.Fields[1], ".,%") &&
			!isItemCode(row.Fields[1])
	}
	if l := layout.Detect(table, probabilitySchema); IsProbabilityHeader(l.Header) {
		return nameColumn.In(l.Header) || len(l.Sample) > 0 && delimited.IsNumber(l.Sample[0].Field(l.Of("probability")))
	}
	return 2*len(slices.DeleteFunc(slices.Clone(table.Sample), isFraction)) <= len(table.Sample)
}

// isItemCode reports whether a number such as 40.0 is too large for a probability, and whole.
func isItemCode(field string) bool {
	plain, whole := wholenumber.Plain(field)
	return whole && plain != "0" && plain != "1"
}

// ReadProbabilities reads rows of an item or a bundle and its probability.
func ReadProbabilities(table *delimited.Reader) ([]learn.Choice, error) {
	keepHashtags(table)
	l := layout.Detect(table.Preview, probabilitySchema)
	name, probability := l.Of("item"), l.Of("probability")
	if min(name, probability) == layout.Absent || len(l.Spare) > 0 {
		l.Refusef(0, "the columns are unclear; start the table with the header item,probability, "+
			"or pass --columns ITEM,PROBABILITY")
	}
	if err := l.Begin(table); err != nil {
		return nil, err
	}
	rows, err := namedRows(table, name)
	if err != nil {
		return nil, err
	}
	percent := strings.Contains(l.Name(probability), "%")
	choices := make([]learn.Choice, len(rows))
	lines := map[string]int{}
	for r, row := range rows {
		field := row.Field(probability)
		if percent && !strings.HasSuffix(field, "%") {
			field += "%"
		}
		p, err := table.Number(row.Line, field)
		if err != nil {
			return nil, err
		}
		if p < 0 || p > 1 {
			return nil, table.Errorf(row.Line, "the probability %v is outside [0, 1]; "+
				"correct it, or write a percentage with its %% sign", p)
		}
		key := strings.Join(slices.Sorted(slices.Values(row.names)), " + ")
		if first, repeated := lines[key]; repeated {
			return nil, table.Errorf(row.Line, "%.40q has a probability on line %d too; keep one", key, first)
		}
		choices[r] = learn.Choice{Items: row.names, Probability: p}
		lines[key] = row.Line
	}
	table.Notef("the format is a table of probabilities")
	return choices, nil
}
