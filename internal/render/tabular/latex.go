package tabular

import (
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/welmax/welmax/internal/base/escape"
)

// A row of more characters than maxColumnCharacters may not fit one column of a two-column paper, and
// one of more than maxShrunkCharacters could not be read there, so its table spans both columns.
const maxColumnCharacters, maxShrunkCharacters = 40, 75

// shrinkToFit scales a table down to the line's width where the document has package graphicx.
const shrinkToFit = `\providecommand{\resizebox}[3]{#3}% Without graphicx the table keeps its size.
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%
`

// WriteLaTeX writes a table environment that needs no package. It has the title as its caption, the label, and
// below it the note, which explains the sign ± if the table has one.
func (t *Table) WriteLaTeX(w io.Writer) error {
	columns, hasHeader := t.render()
	width := uniseg.StringWidth(strings.Join(t.aligned(columns, markup{escape: escape.OneLine})[0], "  "))
	environment := "{table}\n"
	if width > maxShrunkCharacters {
		environment = "{table*}\n"
	}
	var out strings.Builder
	out.WriteString(`\begin` + environment + "\\centering\n")
	if t.Title != "" || t.Label != "" { // A label takes its number from the caption.
		out.WriteString(`\caption{` + latexText(t.Title) + "}\n")
	}
	out.WriteString(around(`\label{`, notInLabel.ReplaceAllString(t.Label, "-"), "}\n"))
	out.WriteString("\\smallskip\n")
	if width > maxColumnCharacters {
		out.WriteString(shrinkToFit + t.latexTabular(columns, hasHeader) + "}\n")
	} else {
		out.WriteString(t.latexTabular(columns, hasHeader) + "\n")
	}
	note := t.Note
	if t.hasErrors() && !strings.Contains(note, "±") {
		note = strings.TrimSpace("Mean ± one standard error. " + note)
	}
	out.WriteString(around(`\par\smallskip{\footnotesize `, latexText(note), "\\par}\n") + `\end` + environment)
	_, err := io.WriteString(w, out.String())
	return err
}

func (t *Table) hasErrors() bool {
	return slices.ContainsFunc(t.columns(), func(c column) bool {
		return slices.ContainsFunc(c.cells, func(cell Cell) bool { return cell.StdErr != 0 })
	})
}

func (t *Table) latexTabular(columns []rendered, hasHeader bool) string {
	var out strings.Builder
	out.WriteString(`\begin{tabular}{`)
	for _, column := range columns {
		if column.right {
			out.WriteByte('r')
		} else {
			out.WriteByte('l')
		}
	}
	out.WriteString("}\n\\hline\n")
	lines := t.aligned(columns, markup{latexCell, `\textbf{\boldmath `, "}"})
	if hasHeader {
		out.WriteString(strings.Join(lines[0], " & ") + " \\\\\n\\hline\n")
	}
	for _, line := range lines[1:] {
		out.WriteString(strings.Join(line, " & ") + " \\\\\n")
	}
	return out.String() + "\\hline\n\\end{tabular}"
}

// notInLabel matches the characters that some document class or package cannot have in a label.
var notInLabel = regexp.MustCompile(`[^A-Za-z0-9:./_-]`)

// IsLabel reports whether LaTeX can take text as a label.
func IsLabel(text string) bool { return !notInLabel.MatchString(text) }

// labelledAfter gives a table that has a caption but no label the name of its file as one.
func (t *Table) labelledAfter(path string) *Table {
	labelled := *t
	if t.Label == "" && t.Title != "" {
		labelled.Label = "tab:" + strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	return &labelled
}

var negativeNumber = regexp.MustCompile(`^-\d`)

// latexCell also sets a negative number with a minus sign, where TeX would set a hyphen.
func latexCell(text string) string {
	if negativeNumber.MatchString(text) {
		text = "−" + text[1:]
	}
	return latexText(text)
}

func latexText(text string) string { return latexEscapes.Replace(escape.OneLine(text)) }

// A row that starts with [ or * would be read as an argument of the \\ before it.
var latexEscapes = strings.NewReplacer(append(mathEscapes(),
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "--", "-{}-{}", "`", `\textasciigrave{}`, "−", "$-$")...)

// mathEscapes pairs the symbols that pdfLaTeX cannot read as text with their commands.
func mathEscapes() (pairs []string) {
	const symbols = `±pm ℓell ≥geq ≤leq ≈approx ≠neq ∞infty √surd αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta
		θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega
		ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega`
	for entry := range strings.FieldsSeq(symbols) {
		letters := []rune(entry)
		pairs = append(pairs, string(letters[0]), `$\`+string(letters[1:])+"$")
	}
	return pairs
}
