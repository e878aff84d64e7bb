package datasets

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/uic"
)

// zipped takes names and contents in turn.
func zipped(members ...string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for member := range slices.Chunk(members, 2) {
		must(io.WriteString(must(archive.Create(member[0])), member[1]))
	}
	must(0, archive.Close())
	return packed.String()
}

// workbook names its sheets Sheet1, Sheet2 and so on.
func workbook(sheets ...[][]any) string {
	book := excelize.NewFile()
	for s, rows := range sheets {
		name := fmt.Sprint("Sheet", s+1)
		must(book.NewSheet(name))
		for r, row := range rows {
			must(0, book.SetSheetRow(name, fmt.Sprint("A", r+1), &row))
		}
	}
	return must(book.WriteToBuffer()).String()
}

func parquetOf[Row any](rows ...Row) string {
	var packed bytes.Buffer
	must(0, parquet.Write(&packed, rows, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(2)))
	return packed.String()
}

type parquetArc struct {
	From string  `parquet:"from,dict"`
	To   *string `parquet:"to"`
}

var (
	cleanSheet   = [][]any{{"from", "to"}, {"Zoë", "a"}, {"a", "b"}}
	cleanParquet = parquetOf(parquetArc{"Zoë", new("a")}, parquetArc{"a", new("b")})
)

func TestContainersGiveTheSameGraphAndTheirOwnChecksum(t *testing.T) {
	for _, content := range []string{
		zipped("data/", "", "data/g.csv", cleanText, "__MACOSX/._g.csv", "x", "README.txt", "x"), zipped("g.csv.gz", gzipped(disguises[5](cleanText))),
		gzipped(zipped("g", cleanText)), workbook(nil, cleanSheet), zipped("g.xlsx", workbook(cleanSheet)), cleanParquet, gzipped(cleanParquet),
	} {
		for _, path := range []string{"-", fileOf(t, content)} {
			g, err := ReadGraph(t.Context(), path, &GraphOptions{Text: piped(content)})
			if info := g.Info(); err != nil || arcsOf(g) != "Zoë>a a>b" || len(info.Warnings) > 0 || info.Checksum != fmt.Sprintf("%x", sha256.Sum256([]byte(content))) {
				t.Errorf("%.40q: got %+v, %v", content, info, err)
			}
		}
		wantError(t, failure(Graph(fileOf(t, content[:len(content)-9]))), "truncated")
	}
}

func TestChoiceOfSheet(t *testing.T) {
	sheet := func(name string) GraphOptions { return withText(TextOptions{Sheet: name}) }
	book := workbook([][]any{{"from", "to", "p"}, {1, 2, 0.125}, {}, {2, "x, y", "0,5"}}, cleanSheet)
	archive := zipped("d/nodes.csv", "id,label\n", "d/edges.csv", cleanText)
	checkGraphs(t, []graphCase{
		{content: book, arcs: "1>2:0.125 2>x, y:0.5", warning: "--sheet", options: withText(TextOptions{Decimal: "comma"})},
		{content: book, arcs: "Zoë>a a>b", options: sheet("sheet2")},
		{content: zipped("b.xlsx", book), arcs: "Zoë>a a>b", options: sheet("2")},
		{content: archive, arcs: "Zoë>a a>b", options: sheet("edges.csv")},
	})
	wantError(t, failure(Graph(fileOf(t, workbook([][]any{{"Notes"}}, cleanSheet)))), "only the first of the sheets")
	wantError(t, failure(Graph(fileOf(t, archive))), "d/nodes.csv, d/edges.csv", "--sheet")
	wantError(t, failure(ReadGraph(t.Context(), fileOf(t, book), new(sheet("Edges")))), "one of Sheet1, Sheet2")
	wantError(t, failure(ReadGraph(t.Context(), fileOf(t, cleanText), new(sheet("1")))), "leave --sheet out")
}

func TestPathMayNameTheSheet(t *testing.T) {
	path := fileOf(t, workbook(cleanSheet, [][]any{{"name", "utility"}, {"tea", 1.5}}))
	items, warnings, err := ReadItems(t.Context(), path+"#Sheet2", nil)
	if err != nil || warnings != nil || !slices.Equal(items.Names(), []string{"tea"}) {
		t.Errorf("got %v, %q, %v", items, warnings, err)
	}
	wantError(t, failure(Graph(path+"#edges")), "one of Sheet1, Sheet2")
	wantError(t, failure(ReadGraph(t.Context(), path+"#1", new(withText(TextOptions{Sheet: "2"})))), "leave --sheet out")
	must(0, os.WriteFile(path+"#2", []byte("1 2\n"), 0o666))
	if got := arcsOf(must(Graph(path + "#2"))); got != "1>2" {
		t.Errorf("a file with # in its name gave %s", got)
	}
}

func TestMergedCellsFillTheirRows(t *testing.T) {
	rows := [][]any{{"Friends"}, {"from", "to"}, {"a", "b"}, {nil, "c"}, {nil, "d"}, {"b", "a"}, {"c"}}
	book := must(excelize.OpenReader(strings.NewReader(workbook(cleanSheet, rows))))
	for _, corners := range [][2]string{{"A1", "B1"}, {"B6", "B7"}, {"A3", "A5"}} {
		must(0, book.MergeCell("Sheet2", corners[0], corners[1]))
	}
	content := must(book.WriteToBuffer()).String()
	checkGraphs(t, []graphCase{
		{content: content, arcs: "a>b a>c a>d b>a c>a", options: withText(TextOptions{Sheet: "2"})},
		{content: content, arcs: "Zoë>a a>b", options: withText(TextOptions{Sheet: "1"})},
	})
}

func TestEveryTableTakesContainers(t *testing.T) {
	items := must(Items(fileOf(t, workbook([][]any{{"name", "utility"}, {"tea", 1.5}}))))
	seeds, _, err := ReadAllocation(t.Context(), fileOf(t, workbook([][]any{{"node", "item"}, {7, "tea"}})), uic.Problem{Items: items}, nil)
	if err != nil || fmt.Sprint(seeds, items.List()[0].Utility) != "map[tea:[7]] 1.5" {
		t.Errorf("got %v, %v", seeds, err)
	}
	type basket struct {
		Order int64   `parquet:"order"`
		Items []int32 `parquet:"items,list"`
	}
	c := logCase{choices: "jam | jam+tea, green", options: ChoiceOptions{Labels: fileOf(t, workbook([][]any{{1, "jam"}, {2, "tea, green"}}))}}
	c.check(t, fileOf(t, parquetOf(basket{1, []int32{1, 2}}, basket{2, []int32{1}})))
}

func TestTypedCellsBecomeText(t *testing.T) {
	moment := time.Date(2024, 3, 9, 14, 30, 5, 0, time.UTC)
	type row struct {
		ID     uint64    `parquet:"id"`
		When   time.Time `parquet:"when,timestamp(millisecond)"`
		Day    int32     `parquet:"day,date"`
		Price  int64     `parquet:"price,decimal(2:10)"`
		Share  float32   `parquet:"share"`
		Number float64   `parquet:"number"`
		Name   *string   `parquet:"name"`
	}
	for content, want := range map[string]string{
		parquetOf(row{1<<64 - 1, moment, 19791, -250, 0.1, 12345678, new("NA")}): "id,when,day,price,share,number,name\n" +
			"18446744073709551615,2024-03-09 14:30:05,2024-03-09,-2.50,0.1,12345678,\"NA\"\n",
		workbook([][]any{{"id", "when", "name"}, {123456789012345, moment}}): "id,when,name\n123456789012345,2024-03-09 14:30:05,\n",
	} {
		file := must(textfile.Open(t.Context(), fileOf(t, content), nil, ""))
		if got := string(must(file.Whole())); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		file.Close()
	}
}

// withSheetXML replaces the content of a workbook's first sheet.
func withSheetXML(xml string) string {
	book := workbook(cleanSheet)
	var members []string
	for _, part := range must(zip.NewReader(strings.NewReader(book), int64(len(book)))).File {
		content := string(must(io.ReadAll(must(part.Open()))))
		if part.Name == "xl/worksheets/sheet1.xml" {
			content = xml
		}
		members = append(members, part.Name, content)
	}
	return zipped(members...)
}

func TestLimitsHoldAfterUnpacking(t *testing.T) {
	large := strings.Repeat("x", 6<<20)
	const start = "<worksheet><sheetData><row>"
	for content, want := range map[string]string{
		zipped("a", zipped("b", zipped("c", zipped("d", cleanText)))): "more than 3 times over",
		zipped("a", "1 2\n"+large):                                    "memory limit",
		zipped("a", strings.Repeat("1 2\n", 1<<20)):                   "memory limit",
		zipped("a", "PAR1\x15"+large):                                 "memory limit",
		parquetOf(parquetArc{From: large}):                            "memory limit",
		withSheetXML(start + "<c><v>" + large):                        "memory limit",
		withSheetXML(start + strings.Repeat("<a>", 100)):              "nested more than 64",
		withSheetXML(start + "<c><v>1</v></c>"):                       "truncated",
		`{"links": ` + strings.Repeat("[", 100):                       "nested more than 64",
		"<gexf>" + strings.Repeat("<a>", 100):                         "nested more than 64",
	} {
		wantError(t, failure(ReadGraph(t.Context(), fileOf(t, content), &GraphOptions{MemoryLimit: 10e6})), want)
	}
}

func FuzzContainers(f *testing.F) {
	fuzzGraphs(f, "", zipped("g", cleanText), `{"a": 1, "b": {"c": [2]}}`+"\n{}", `[{"a": 1, "b": 2}]`,
		`{"source": "a", "target": ["b", 1], "p": 0.5}`+"\n"+`{"target": "\u00e9", "source": null}`, cleanParquet, string(must(os.ReadFile(casesFolder+"edges.xlsx"))))
}

func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2" hidden="1"><c r="B2" t="s"><v>0</v></c><c s="0"><f>A1</f><v>1.5</v></c></row></sheetData><mergeCell ref="B2:B3"/><sheetData>`)
	f.Fuzz(func(t *testing.T, rows string) {
		_, err := ReadGraph(t.Context(), "-", &GraphOptions{
			Text: piped(withSheetXML("<worksheet><sheetData>" + rows + "</sheetData></worksheet>")), MemoryLimit: 100e6,
		})
		if err != nil && strings.Contains(err.Error(), "runtime error") {
			t.Error(err)
		}
	})
}
