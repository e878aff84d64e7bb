package itemfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/learn"
)

var probabilityColumn = delimited.NamesOf("probability probabilities prob p share choiceprobability adoptionprobability")

func isProbabilityHeader(fields []string) bool {
	return probabilityColumn.Find(fields) != delimited.Absent &&
		(nameColumn.Find(fields) != delimited.Absent || len(fields) == 2)
}

// HoldsProbabilities reports whether a table gives probabilities, not choices:
// its header says so, or its second and last column holds fractions.
func HoldsProbabilities(table *delimited.Reader) bool {
	if table.Width != 2 && table.Separator() == delimited.Blanks || table.Options.Columns != nil || len(table.Sample) == 0 {
		return false
	}
	isFraction := func(row delimited.Row) bool {
		return len(row.Fields) == 2 && delimited.IsNumber(row.Fields[1]) && strings.ContainsAny(row.Fields[1], ".,%") &&
			!isItemCode(row.Fields[1])
	}
	if position := table.FindHeader(isProbabilityHeader); position != delimited.Absent {
		header := table.Sample[position].Fields
		return nameColumn.Find(header) != delimited.Absent ||
			position+1 < len(table.Sample) &&
				delimited.IsNumber(table.Sample[position+1].Field(probabilityColumn.Find(header)))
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
	header, name, probability, err := takeProbabilityHeader(table)
	if err != nil {
		return nil, err
	}
	rows, err := namedRows(table, header, name)
	if err != nil {
		return nil, err
	}
	percent := strings.Contains(header[probability], "%")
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

func takeProbabilityHeader(table *delimited.Reader) (header []string, name, probability int, err error) {
	header = make([]string, max(2, table.Width))
	position := table.FindHeader(isProbabilityHeader)
	if position == delimited.Absent && len(table.Sample) > 0 && table.Options.Header == delimited.HeaderYes {
		position = 0
	}
	if position != delimited.Absent {
		header = table.TakeHeader(position)
	}
	name, probability = nameColumn.Find(header), probabilityColumn.Find(header)
	switch {
	case table.Options.Columns != nil:
		columns, err := table.ChosenColumns(header, 2, "item", "probability")
		if err != nil {
			return nil, 0, 0, err
		}
		name, probability = columns[0], columns[1]
	case len(header) == 2:
		if probability == delimited.Absent {
			probability = 1
		}
		name = 1 - probability
	}
	if min(name, probability) == delimited.Absent || max(name, probability) >= len(header) {
		return nil, 0, 0, table.Errorf(0, "the columns are unclear; start the table with the header item,probability, "+
			"or pass --columns ITEM,PROBABILITY")
	}
	return header, name, probability, nil
}
