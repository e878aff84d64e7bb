package mathml

import (
	"encoding/xml"
	"regexp"
	"strings"
	"testing"
)

var decoration = regexp.MustCompile(` [a-z]+="[^"]*"|</?(mrow|math|mspace)\b[^>]*>|</(mi|mn|mo|mtext)>`)

func TestFormulas(t *testing.T) {
	for tex, want := range map[string]string{
		`x_i^2`:                       `<msubsup><mi>x<mi>i<mn>2</msubsup>`,
		`x^23.5`:                      `<msup><mi>x<mn>2</msup><mn>3.5`,
		`\frac12 - \frac{a}{1{,}000}`: `<mfrac><mn>1<mn>2</mfrac><mo>−<mfrac><mi>a<mn>1,000</mfrac>`,
		`\sum_{v \in V} \rho`:         `<munder><mo>∑<mi>v<mo>∈<mi>V</munder><mi>ρ`,
		`\max_A u_{\min}`:             `<munder><mo>max<mi>A</munder><msub><mi>u<mo>min</msub>`,
		`\mathbb{E R 1}\mathcal S x`:  `<mi>𝔼<mi>ℝ<mn>𝟙<mi>𝒮<mi>x`,
		`a < b \text{ if <b> }`:       "<mi>a<mo>&lt;<mi>b<mtext>\u00a0if\u00a0&lt;b&gt;\u00a0",
		`\sqrt[3]{x}'`:                `<msup><mroot><mi>x<mn>3</mroot><mo>′</msup>`,
		`\left\{ x \right. \not\in`:   "<mo>{<mi>x<mo>∈\u0338",
		`\hat\theta % why`:            `<mover><mi>θ<mo>ˆ</mover>`,
		`\begin{cases} 1 & a \\ 0 \\ \end{cases}`: `<mo>{<mtable><mtr><mtd><mi><mn>1</mtd><mtd><mi><mi>a</mtd></mtr>` +
			`<mtr><mtd><mi><mn>0</mtd></mtr></mtable>`,
	} {
		got, err := Convert(tex, false)
		got = decoration.ReplaceAllString(got, "")
		if err != nil || got != want {
			t.Errorf("%s:\n got %s, %v\nwant %s", tex, got, err, want)
		}
	}
}

func TestWhatCannotBeConvertedIsNamed(t *testing.T) {
	for tex, want := range map[string]string{
		`\xrightarrow{a}`:             `\xrightarrow is not supported`,
		`{x`:                          "} is missing",
		`x}`:                          "} is out of place",
		`\frac{a}`:                    "an argument is missing",
		`\left( x`:                    `\right is missing`,
		`\begin{tikz}\end{tikz}`:      "tikz",
		`\begin{cases} x\end{matrix}`: `\end{cases} is missing`,
		strings.Repeat("{", 1e5):      "nested too deeply",
	} {
		if _, err := Convert(tex, true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %q", tex, err, want)
		}
	}
}

type tree struct {
	XMLName  xml.Name
	Children []tree `xml:",any"`
}

// arity is the number of children that MathML demands.
var arity = map[string]int{"mfrac": 2, "mroot": 2, "msub": 2, "msup": 2, "munder": 2, "mover": 2, "msubsup": 3,
	"munderover": 3}

func (n tree) check(t *testing.T) {
	if want := arity[n.XMLName.Local]; !strings.HasPrefix(n.XMLName.Local, "m") || want > 0 && len(n.Children) != want {
		t.Errorf("%s has %d children", n.XMLName.Local, len(n.Children))
	}
	for _, child := range n.Children {
		child.check(t)
	}
}

func FuzzConvert(f *testing.F) {
	f.Add(`\max_{A}\Big[\frac{x'^2}{\sqrt[3]y}\Big] \text{ a } \begin{aligned}a&=b\\\end{aligned}`)
	f.Add(`x^\big. \operatorname*{a}\limits_1 y_\tag{1} \underbrace{a}_b`)
	f.Fuzz(func(t *testing.T, tex string) {
		converted, err := Convert(tex, true)
		if err != nil || strings.ContainsFunc(tex, func(r rune) bool { return r < ' ' || r >= 0xfffd }) {
			return
		}
		var root tree
		if err := xml.Unmarshal([]byte(converted), &root); err != nil {
			t.Fatalf("%v in %s", err, converted)
		}
		root.check(t)
	})
}
