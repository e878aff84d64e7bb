package textfile

import (
	"slices"
	"strings"
)

const (
	// maxWeighedNames is enough names to show whether a sign joins them.
	maxWeighedNames = 10_000
	// A sign that is common within names counts once it seems to join one name in namesPerJoined.
	namesPerJoined = 5
)

// doubtJoinedNames warns of a name that may be several.
func (f *File) doubtJoinedNames(kind string, names []string, known func(string) bool) {
	name, sign := holdingSeparator(names, known)
	weighed := names[:min(len(names), maxWeighedNames)]
	for _, joiner := range []string{",", "+", "/", "&", " "} {
		if name == "" {
			sign = joiner
			name = madeOfNames(weighed, sign, known)
		}
	}
	if name != "" {
		f.Warnf("the %s %.40q was kept as it is, but holds %q and could be several; "+
			"pass --split '%s' or --separator%s", kind, name, sign, sign, confirmNames)
	}
}

// holdingSeparator returns a name that holds a separator, and that sign. A comma
// before a space is common in one name, so it counts only between known names.
func holdingSeparator(names []string, known func(string) bool) (name, sign string) {
	for _, name := range names {
		at := strings.IndexAny(name, ";|,")
		if at < 0 || name[0] == '(' || strings.Count(name, "://") == 1 {
			continue
		}
		sign := name[at : at+1]
		next, _, _ := strings.Cut(name[at+1:], sign)
		inPhrase := sign == "," && next != "" && (next[0] == ' ' || next[0]-'0' <= 9 && name[0]-'0' > 9)
		if !inPhrase || known(name[:at]) && known(next) {
			return name, sign
		}
	}
	return "", ""
}

// madeOfNames returns one of many names that a sign parts into names, or "". A
// part is a name if it occurs alone, or both first and later in others, as the
// parts of "Lee, Ann" do not.
func madeOfNames(names []string, sign string, known func(string) bool) (example string) {
	partsOf := func(name string) []string {
		parts := strings.Split(name, sign)
		for at, part := range parts {
			parts[at] = strings.TrimSpace(part)
		}
		return slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	}
	holding := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return !strings.Contains(name, sign) || name[0] == '(' || strings.Contains(name, "://") || len(partsOf(name)) < 2
	})
	first, later := map[string]bool{}, map[string]bool{}
	for _, name := range holding {
		parts := partsOf(name)
		first[parts[0]] = true
		for _, part := range parts[1:] {
			later[part] = sign != " " // Given names and surnames do swap places.
		}
	}
	joined := 0
	for _, name := range holding {
		parts := partsOf(name)
		size := len(parts)
		parts = slices.DeleteFunc(parts, func(part string) bool { return known(part) || first[part] && later[part] })
		if 2*len(parts) <= size {
			joined++
			example = name
		}
	}
	if namesPerJoined*joined < len(names) {
		return ""
	}
	return example
}
