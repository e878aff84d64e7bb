package textfile

import (
	"hash/maphash"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// IsMissing reports whether a field is one of the ways in which programs write
// a value that they lack.
func IsMissing(field string) bool {
	switch field {
	case "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN", "-nan", "NaT", "NULL", "null", "(null)", "None", "NONE", `\N`,
		"(blank)", "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!":
		return true
	}
	return false
}

const confirmNames = ", or --exact-names if it is right"

// oddNames tend to come of a damaged file, or of one read in the wrong way.
var oddNames = []struct {
	// signs holds characters of which a match needs one, which spares most names the pattern.
	signs   string
	pattern *regexp.Regexp
	doubt   string
}{
	{
		".,+-/:", regexp.MustCompile(`^(-?\d+[.,]\d+|\d+([.,]\d+)?[eE][-+]\d+|\d{4}-\d\d-\d\d([ T].*)?|` +
			`\d\d?/\d\d?/\d{4}( .*)?|\d+(:\d+){1,2})$`),
		"looks like a value, or a name that a spreadsheet rewrote; export names as text, or pass --columns",
	},
	{"\n\t", regexp.MustCompile(``), "holds a line break or a tab; look for a stray quote, or pass --separator"},
	{
		`([{"“`, regexp.MustCompile(`^(\([^)]*|\[[^\]]*|\{[^}]*|"[^"]*|“[^”]*)$`),
		"opens a bracket or a quote; remove such signs if they are not part of the names, or pass --separator",
	},
	{
		`)]}"`, regexp.MustCompile(`^[^(]*\)$|^[^\[]*\]$|^[^{]*\}$|^[^"]*[^"\d]"$`),
		"closes a bracket or a quote that it does not open; pass --separator",
	},
	{
		"[{(", regexp.MustCompile(`^(\[.*\]|\{.*\}|c?\(['"].*\))$|\{['"]`),
		"looks like a list or a dictionary; pass --split list or --separator",
	},
	{`'"`, regexp.MustCompile(`^[bu]?'.*'$|^\\?".*"$`), "is in quotes of its own; remove them, or pass --separator"},
	{
		"x×", regexp.MustCompile(`^\d{1,3} ?[x×] \pL|\pL × ?\d{1,3}$`),
		"seems to hold a quantity; give that a column of its own",
	},
	{":", regexp.MustCompile(`\S\s+\w+://`), "holds a space before a URL; pass --separator space"},
	{
		"Nn#Uu?-.", regexp.MustCompile(`(?i)^(none|null|n/a|#n/a|unknown|undefined|[-?.]|-1|-99+)$|^(NA|NaN|nan)$`),
		"may stand for a missing name; pass --missing with that word",
	},
}

// DoubtNames warns once of each kind of odd name, and of two names that differ
// only in spelling. It stops early if the reading is cancelled.
func (f *File) DoubtNames(kind string, names []string) {
	const namesBetweenChecks = 4096
	warned := make([]bool, len(oddNames))
	twins := false
	seed := maphash.MakeSeed()
	spellings := make(map[uint64]int, len(names))
	for at, name := range names {
		if at%namesBetweenChecks == 0 && f.raw.ctx.Err() != nil {
			return
		}
		for i, odd := range oddNames {
			if !warned[i] && strings.ContainsAny(name, odd.signs) && odd.pattern.MatchString(name) {
				warned[i] = true
				f.Warnf("the %s %.40q was kept as it is, but %s%s", kind, name, odd.doubt, confirmNames)
			}
		}
		key := maphash.String(seed, Fold(name))
		if other, seen := spellings[key]; seen && !twins && Fold(names[other]) == Fold(name) {
			twins = true
			f.Warnf("%+.40q and %+.40q were kept as different %ss; if they are one, spell it one way",
				names[other], name, kind)
		}
		spellings[key] = at
	}
	f.doubtJoinedNames(kind, names, func(name string) bool {
		_, known := spellings[maphash.String(seed, Fold(strings.TrimSpace(name)))]
		return known
	})
}

// Fold removes differences of case, spacing, Unicode form and a final full stop.
func Fold(name string) string {
	name = strings.ToLower(norm.NFKC.String(name))
	if strings.Contains(name, " ") {
		name = strings.Join(strings.Fields(name), " ")
	}
	return strings.TrimSuffix(name, ".")
}
