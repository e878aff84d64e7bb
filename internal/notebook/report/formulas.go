package report

import (
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"

	"github.com/welmax/welmax/internal/notebook/mathml"
)

// formulas holds the TeX of a Markdown text. As in Jupyter it is taken out
// first, or a line of a formula that starts with + would begin a list.
type formulas []string

var (
	// codeOrFormula matches code and escapes too, so that their dollar signs are passed over.
	codeOrFormula = regexp.MustCompile("(?s)```.*?```|~~~.*?~~~|``.*?``|`[^`]*`|" +
		`(\\begin\{(?:align|equation)\*?\}.*?\\end\{(?:align|equation)\*?\})|\\.|` +
		`(\$\$.+?\$\$|\$(?:\\.|[^$\\` + "`" + `])+\$)`)
	placeholder = regexp.MustCompile("\\$\uE000(\\d+)\uE001")
)

// extract replaces each formula by a placeholder.
func (f *formulas) extract(source string) string {
	var out strings.Builder
	for {
		at := codeOrFormula.FindStringSubmatchIndex(source)
		if at == nil {
			return out.String() + source
		}
		match := source[at[0]:at[1]]
		end := at[1]
		switch {
		case at[2] < 0 && at[4] < 0:
			out.WriteString(source[:end])
		case at[4] >= 0 && isMoney(match, source[end:]):
			end = at[0] + 1
			out.WriteString(source[:end])
		default:
			fmt.Fprintf(&out, "%s$\uE000%d\uE001", source[:at[0]], len(*f))
			*f = append(*f, match)
		}
		source = source[end:]
	}
}

// isMoney tells the text between the signs of "$5 or $6" from a formula.
func isMoney(match, after string) bool {
	if strings.HasPrefix(match, "$$") {
		return false
	}
	lopsided := strings.HasPrefix(match, "$ ") != strings.HasSuffix(match, " $")
	return lopsided && !strings.ContainsAny(match, `\^_`) || strings.Contains(match, "\n\n") ||
		after != "" && '0' <= after[0] && after[0] <= '9'
}

// at returns the formula that a placeholder stands for.
func (f *formulas) at(mark string) string {
	if i, err := strconv.Atoi(placeholder.FindStringSubmatch(mark)[1]); err == nil && i < len(*f) {
		return (*f)[i]
	}
	return mark
}

// restore puts the TeX back where no formula can stand, as in an indented block of code.
func (f *formulas) restore(rendered string) string {
	return placeholder.ReplaceAllStringFunc(rendered, func(mark string) string { return html.EscapeString(f.at(mark)) })
}

// Trigger and Parse make formulas one of goldmark's inline parsers.
func (f *formulas) Trigger() []byte { return []byte{'$'} }

func (f *formulas) Parse(_ ast.Node, reader text.Reader, _ parser.Context) ast.Node {
	line, _ := reader.PeekLine()
	at := placeholder.FindIndex(line)
	if at == nil || at[0] != 0 {
		return nil
	}
	reader.Advance(at[1])
	return verbatim(typeset(f.at(string(line[:at[1]]))))
}

// typeset renders a formula with its dollar signs, or leaves it visible as TeX.
func typeset(formula string) string {
	display := strings.HasPrefix(formula, "$$") || !strings.HasPrefix(formula, "$")
	tex := strings.TrimPrefix(strings.TrimPrefix(formula, "$"), "$")
	tex = tex[:max(0, len(tex)-(len(formula)-len(tex)))]
	rendered, err := mathml.Convert(tex, display)
	if err != nil {
		rendered = fmt.Sprintf(`<code class="tex" title="%s">%s</code>`,
			html.EscapeString(err.Error()), html.EscapeString(formula))
	}
	if display {
		return `<span class="formula">` + rendered + "</span>"
	}
	return rendered
}
