package mathml

import (
	"html"
	"strings"
)

func (p *parser) command(name string) node {
	switch {
	case letters[name] != "":
		return p.letter(letters[name])
	case ordinary[name] != "":
		return node{markup: element(`mi mathvariant="normal"`, html.EscapeString(ordinary[name]))}
	case operators[name] != "":
		return operator(operators[name])
	case largeOperators[name] != "":
		markup := element(`mo movablelimits="true"`, largeOperators[name])
		return node{markup: markup, limits: name != `\int`, operator: true}
	case spaces[name] != "":
		return node{markup: space(name)}
	case functions[name] != "":
		return function(name[1:], functions[name] == "limits")
	case accents[name] != "":
		return node{markup: element(`mover accent="true"`, p.argument()+element(`mo stretchy="false"`, accents[name]))}
	case sizes[strings.TrimRight(name, "lrm")] != "":
		size := sizes[strings.TrimRight(name, "lrm")]
		return node{markup: p.delimiter(` symmetric="true" minsize="` + size + `" maxsize="` + size + `"`)}
	case fonts[name] != nil:
		outer := p.font
		p.font = name
		defer func() { p.font = outer }()
		return node{markup: p.argument()}
	}
	return p.construct(name)
}

// construct reads the commands that have a structure of their own.
func (p *parser) construct(name string) node {
	var markup string
	switch name {
	case `\frac`:
		markup = element("mfrac", p.argument()+p.argument())
	case `\dfrac`, `\tfrac`:
		style := map[string]string{`\dfrac`: `\displaystyle`, `\tfrac`: `\textstyle`}[name]
		markup = element("mstyle "+styles[style], p.construct(`\frac`).markup)
	case `\binom`:
		markup = element("mrow", "<mo>(</mo>"+element(`mfrac linethickness="0"`, p.argument()+p.argument())+"<mo>)</mo>")
	case `\sqrt`:
		if !p.accept("[") {
			return node{markup: element("msqrt", p.argument())}
		}
		index := p.row("]")
		p.next()
		markup = element("mroot", p.argument()+index)
	case `\text`, `\textrm`, `\mbox`, `\textit`, `\textbf`, `\texttt`:
		markup = element("mtext"+textStyles[name], p.text())
	case `\operatorname`:
		limits := p.accept("*")
		return function(p.text(), limits)
	case `\left`:
		markup = p.delimiter("") + p.row(`\right`)
		p.next()
		markup = element("mrow", markup+p.delimiter(""))
	case `\middle`:
		markup = p.delimiter("")
	case `\overline`:
		markup = element(`mrow style="border-top:.06em solid;padding-top:.1em"`, p.argument())
	case `\underline`:
		markup = element(`mrow style="border-bottom:.06em solid;padding-bottom:.1em"`, p.argument())
	case `\underbrace`:
		return node{markup: element("munder", p.argument()+"<mo>⏟</mo>"), limits: true}
	case `\overbrace`:
		return node{markup: element("mover", p.argument()+"<mo>⏞</mo>"), limits: true}
	case `\overset`, `\stackrel`:
		above := p.argument()
		markup = element("mover", p.argument()+above)
	case `\underset`:
		below := p.argument()
		markup = element("munder", p.argument()+below)
	case `\not`:
		negated := p.argument()
		if !strings.HasSuffix(negated, "</mo>") {
			return p.fail(`\not needs a relation after it`)
		}
		return node{markup: strings.TrimSuffix(negated, "</mo>") + "\u0338</mo>", operator: true}
	case `\tag`:
		markup = element("mrow", space(`\qquad`)+element("mtext", "("+p.text()+")"))
	case `\begin`:
		markup = p.environment(p.text())
	default:
		return p.fail("%s is not supported", name)
	}
	return node{markup: markup}
}

func function(name string, limits bool) node {
	if limits {
		return node{markup: element(`mo movablelimits="true" lspace="0" rspace="0"`, name), limits: true, function: true}
	}
	return node{markup: element(`mi mathvariant="normal"`, name), function: true}
}

func space(name string) string { return element(`mspace width="`+spaces[name]+`"`, "") }

// delimiter reads the bracket after \left and its kin.
func (p *parser) delimiter(attributes string) string {
	symbol := p.next()
	if operators[symbol] != "" {
		symbol = operators[symbol]
	}
	if symbol == "." {
		return element("mrow", "")
	}
	if symbol == "" || !strings.Contains("()[]{}|‖∣⟨⟩⌊⌋⌈⌉/", symbol) {
		return p.fail("%q is no bracket", symbol).markup
	}
	return element(`mo stretchy="true"`+attributes, symbol)
}

var textEscapes = strings.NewReplacer(
	`\_`, "_", `\%`, "%", `\&`, "&", `\#`, "#",
	`\,`, "\u2009", `\ `, "\u00a0", "~", "\u00a0", " ", "\u00a0", "\n", "\u00a0")

// text reads words in braces. Its spaces do not break, since browsers drop plain ones at either end.
func (p *parser) text() string {
	if !p.accept("{") {
		return p.fail("{ is missing").markup
	}
	words, rest, closed := strings.Cut(p.rest, "}")
	words = textEscapes.Replace(words)
	if !closed || strings.ContainsAny(words, `\{$`) {
		return p.fail("text in a formula must be plain words in braces").markup
	}
	p.rest = rest
	return html.EscapeString(words)
}

// environment reads a table of formulas up to its \end.
func (p *parser) environment(name string) string {
	layout, found := environments[strings.TrimSuffix(name, "*")]
	if !found {
		return p.fail("the environment %s is not supported", name).markup
	}
	var rows, cells string
	for column := 0; p.err == nil; column++ {
		// An empty element before a leading = gives it the spacing of a relation.
		cell := strings.Replace(p.row(`\end`, "&", `\\`), "<mrow>", "<mrow><mi></mi>", 1)
		cells += element("mtd"+layout.columns[column%len(layout.columns)], cell)
		end := p.next()
		if end == "&" {
			continue
		}
		rows += element("mtr", cells)
		cells = ""
		column = -1
		if end == `\end` || p.accept(`\end`) {
			break
		}
	}
	if p.text() != name {
		p.fail(`\end{%s} is missing`, name)
	}
	return element("mrow", layout.open+element("mtable"+layout.table, rows)+layout.close)
}
