package textfile

import (
	"hash/maphash"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// missing are the ways in which programs write a value that they lack.
var missing = regexp.MustCompile(`^(NA|N/A|n/a|NaN|nan|NULL|null|None|\\N|#N/A|#[A-Z/0]+[!?])$`)

// IsMissing reports whether a field stands for no value.
func IsMissing(field string) bool { return len(field) <= 8 && missing.MatchString(field) }

// oddNames tend to come of a damaged file, or of one read in the wrong way.
var oddNames = []struct {
	// signs holds characters of which a match needs one, which spares most names the pattern.
	signs   string
	pattern *regexp.Regexp
	doubt   string
}{
	{".,+-/", regexp.MustCompile(`^(\d+[.,]\d+|\d+([.,]\d+)?[eE]\+\d+|\d{4}-\d\d-\d\d([ T].*)?|\d\d?/\d\d?/\d{4})$`),
		"looks like a value, or a name that a spreadsheet rewrote; export names as text, or pass --columns"},
	{"\n\t", regexp.MustCompile(``), "holds a line break or a tab; look for a stray quote, or pass --separator"},
	{`(["“`, regexp.MustCompile(`^(\([^)]*|\[[^\]]*|"[^"]*|“[^”]*)$`), "opens a bracket or a quote; remove such signs from the file if they are not part of the names"},
	{"Nn#", missing, "may stand for a missing name; if so, remove it"},
}

// DoubtNames warns once of each kind of odd name, and of two names that differ
// only in spelling. It stops early if the reading is cancelled.
func (f *File) DoubtNames(kind string, names []string) {
	warned, twins := make([]bool, len(oddNames)), false
	seed, spellings := maphash.MakeSeed(), make(map[uint64]int, len(names))
	for at, name := range names {
		if at%4096 == 0 && f.raw.ctx.Err() != nil {
			return
		}
		for i, odd := range oddNames {
			if !warned[i] && strings.ContainsAny(name, odd.signs) && odd.pattern.MatchString(name) {
				warned[i] = true
				f.Warnf("the %s %.40q was kept as it is, but %s", kind, name, odd.doubt)
			}
		}
		key := maphash.String(seed, fold(name))
		if other, seen := spellings[key]; seen && !twins && fold(names[other]) == fold(name) {
			twins = true
			f.Warnf("%+.40q and %+.40q were kept as different %ss; if they are one, spell it one way", names[other], name, kind)
		}
		spellings[key] = at
	}
}

// fold removes differences of case, spacing, Unicode form and a final full stop.
func fold(name string) string {
	name = strings.ToLower(norm.NFKC.String(name))
	if strings.Contains(name, " ") {
		name = strings.Join(strings.Fields(name), " ")
	}
	return strings.TrimSuffix(name, ".")
}
