package tabular

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"html"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	parser "golang.org/x/net/html"
	"pgregory.net/rapid"

	"github.com/welmax/welmax/internal/base/escape"
)

func sample() *Table {
	t := &Table{Title: "Welfare", Note: "5% error", Columns: []string{"solver", "seeds", "welfare", "time"}}
	t.Add("=a_b", 1200, Estimate{1558.2345, 1.712}, 1500*time.Millisecond)
	t.Add("日本", -3, &Estimate{61.5, 0.25})
	return t
}

// The JSON file is the frozen fixture of format 1.
func TestSaveMatchesFixtures(t *testing.T) {
	for _, extension := range []string{".txt", ".csv", ".json", ".md", ".tex"} {
		path := filepath.Join(t.TempDir(), "table"+extension)
		if err := sample().Save(path); err != nil {
			t.Fatal(err)
		}
		got, _ := os.ReadFile(path)
		want, err := os.ReadFile("testdata/table" + extension)
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: got\n%s\nwant\n%s (%v)", extension, got, want, err)
		}
	}
	if err := sample().Save(filepath.Join(t.TempDir(), "table.xlsx")); err == nil ||
		!strings.Contains(err.Error(), ".csv") {
		t.Errorf("an unknown extension gave %v", err)
	}
}

func TestFormat(t *testing.T) {
	for _, c := range []struct {
		value any
		want  string
	}{
		{nil, ""}, {(*Estimate)(nil), ""}, {-123456, "-123,456"}, {uint64(math.MaxUint64), "18,446,744,073,709,551,615"},
		{0.5, "0.5"}, {1.0 / 3, "0.3333"}, {98765.4321, "98,765"}, {2e-9, "2e-09"}, {math.Copysign(0, -1), "0"},
		{math.NaN(), "NaN"}, {math.Inf(1), "+Inf"}, {Estimate{558.234, 1.71}, "558.2 ± 1.7"}, {Estimate{2.5, 0}, "2.5"},
		{23 * time.Millisecond, "0.023 s"}, {200 * time.Second, "3m20s"}, {Shown{0.5, "50%"}, "50%"},
		{[]string{"a", "b"}, "a, b"}, {true, "true"},
	} {
		if got := Format(c.value); got != c.want {
			t.Errorf("Format(%#v) = %q, want %q", c.value, got, c.want)
		}
	}
}

var awkwardText = rapid.StringOfN(rapid.RuneFrom([]rune("ab1'\"=+-@ \t\n,;#|*_`<>&[]()\\~:/é")), 0, 8, -1)

func TestCSVReadsBackAndHoldsNoFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := awkwardText.Draw(t, "name")
		number := rapid.Float64().Draw(t, "number")
		var out bytes.Buffer
		if err := (&Table{Rows: [][]any{{name, number}}}).WriteCSV(&out); err != nil {
			t.Fatal(err)
		}
		fields, err := csv.NewReader(&out).Read()
		if err != nil || escape.UndoFormula(fields[0]) != name {
			t.Fatalf("read %q, %v", fields, err)
		}
		if strings.IndexAny(strings.TrimSpace(fields[0]), "=+-@") == 0 {
			t.Fatalf("%q is a formula", fields[0])
		}
	})
	if got := escape.UndoFormula("'tis"); got != "'tis" {
		t.Errorf("an ordinary apostrophe became %q", got)
	}
}

func TestMarkdownShowsNamesUnchanged(t *testing.T) {
	markdown := goldmark.New(goldmark.WithExtensions(extension.GFM))
	rapid.Check(t, func(t *rapid.T) {
		name := "x" + awkwardText.Draw(t, "name") + "x"
		var source, page bytes.Buffer
		if err := (&Table{Columns: []string{"name"}, Rows: [][]any{{name}}}).WriteMarkdown(&source); err != nil {
			t.Fatal(err)
		}
		if err := markdown.Convert(source.Bytes(), &page); err != nil {
			t.Fatal(err)
		}
		_, cell, _ := strings.Cut(page.String(), "<td>")
		cell, _, _ = strings.Cut(cell, "</td>")
		if strings.Contains(cell, "<") || html.UnescapeString(cell) != escape.OneLine(name) {
			t.Fatalf("%q shows as %q", name, cell)
		}
	})
}

func TestTextHoldsNoTerminalCommand(t *testing.T) {
	if got := (&Table{Rows: [][]any{{"a\x1b[2J\nb"}}}).String(); got != `a\x1b[2J\nb`+"\n" {
		t.Errorf("got %q", got)
	}
}

func TestHTMLShowsNamesAndCarriesThemUnchanged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := awkwardText.Draw(t, "name") + "\r"
		table := &Table{Title: name, Note: name, Columns: []string{name}, Rows: [][]any{{name}}}
		page, err := parser.Parse(strings.NewReader(table.HTML()))
		if err != nil {
			t.Fatal(err)
		}
		shown := 0
		var carried Data
		for node := range page.Descendants() {
			if node.Type == parser.TextNode && node.Data == escape.OneLine(name) {
				shown++
			}
			for _, attribute := range node.Attr {
				if attribute.Key == "data-numbers" {
					err = json.Unmarshal([]byte(attribute.Val), &carried)
				}
			}
		}
		if shown != 4 || err != nil || !reflect.DeepEqual(carried, table.Data()) {
			t.Fatalf("%q shows in %d of 4 places, and the data are %v (%v)", name, shown, carried, err)
		}
	})
}

func TestLaTeXHoldsNoCommandFromAName(t *testing.T) {
	harmless := regexp.MustCompile(`\\text[a-z]+\{\}|\\[{}$&#%_]|\{[][*]?\}`)
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringOf(rapid.RuneFrom([]rune("input\\{}$&#%_^~[]*<>|-`\n"))).Draw(t, "name")
		if left := harmless.ReplaceAllString(latexText(name), ""); strings.Trim(left, "input-") != "" {
			t.Fatalf("%q became %q", name, latexText(name))
		}
	})
}
