package report

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	_ "github.com/welmax/welmax"
	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/recipe"
)

// save writes a page with the given local ECharts, if any, and returns its path and content.
func save(t *testing.T, page Page, echarts string) (path, content string) {
	t.Helper()
	return saveRun(t, page, recipe.Run{Command: []string{"solve"}}, echarts)
}

func saveRun(t *testing.T, page Page, run recipe.Run, echarts string) (path, content string) {
	t.Helper()
	folder := t.TempDir()
	t.Setenv(appdirs.DataVariable, folder)
	if echarts != "" {
		if err := os.WriteFile(filepath.Join(folder, appdirs.EChartsFile), []byte(echarts), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	path = filepath.Join(folder, "page.html")
	if _, err := page.Save(t.Context(), path, run); err != nil {
		t.Fatal(err)
	}
	saved, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, string(saved)
}

func body(piece Piece, folder string) string {
	d := document{folder: folder, anchors: map[string]bool{}}
	piece(&d)
	return d.body.String()
}

func wantInOrder(t *testing.T, content string, parts ...string) {
	t.Helper()
	rest := content
	for _, part := range parts {
		var found bool
		_, rest, found = strings.Cut(rest, part)
		if !found {
			t.Errorf("%q is missing or out of order in\n%s", part, content)
			return
		}
	}
}

func TestOnlyFormulasBecomeMathematics(t *testing.T) {
	for source, want := range map[string]string{
		"$a_1 * b_2 * c$":                 `alttext="a_1 * b_2 * c"`,
		"$$a\n+ b\n$$":                    "<math display=\"block\" alttext=\"a\n+ b\"",
		"| $|S|$ |\n|---|\n| 1 |":         `<th><math display="inline" alttext="|S|"`,
		"\\begin{align}a&=b\\end{align}":  `<math display="block"`,
		"from $5 to $10, or $x$":          `from $5 to $10, or <math`,
		"$5-$10":                          "<p>$5-$10</p>",
		`\$x\$`:                           "<p>$x$</p>",
		"`$A` and `$B`":                   "<code>$A</code> and <code>$B</code>",
		"```\n$x$\n```":                   "<code>$x$\n</code>",
		"    $x<y$":                       "<code>$x&lt;y$\n</code>",
		`$\unknown{<b>}$ stays`:           `>$\unknown{&lt;b&gt;}$</code> stays`,
		"$\uE0007\uE001 is no formula $x": "is no formula",
	} {
		wantInOrder(t, body(Markdown(source), ""), want)
	}
}

func TestThePageHasNoticeTitleContentsAndFooter(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("<a>.csv", []byte("a b\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	attached, err := recipe.Attach("<a>.csv")
	if err != nil {
		t.Fatal(err)
	}
	_, content := saveRun(t, Page{
		Title: "unused",
		Pieces: []Piece{Markdown("# On $x$ & y\n## Part [one](http://localhost)\n#### Small"), HTML("<p>piece</p>"),
			Markdown("## Part one")},
	}, recipe.Run{
		Command: []string{"run", "my study.ipynb"}, Attached: attached,
		Notebook: ipynb.New(), Name: "my study.ipynb", Settings: []string{"budgets=1,2"}, Started: time.Now(),
		Used: provenance.Record{
			StandIns: []provenance.Substitute{{Name: "nethept", Command: "welmax data get nethept"}},
			MadeUp:   []string{"invented <costs>"},
			Seeds:    []uint64{7, 1},
		},
	}, "")
	// sha256sum gives this for the file.
	const checksum = "01186fcf04b4b447f393e552964c08c7b419c1ad7a25c342a0b631b1967d3a27"
	wantInOrder(t, content, "<title>On x &amp; y</title>", "<body>", "built-in data", "welmax data get nethept",
		"invented &lt;costs&gt;", "budgets=1,2", "carries", "<h1", "<nav",
		`<a href="#Part-one">Part one</a></li>`+"\n"+`<li class="level-2"><a href="#Part-one-2">`, "<main>",
		`<h2 id="Part-one">`, "<p>piece</p>",
		`<h2 id="Part-one-2">`, "<footer", "welmax run &#39;my study.ipynb&#39;", "(source ", "Random numbers", "1, 7",
		"&lt;a&gt;.csv", checksum, "stand-in for nethept", "invented &lt;costs&gt;", "--trust")

	_, content = save(t, Page{Title: "<mine>"}, "")
	wantInOrder(t, content, "<title>&lt;mine&gt;</title>", "<h1>&lt;mine&gt;</h1>")
	for _, absent := range []string{"built-in", "<nav", "<aside", `id="fold"`} {
		if strings.Contains(content, absent) {
			t.Errorf("an empty page has %q", absent)
		}
	}
}

func TestEveryKindOfOutputIsShownAndTextStaysText(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "my dot.png"), []byte{1, 2, 3}, 0o666); err != nil {
		t.Fatal(err)
	}
	display := func(mime string, value any) ipynb.Output {
		return ipynb.Output{Type: ipynb.Display, Data: ipynb.Bundle{mime: value}}
	}
	notebook := ipynb.New(
		ipynb.Cell{Type: ipynb.Markdown, Source: "![](attachment:a.png) ![](my%20dot.png)",
			Attachments: map[string]ipynb.Bundle{"a.png": {"image/png": "AAAA"}}},
		ipynb.Cell{Type: ipynb.Raw, Source: "<raw>"},
		ipynb.Cell{Type: ipynb.Code, Count: 1, Source: "!ls <x\nif a<b { f(\"</pre>\") } // é", Outputs: []ipynb.Output{
			{Type: ipynb.Stream, Name: "stdout", Text: "10%\r\x1b[1m<done>\x1b[0m\r\n"},
			display("text/markdown", "**bold**"), display("image/svg+xml", "<svg/>"), display("text/plain", "<plain>"),
			display("application/json", 1),
			{Type: ipynb.Error, Traceback: []string{"<failed>"}},
		}},
	)
	wantInOrder(t, body(Notebook(notebook), folder), "data:image/png;base64,AAAA", "data:image/png;base64,AQID",
		"&lt;raw&gt;",
		" open>", `<span class="command">!ls &lt;x</span>`,
		`<span class="keyword">if</span> a&lt;b { f(<span class="string">&#34;&lt;/pre&gt;&#34;</span>) } `+
			`<span class="comment">// é</span>`,
		">\n&lt;done&gt;\r\n</pre>", "<strong>bold</strong>", "data:image/svg+xml;base64,PHN2Zy8+", "&lt;plain&gt;",
		"application/json", "&lt;failed&gt;")
}

func TestEChartsTravelsOnlyWithFigures(t *testing.T) {
	const script = `var echarts = "</script><!--"`
	_, content := save(t, Page{Pieces: []Piece{HTML(`<figure class="welmax-figure"></figure>`)}}, script)
	wantInOrder(t, content, `<script data-library>var echarts = "\x3C/script>\x3C!--"</script>`, "<figure")
	if _, content := save(t, Page{}, script); strings.Contains(content, "var echarts") {
		t.Error("a page without figures carries ECharts")
	}
}
