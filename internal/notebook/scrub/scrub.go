// Package scrub replaces paths in a text by names, so that the text says
// nothing of the machine that made it and is the same on every machine.
package scrub

import (
	"encoding/base64"
	"encoding/json"
	"html"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Paths is a set of replacements. Its zero value changes nothing.
type Paths struct{ rules []rule }

type rule struct {
	path, name string
	pattern    *regexp.Regexp
}

// A path counts unless it is part of a longer name, or of a closing tag such as </code>.
const (
	before = `(^|[^\w./+<-]|\\[nt])`
	after  = `($|[^\w+-])`
)

// Hide replaces a file or folder by name. The first name of a path holds. A root is never hidden.
func (p *Paths) Hide(path, name string) { p.add(path, name, after) }

// HideAbove replaces a folder and the separator after it by prefix, in the paths of what it holds.
func (p *Paths) HideAbove(folder, prefix string) {
	if filepath.Dir(folder) != folder {
		p.add(folder+string(filepath.Separator), prefix, `([^\s"'<\\])`)
	}
}

func (p *Paths) add(path, name, end string) {
	if path == "" || filepath.Dir(path) == path {
		return
	}
	for _, spell := range spellings {
		spelled := spell(path)
		if !slices.ContainsFunc(p.rules, func(r rule) bool { return r.path == spelled }) {
			p.rules = append(p.rules, rule{spelled, spell(name), regexp.MustCompile(before + regexp.QuoteMeta(spelled) + end)})
		}
	}
	// One folder may lie within another.
	slices.SortStableFunc(p.rules, func(a, b rule) int { return len(b.path) - len(a.path) })
}

// spellings are the forms of a path in plain text, stack traces, HTML and JSON.
var spellings = []func(string) string{
	func(path string) string { return path },
	filepath.ToSlash,
	html.EscapeString,
	func(path string) string {
		quoted, _ := json.Marshal(path) // A string always encodes.
		return strings.ReplaceAll(string(quoted[1:len(quoted)-1]), "'", `\u0027`)
	},
}

// Text returns text without the hidden paths.
func (p *Paths) Text(text string) string {
	for _, r := range p.rules {
		// Two mentions may share the character between them, and then take two passes.
		for pass := 0; pass < 2 && strings.Contains(text, r.path); pass++ {
			text = r.pattern.ReplaceAllString(text, "${1}"+strings.ReplaceAll(r.name, "$", "$$")+"${2}")
		}
	}
	return text
}

var embeddedSVG = regexp.MustCompile(`data:image/svg\+xml;base64,[A-Za-z0-9+/=]+`)

// HTML is Text that also reaches the labels within embedded SVG images.
func (p *Paths) HTML(page string) string {
	return embeddedSVG.ReplaceAllStringFunc(p.Text(page), func(address string) string {
		kind, encoded, _ := strings.Cut(address, ",")
		image, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil {
			return address
		}
		return kind + "," + base64.StdEncoding.EncodeToString([]byte(p.Text(string(image))))
	})
}

// Mentions reports whether text holds the whole of path, rather than a longer path that starts with it.
func Mentions(text, path string) bool {
	const end = `[/\\]?($|[^\w+./\\-])`
	return strings.Contains(text, path) && regexp.MustCompile(before+regexp.QuoteMeta(path)+end).MatchString(text)
}
