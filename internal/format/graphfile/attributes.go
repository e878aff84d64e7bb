package graphfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

// mostAttributes bounds the names of edge attributes that are told apart.
const mostAttributes = 64

// dictionary matches one key and value of a Python dictionary.
var dictionary = regexp.MustCompile(`["']([^"']*)["']\s*:\s*(?:np\.\w+\()?["']?([^,"')}]*)`)

// pickAttribute finds the key of the value in NetworkX dictionaries.
func (e *edgeList) pickAttribute() {
	var keys []string
	for _, row := range e.table.Sample {
		for _, entry := range dictionary.FindAllStringSubmatch(row.Attributes, mostAttributes) {
			if !slices.Contains(keys, entry[1]) && len(keys) < mostAttributes {
				keys = append(keys, entry[1])
			}
		}
	}
	if e.attribute = e.pickValueName(keys); e.attribute == "" && e.table.Sample[0].Attributes != "" {
		e.attribute = "weight" // Later rows may have one.
	}
}

// pickValueName chooses among the names of the arcs' attributes.
func (n *network) pickValueName(names []string) (chosen string) {
	if at := valueNames.Find(names); at != delimited.Absent {
		chosen, names = names[at], slices.Delete(slices.Clone(names), at, at+1)
		n.callValues(chosen)
		n.file.Notef("the arcs' values are their attribute %.40q", chosen)
	}
	if len(names) > 0 {
		n.file.Notef("other attributes of the arcs were ignored: %.200s", strings.Join(names, ", "))
	}
	return chosen
}

func attribute(attributes, key string) string {
	for _, entry := range dictionary.FindAllStringSubmatch(attributes, -1) {
		if entry[1] == key {
			return strings.TrimSpace(entry[2])
		}
	}
	return ""
}
