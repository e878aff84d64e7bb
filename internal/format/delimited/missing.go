package delimited

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

// onlyBlanks as Options.Missing is None that also confirms the skipping of blanks.
const onlyBlanks = "blank"

// NotData is the reason for skipping a rule, a footer or a row of totals.
var NotData = textfile.Reason{
	Rows: "are not data, such as totals and footers,",
	Cure: "remove them, or pass --separator, --format or --exact-names if they are data",
}

// Lacking returns the reason for skipping rows that lack something, such as "an item".
func Lacking(what string) textfile.Reason {
	return textfile.Reason{
		Rows: "lack " + what + " (a blank, or a word such as NA)",
		Cure: "check --columns, and pass --missing none if such a word is a name, " +
			"or confirm with --missing NA or --missing blank",
		Missing: true,
	}
}

// ConfirmsMissing reports whether the user has said what stands for a missing value.
func (o Options) ConfirmsMissing() bool { return o.Missing != "" && o.Missing != None }

func missingWords(option string) (words []string) {
	if option == None || option == onlyBlanks {
		return nil
	}
	for word := range strings.SplitSeq(option, ",") {
		words = append(words, strings.TrimSpace(word))
	}
	return words
}

// IsMissing reports whether a field is blank or stands for no value. R puts
// names in quotes and NA in none, so by default quotes make a name of it.
func (p *Preview) IsMissing(row Row, column int) bool {
	return p.isMissingWord(row.Field(column)) && (p.Options.Missing != "" || !slices.Contains(row.literal, column))
}

func (p *Preview) isMissingWord(field string) bool {
	if p.Options.Missing == "" {
		return field == "" || textfile.IsMissing(field)
	}
	return field == "" || slices.Contains(p.missing, field)
}

var totalWord = regexp.MustCompile(`(?i)^((grand |sub-?)?totals?|sum|summe|gesamt):?$`)

// IsTotal reports whether a name heads a row or a column of totals.
func IsTotal(name string) bool {
	const minLength, maxLength = len("sum"), len("grand totals:")
	// The first tests spare nearly every name the pattern.
	return len(name) >= minLength && len(name) <= maxLength && strings.IndexByte("tTsSgG", name[0]) >= 0 &&
		name[len(name)-1] > '9' && totalWord.MatchString(name)
}

// Doubtable leaves out names such as NA, which are in no doubt once the user has said what stands for a missing value.
func (o Options) Doubtable(names []string) []string {
	if o.Missing == "" {
		return names
	}
	return slices.DeleteFunc(slices.Clone(names), textfile.IsMissing)
}

// IsMissingNumber is IsMissing for a field that cannot be a name.
func (p *Preview) IsMissingNumber(field string) bool {
	return p.isMissingWord(field) || textfile.IsMissing(field)
}

// SkipValue counts a row that is kept without some word such as NA, for Finish to report.
func (t *Reader) SkipValue(line int) {
	t.gappyRows++
	t.firstGappyLine = cmp.Or(t.firstGappyLine, line)
}

func (t *Reader) reportSkippedValues() {
	const text = "words such as NA were taken for missing values and left out of their rows (%d, the first on line %d)"
	if t.gappyRows > 0 && t.Options.ConfirmsMissing() {
		t.Notef(text, t.gappyRows, t.firstGappyLine)
	} else if t.gappyRows > 0 {
		t.Warnf(text+"; pass --missing none if such a word is a name, or confirm with --missing NA",
			t.gappyRows, t.firstGappyLine)
	}
}
