package kernelpkg_test

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic/graph"
)

func boldCells(table *kernelpkg.Table) string {
	var cells []string
	for _, match := range regexp.MustCompile(`<b>(.*?)</b>`).FindAllStringSubmatch(table.HTML(), -1) {
		cells = append(cells, match[1])
	}
	return strings.Join(cells, " ")
}

func TestTheBestValuesAreBold(t *testing.T) {
	table := kernelpkg.NewTable("", "name", "a", "b").Add("p", 1, 5).Add("q", 7, 7).Add("r", 3, "timed out").Add("s")
	for want, marked := range map[string]*kernelpkg.Table{
		"5 7 7": table.Bold(kernelpkg.HighestInRow, "a", "b"),
		"1 7 7": table.Bold(kernelpkg.LowestInRow, "a", "b"),
		"7":     table.Bold(kernelpkg.HighestInColumn, "a"),
		"1 5":   table.Bold(kernelpkg.LowestInColumn, "a", "b"),
		"":      table,
		"9 4": kernelpkg.NewTable("", "k", "s", "v").Add(10, "x", 9).Add(10, "y", 2).Add(20, "x", 3).Add(20, "y", 4).
			Pivot("k", "s", "v").Bold(kernelpkg.HighestInRow),
	} {
		if got := boldCells(marked); got != want {
			t.Errorf("%q are bold, want %q", got, want)
		}
	}
}

func TestMistakesInPreparingForAPaperNameTheCure(t *testing.T) {
	figure := kernelpkg.Lines(study(), "budget", "welfare", "solver").Facet("network")
	path := filepath.Join(t.TempDir(), "figure.pdf")
	for want, got := range map[string]error{
		"use letters":         study().Labelled("a}b").Err(),
		"nothing to compare":  study().Bold(kernelpkg.HighestInRow, "welfare").Err(),
		"which values":        study().Bold(0, "welfare").Err(),
		"give 1 or more":      figure.Grid(0).Save(path),
		"give inches":         figure.Sized(240, 160).Save(path),
		"too narrow for 2":    figure.Sized(1.5, 0).Save(path),
		"height of at least ": figure.Sized(6, 0.5).Save(path),
	} {
		if got == nil || !strings.Contains(got.Error(), want) {
			t.Errorf("got %v, want %q", got, want)
		}
	}
}

func TestASavedFigureHasItsSizeAndOneLegend(t *testing.T) {
	path := filepath.Join(t.TempDir(), "figure.pdf")
	kernelpkg.Check(kernelpkg.Lines(study().Where("budget", 10, 20), "budget", "welfare", "solver").Facet("network").Sized(3.5, 2).Save(path))
	text := string(must(exec.Command(testenv.Tool(t, "pdftotext"), "-bbox", path, "-").Output()))
	for _, once := range []string{`width="252.000000" height="144.000000"`, ">maxgrd<", ">budget<", ">Welfare<"} {
		if strings.Count(text, once) != 1 {
			t.Errorf("want %s once in %s", once, text)
		}
	}
	titles := regexp.MustCompile(`yMin="([\d.]+)"[^>]*>(small|large)<`).FindAllStringSubmatch(text, -1)
	if len(titles) != 2 || titles[0][1] != titles[1][1] {
		t.Errorf("the panels do not stand side by side: %q", titles)
	}
}

const paper = `\documentclass[twocolumn]{article}
\usepackage{graphicx}
\begin{document}
See Tables~\ref{tab:sweep}, \ref{pivot} and~\ref{tab:names}.
\input{sweep}\input{pivot}\input{names}
\begin{figure*}\centering\includegraphics{wide}\caption{Wide}\end{figure*}
\begin{figure}\centering\includegraphics{narrow}\caption{Narrow}\end{figure}
\begin{figure}\centering\includegraphics{bars}\caption{Bars}\end{figure}
\end{document}`

func TestTablesAndFiguresCompileInAPaper(t *testing.T) {
	testenv.Slow(t, "runs pdflatex")
	pdflatex := testenv.Tool(t, "pdflatex")
	t.Setenv("WELMAX_CACHE", t.TempDir())
	// Keeping the folder lets a developer look at the pages.
	t.Chdir(cmp.Or(os.Getenv("WELMAX_TEST_SCREENSHOTS"), t.TempDir()))
	var arcs []graph.Arc
	for v := 2; v < 200; v++ {
		arcs = append(arcs, graph.Arc{From: strings.Repeat("v", v/3+1), To: strings.Repeat("v", v)})
	}
	results := must(experiment.Run(t.Context(), experiment.Sweep{
		Networks:       experiment.Networks(must(graph.New(arcs, nil))),
		Configurations: must(experiment.Configurations("c1", "c2", "c3", "three-item")),
		Budgets:        experiment.Each(2, 4, 8),
		Solvers:        experiment.Solvers("seqgrd-nm", "degree", "random"),
		Settings:       &solvers.Settings{Epsilon: 0.5},
		Simulations:    100, Repetitions: 3, Baseline: "degree",
	}))
	lines := kernelpkg.Lines(results, "budget", "welfare", "solver")
	for _, err := range []error{
		results.Save("sweep.tex"),
		kernelpkg.TableOf(results).Pivot("budget", "solver", "difference").Bold(kernelpkg.HighestInRow).
			Titled("Gain over degree").Labelled("pivot").Save("pivot.tex"),
		kernelpkg.NewTable("50% of $5 & more", "name", "λ").Add(awkward, -1.5).Add(`[a] \b ~^ Dvořák σ≈1`, 2).Save("names.tex"),
		lines.Grid(4).Sized(6.4, 1.8).Save("wide.pdf"),
		lines.Sized(3.1, 0).Save("narrow.pdf"),
		kernelpkg.Bars(results, "budget", "difference", "solver").Where("configuration", "c1").Sized(3.1, 2).Save("bars.pdf"),
		os.WriteFile("paper.tex", []byte(paper), 0o644),
		os.WriteFile("bare.tex", []byte(`\documentclass{article}\begin{document}\input{pivot}\end{document}`), 0o644),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	// The second run of the paper resolves its references.
	for _, name := range []string{"bare", "paper", "paper"} {
		if printed, err := exec.Command(pdflatex, "-interaction=nonstopmode", "-halt-on-error", name).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", name, err, printed)
		}
	}
	if complaint := regexp.MustCompile(`Overfull .*|.*undefined.*`).Find(must(os.ReadFile("paper.log"))); complaint != nil {
		t.Errorf("LaTeX says: %s", complaint)
	}
	text := string(must(exec.Command(testenv.Tool(t, "pdftotext"), "paper.pdf", "-").Output()))
	for _, want := range []string{"Tables 1, 2 and 3", "Table 2: Gain over degree", "50% of $5 & more", "standard error"} {
		if !strings.Contains(text, want) {
			t.Errorf("the paper lacks %q:\n%s", want, text)
		}
	}
	for _, name := range []string{"sweep.tex", "pivot.tex"} {
		if bold := strings.Count(string(must(os.ReadFile(name))), `\textbf`); bold < 12 || bold >= 36 {
			t.Errorf("%s has %d bold values for 12 problems and 3 solvers", name, bold)
		}
	}
}
