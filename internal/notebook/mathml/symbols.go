package mathml

import "strings"

// table reads pairs of a command's name and its value.
func table(pairs string) map[string]string {
	words := strings.Fields(pairs)
	values := map[string]string{}
	for i := 0; i < len(words); i += 2 {
		values[`\`+words[i]] = words[i+1]
	}
	return values
}

var letters = table(`alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ
	iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ varrho ϱ sigma σ tau τ upsilon υ phi ϕ varphi φ chi χ
	psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω ell ℓ`)

var ordinary = table(`infty ∞ emptyset ∅ varnothing ∅ partial ∂ nabla ∇ top ⊤ bot ⊥ prime ′ forall ∀ exists ∃
	neg ¬ dots … ldots … cdots ⋯ vdots ⋮ ddots ⋱ dagger † square □ % % $ $ # # & & _ _`)

var operators = table(`le ≤ leq ≤ ge ≥ geq ≥ leqslant ⩽ geqslant ⩾ ne ≠ neq ≠ lt < gt > ll ≪ gg ≫ approx ≈ sim ∼ simeq ≃
	equiv ≡ propto ∝ coloneqq ≔ prec ≺ succ ≻ preceq ⪯ succeq ⪰ in ∈ notin ∉ ni ∋ subset ⊂ subseteq ⊆ subsetneq ⊊
	supset ⊃ supseteq ⊇ cup ∪ cap ∩ setminus ∖ times × cdot ⋅ div ÷ pm ± mp ∓ ast ∗ star ⋆ circ ∘ oplus ⊕ otimes ⊗
	land ∧ wedge ∧ lor ∨ vee ∨ perp ⟂ mid ∣ colon : to → rightarrow → leftarrow ← gets ← leftrightarrow ↔ mapsto ↦
	longrightarrow ⟶ rightsquigarrow ⇝ leadsto ⇝ uparrow ↑ downarrow ↓ Rightarrow ⇒ Leftarrow ⇐ Leftrightarrow ⇔
	implies ⟹ iff ⟺ bmod mod { { } } lbrace { rbrace } langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ rceil ⌉
	vert | lvert | rvert | | ‖ Vert ‖ lVert ‖ rVert ‖`)

var largeOperators = table(`sum ∑ prod ∏ int ∫ bigcup ⋃ bigcap ⋂ bigvee ⋁ bigwedge ⋀`)

// functions say where the scripts of each name go.
var functions = table(`max limits min limits sup limits inf limits lim limits limsup limits liminf limits
	argmax limits argmin limits Pr limits det limits gcd limits
	arg beside log beside ln beside lg beside exp beside sin beside cos beside tan beside
	tanh beside deg beside dim beside`)

var accents = table(`hat ˆ widehat ˆ bar ¯ tilde ˜ widetilde ˜ vec → dot ˙ ddot ¨`)

var sizes = table(`big 1.2em Big 1.8em bigg 2.4em Bigg 3em`)

var spaces = map[string]string{
	`\,`: "0.167em", `\:`: "0.222em", `\;`: "0.278em", `\!`: "0em", `\ `: "0.25em", "\\\n": "0.25em",
	"~": "0.25em", `\quad`: "1em", `\qquad`: "2em",
}

var styles = map[string]string{`\displaystyle`: `displaystyle="true"`, `\textstyle`: `displaystyle="false"`}

var textStyles = map[string]string{
	`\textit`: ` style="font-style:italic"`, `\textbf`: ` style="font-weight:bold"`,
	`\texttt`: ` style="font-family:monospace"`,
}

// alphabet is a run of Unicode's mathematical letters, which browsers need in place of a font.
type alphabet struct {
	// capitalA starts the 52 letters and zero the digits; 0 means there are none.
	capitalA, zero rune
	// elsewhere pairs the letters that Unicode had already with their forms.
	elsewhere string
}

var fonts = map[string]*alphabet{
	`\mathrm`:     {},
	`\mathit`:     {},
	`\mathbf`:     {capitalA: '𝐀', zero: '𝟎'},
	`\boldsymbol`: {capitalA: '𝑨', zero: '𝟎'},
	`\mathsf`:     {capitalA: '𝖠', zero: '𝟢'},
	`\mathtt`:     {capitalA: '𝙰', zero: '𝟶'},
	`\mathbb`:     {capitalA: '𝔸', zero: '𝟘', elsewhere: "CℂHℍNℕPℙQℚRℝZℤ"},
	`\mathcal`:    {capitalA: '𝒜', elsewhere: "BℬEℰFℱHℋIℐLℒMℳRℛeℯgℊoℴ"},
}

func styled(font, text string) string {
	a := fonts[font]
	if a == nil || a.capitalA == 0 {
		return text
	}
	return strings.Map(func(r rune) rune {
		if _, after, found := strings.Cut(a.elsewhere, string(r)); found && after != "" {
			return []rune(after)[0]
		}
		switch {
		case 'A' <= r && r <= 'Z':
			return a.capitalA + r - 'A'
		case 'a' <= r && r <= 'z':
			return a.capitalA + 26 + r - 'a'
		case '0' <= r && r <= '9' && a.zero != 0:
			return a.zero + r - '0'
		}
		return r
	}, text)
}

// layout is the brackets around an environment and the attributes of its table and its columns, which repeat.
type layout struct {
	open, close, table string
	columns            []string
}

var (
	centred = []string{""}
	aligned = layout{table: ` displaystyle="true"`, columns: []string{
		` columnalign="right" style="text-align:-webkit-right;padding-right:0"`,
		` columnalign="left" style="text-align:-webkit-left;padding-left:0"`,
	}}
	environments = map[string]layout{
		"aligned":  aligned,
		"align":    aligned,
		"split":    aligned,
		"equation": {table: aligned.table, columns: centred},
		"gathered": {table: aligned.table, columns: centred},
		"cases":    {open: "<mo>{</mo>", columns: []string{` columnalign="left" style="text-align:-webkit-left"`}},
		"matrix":   {columns: centred},
		"pmatrix":  {open: "<mo>(</mo>", close: "<mo>)</mo>", columns: centred},
		"bmatrix":  {open: "<mo>[</mo>", close: "<mo>]</mo>", columns: centred},
	}
)
