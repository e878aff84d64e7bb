package delimited

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Absent is the position of a column that a table lacks.
const Absent = -1

// columnTypes may follow a column's name and a colon, as RecBole and Neo4j write them.
var columnTypes = strings.Fields("token token_seq float float_seq int long double string")

// Key reduces a column's name to its letters and digits in lower case, less any
// type or remark in brackets, so that "Node_ID" matches "node id".
func Key(name string) string {
	if at := strings.IndexAny(name, "(["); at > 0 {
		name = name[:at]
	}
	if bare, kind, _ := strings.Cut(name, ":"); slices.Contains(columnTypes, kind) {
		name = bare
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Names lists the keys that a column may have, the most telling first. Each may
// be followed by a word such as "id" or "name".
type Names []string

// NamesOf splits a list of keys at its spaces.
func NamesOf(keys string) Names { return strings.Fields(keys) }

var suffixes = []string{"", "name", "id", "s", "no", "nr", "number", "code", "node", "nodeid", "user", "userid", "label"}

// Find returns the column of a header that has the most telling of the names, or Absent.
func (n Names) Find(header []string) int {
	best, bestRank := Absent, 0
	for column, name := range header {
		if rank := n.rank(Key(name)); rank != Absent && (best == Absent || rank < bestRank) {
			best, bestRank = column, rank
		}
	}
	return best
}

func (n Names) rank(key string) int {
	for at, name := range n {
		if suffix, found := strings.CutPrefix(key, name); found && slices.Contains(suffixes, suffix) {
			return at*len(suffixes) + slices.Index(suffixes, suffix)
		}
	}
	return Absent
}

// Has reports whether a column's name is one of the names.
func (n Names) Has(name string) bool { return n.rank(Key(name)) != Absent }

// In reports whether a header has one of the names.
func (n Names) In(header []string) bool { return slices.ContainsFunc(header, n.Has) }

var indexName = regexp.MustCompile(`^(|unnamed\d+|index|level0|indexlevel\d)$`)

// IsIndex reports whether a column's name is one that pandas gives to its index.
func IsIndex(name string) bool { return indexName.MatchString(Key(name)) }

var truths = map[string]bool{
	"1": true, "true": true, "t": true, "yes": true, "y": true, "x": true,
	"0": false, "false": false, "f": false, "no": false, "n": false,
	// Spreadsheets write truth values in their user's language.
	"wahr": true, "ja": true, "vrai": true, "oui": true, "verdadero": true, "verdadeiro": true, "vero": true, "sí": true,
	"falsch": false, "nein": false, "faux": false, "non": false, "falso": false,
}

// IsTruth reports whether a field says yes or no.
func IsTruth(field string) bool {
	_, isTruth := Truth(field)
	return isTruth
}

// Truth reads a field that says yes or no.
func Truth(field string) (yes, isTruth bool) {
	if field == "" || field[0] >= '2' && field[0] <= '9' {
		return false, false // This spares most fields the look-up.
	}
	// Three zeros could make 1 a thousand.
	if len(field) > 2 && (field[1] == '.' || field[1] == ',') && field[0] <= '1' && strings.Trim(field[2:], "0") == "" && field[2:] != "000" {
		field = field[:1]
	}
	yes, isTruth = truths[strings.ToLower(field)]
	return yes, isTruth
}
