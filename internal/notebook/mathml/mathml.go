// Package mathml converts the TeX of ordinary formulas to MathML, which
// browsers lay out with no script and no download.
package mathml

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// maxDepth bounds the nesting of groups, far above any real formula.
const maxDepth = 200

// Convert returns a math element, set on a line of its own if display is true.
// Its error names the first thing that is malformed or not supported.
func Convert(tex string, display bool) (string, error) {
	p := parser{rest: tex}
	content := p.row("")
	if p.err != nil {
		return "", p.err
	}
	mode := "inline"
	if display {
		mode = "block"
	}
	alt := html.EscapeString(strings.TrimSpace(tex))
	return fmt.Sprintf(`<math display="%s" alttext="%s">%s</math>`, mode, alt, content), nil
}

type parser struct {
	rest string
	// font is the command, such as \mathbb, that governs letters here.
	font  string
	depth int
	// err is the first error. After it the input appears to have ended.
	err error
}

// node is an element with what its neighbours need to know.
type node struct {
	markup string
	// limits puts scripts below and above.
	limits bool
	// function is an upright name such as max, set off by thin spaces.
	function bool
	operator bool
}

var token = regexp.MustCompile(`^(?:\s|%.*)*(\\[a-zA-Z]+|\\(?s:.)|\S|$)`)

func (p *parser) peek() string { return token.FindStringSubmatch(p.rest)[1] }

func (p *parser) next() string {
	match := token.FindStringSubmatch(p.rest)
	p.rest = p.rest[len(match[0]):]
	return match[1]
}

func (p *parser) accept(want string) bool {
	if p.peek() != want {
		return false
	}
	p.next()
	return true
}

func (p *parser) fail(format string, arguments ...any) node {
	if p.err == nil {
		p.err = fmt.Errorf(format, arguments...)
	}
	p.rest = ""
	return node{}
}

// row reads up to one of the tokens in ends, which it leaves unread.
func (p *parser) row(ends ...string) string {
	var nodes []node
	for !slices.Contains(ends, p.peek()) && p.err == nil {
		if p.peek() == "" {
			p.fail("%s is missing", ends[0])
		} else if style, found := styles[p.peek()]; found {
			p.next()
			nodes = append(nodes, node{markup: element("mstyle "+style, p.row(ends...))})
		} else {
			nodes = append(nodes, p.scripted(len(nodes) == 0 || nodes[len(nodes)-1].operator))
		}
	}
	var content strings.Builder
	for i, n := range nodes {
		if i > 0 && (n.function && !nodes[i-1].operator || nodes[i-1].function && !n.operator) {
			content.WriteString(space(`\,`))
		}
		content.WriteString(n.markup)
	}
	return element("mrow", content.String())
}

// scripted reads an atom with its subscript, superscript and primes. A sign that leads has no space around it.
func (p *parser) scripted(leads bool) node {
	base := node{markup: "<mrow></mrow>"}
	switch next := p.peek(); {
	case leads && next == "-":
		p.next()
		base = node{markup: `<mo form="prefix">−</mo>`, operator: true}
	case next != "_" && next != "^":
		base = p.atom(true)
	}
	var below, above, primes string
	for {
		switch {
		case p.accept(`\limits`):
			base.limits = true
			base.markup = strings.Replace(base.markup, `movablelimits="true"`, `movablelimits="false"`, 1)
		case p.accept(`\nolimits`):
			base.limits = false
		case p.accept("'"):
			primes += "′"
		case below == "" && p.accept("_"):
			below = p.argument()
		case above == "" && p.accept("^"):
			above = p.argument()
		default:
			if primes != "" {
				// A font's ordinary prime is already small and raised; ssty picks the one for superscripts.
				raised := element(`mo lspace="0" rspace="0" style="font-feature-settings:'ssty'"`, primes)
				above = element("mrow", raised+above)
			}
			return base.with(below, above)
		}
	}
}

func (n node) with(below, above string) node {
	tags := [3]string{"msub", "msup", "msubsup"}
	if n.limits {
		tags = [3]string{"munder", "mover", "munderover"}
	}
	switch {
	case below != "" && above != "":
		n.markup = element(tags[2], n.markup+below+above)
	case above != "":
		n.markup = element(tags[1], n.markup+above)
	case below != "":
		n.markup = element(tags[0], n.markup+below)
	}
	return n
}

func (p *parser) argument() string { return p.atom(false).markup }

var digits = regexp.MustCompile(`^\d*(?:(?:\.|\{,\})\d+)*`)

// atom reads one symbol, group or command. As in TeX, an argument takes a single digit and not a whole number.
func (p *parser) atom(wholeNumber bool) node {
	p.depth++
	if p.depth > maxDepth {
		return p.fail("the formula is nested too deeply")
	}
	defer func() { p.depth-- }()
	switch t := p.next(); {
	case t == "":
		return p.fail("an argument is missing")
	case t == "{":
		defer p.accept("}")
		return node{markup: p.row("}")}
	case strings.Contains("}&#^_$", t):
		return p.fail("%s is out of place", t)
	case t[0] == '\\' || t == "~":
		return p.command(t)
	case '0' <= t[0] && t[0] <= '9':
		if more := digits.FindString(p.rest); wholeNumber {
			t += strings.ReplaceAll(more, "{,}", ",")
			p.rest = p.rest[len(more):]
		}
		return node{markup: element("mn", styled(p.font, t))}
	case unicode.IsLetter([]rune(t)[0]):
		return p.letter(t)
	default:
		return operator(strings.NewReplacer("-", "−", "*", "∗").Replace(t))
	}
}

func (p *parser) letter(t string) node {
	if p.font == `\mathrm` || p.font == "" && unicode.Is(unicode.Greek, []rune(t)[0]) && strings.ToUpper(t) == t {
		return node{markup: element(`mi mathvariant="normal"`, t)}
	}
	return node{markup: element("mi", styled(p.font, t))}
}

// operator keeps brackets at their size, as TeX does without \left.
func operator(symbol string) node {
	escaped := html.EscapeString(symbol)
	switch {
	case strings.Contains("|‖/.!", symbol):
		return node{markup: element(`mo stretchy="false" lspace="0" rspace="0"`, escaped)}
	case strings.Contains(")]}⟩⌋⌉", symbol):
		return node{markup: element(`mo stretchy="false"`, escaped)}
	}
	return node{markup: element(`mo stretchy="false"`, escaped), operator: true}
}

// element wraps content. Attributes may follow the tag's name.
func element(tag, content string) string {
	name, _, _ := strings.Cut(tag, " ")
	return "<" + tag + ">" + content + "</" + name + ">"
}
