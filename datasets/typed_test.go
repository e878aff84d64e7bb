package datasets

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/format"
	"github.com/xuri/excelize/v2"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/graphfile"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/uic"
)

// wantText checks the text that a container gives the readers, and part of its warning, if it deserves one.
func wantText(t *testing.T, path, want, warning string) {
	t.Helper()
	file, err := TextOptions{}.open(t.Context(), path)
	if err != nil {
		t.Errorf("want %q, got %v", want, err)
		return
	}
	defer file.Close()
	got, err := file.Whole()
	warnings := strings.Join(file.Warnings, "\n")
	if err != nil || string(got) != want || !strings.Contains(warnings, warning) || warning == "" && warnings != "" {
		t.Errorf("\n got %.300q with %q, %v\nwant %.300q with %q", got, warnings, err, want, warning)
	}
}

// The expected values are what Excel shows for the serial number 45360.5, which is noon on 9 March 2024.
func TestNumberFormatsDecideWhatIsATime(t *testing.T) {
	book := excelize.NewFile()
	var want strings.Builder
	for r, c := range []struct {
		format any
		value  float64
		want   string
	}{
		{14, 45360, "2024-03-09"}, {14, 45360.5, "2024-03-09 12:00:00"}, {22, 45360, "2024-03-09 00:00:00"},
		{21, 0.75, "18:00:00"}, {"h:mm AM/PM", 0.5, "12:00:00"}, {"[h]:mm", 1.5, "36:00:00"}, {"mm:ss.000", 0.5 / 86400, "00:00:00.5"},
		{`[$-409]mmmm\ d", "yyyy;@`, 45360, "2024-03-09"}, {`yyyy"年"m"月"d"日"`, 45360, "2024-03-09"}, {14, 59, "1900-02-28"},
		{`0" marks"`, 3, "3"}, {`0.0\ \d`, 3, "3"}, {`General" days"`, 3, "3"}, {"[Red]0.00", 3, "3"}, {"0.00E+00", 3, "3"},
		{`_($* #,##0_)`, 3, "3"}, {10, 0.125, "0.125"}, {14, -1, "-1"}, {0, 1.234, "1.2340"}, {0, -12.345, "-12.3450"},
	} {
		style := &excelize.Style{}
		if code, custom := c.format.(string); custom {
			style.CustomNumFmt = &code
		} else {
			style.NumFmt = c.format.(int)
		}
		cell := fmt.Sprint("A", r+1)
		must(0, errors.Join(book.SetCellValue("Sheet1", cell, c.value), book.SetCellStyle("Sheet1", cell, cell, must(book.NewStyle(style)))))
		want.WriteString(c.want + "\n")
	}
	wantText(t, fileOf(t, must(book.WriteToBuffer()).String()), want.String(), "")

	must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
	file := must(TextOptions{}.open(t.Context(), fileOf(t, must(book.WriteToBuffer()).String())))
	defer file.Close()
	if first, _ := file.Line(); first != "2028-03-10" {
		t.Errorf("counted from 1904, the date is %s", first)
	}
}

func TestCellsOfEveryType(t *testing.T) {
	text := func(at, text string) string {
		return `<c r="` + at + `" t="inlineStr"><is><t>` + text + `</t></is></c>`
	}
	for rows, want := range map[string][2]string{
		`<row><c t="b"><v>1</v></c><c t="e"><v>#SPILL!</v></c><c t="d"><v>2024-03-09T10:00:00</v></c><c t="str"><f>A1</f><v>x_x0041_</v></c></row>`: {"true,,2024-03-09 10:00:00,xA\n"},
		`<row><c t="inlineStr"><is><r><t>to</t></r><r><t>kyo</t></r><rPh><t>guide</t></rPh></is></c><c t="str"><f>""</f><v></v></c></row>`:          {"tokyo\n"},
		`<row r="2">` + text("B2", "a") + `<c r="XFD2" s="0"/></row><row r="4">` + text("A4", "b") + `</row>`:                                       {"\n,a\n\nb,\n"},
		`<row><c><v>1</v></c><c><f>1/2</f><v></v></c></row>`:                                                                                        {"1,=1/2\n", "cell B1"},
		`<row><c><v>1</v></c></row><row hidden="1"><c><v>2</v></c></row><row hidden="1"/>`:                                                          {"1\n2\n", "(1, the first is row 2)"},
		`<row>` + text("A1", "a") + text("XFD1", "note") + `</row><row>` + text("A2", "b") + `</row>`:                                               {"a\nb\n", "(1, such as XFD1)"},
		`<row>` + text("A1", "note") + text("ZZ1", "a") + text("AAA1", "b") + `</row>`:                                                              {"a,b\n", "(1, such as A1)"},
	} {
		wantText(t, fileOf(t, withSheetXML("<worksheet><sheetData>"+rows+"</sheetData></worksheet>")), want[0], want[1])
	}
	for rows, want := range map[string]string{
		`<row><c t="s"><v>99</v></c></row>`:             "damaged",
		`<row r="2000000000"><c><v>1</v></c></row>`:     "limit",
		`<row><c><v>1</v></row></c>`:                    "damaged",
		`<row><c><v>1</v></c><c><f>A1</f></c></row><a>`: "damaged",
	} {
		wantError(t, failure(Graph(fileOf(t, withSheetXML("<worksheet><sheetData>"+rows+"</sheetData></worksheet>")))), want)
	}
}

func TestSwappedDatesAndPlaceholdersAreDoubted(t *testing.T) {
	build := func(edit func(*excelize.File), rows ...[]any) string {
		book := must(excelize.OpenReader(strings.NewReader(workbook(rows))))
		edit(book)
		return fileOf(t, must(book.WriteToBuffer()).String())
	}
	asDate := func(book *excelize.File) {
		must(0, book.SetCellStyle("Sheet1", "A1", "A1", must(book.NewStyle(&excelize.Style{NumFmt: 14}))))
	}
	wantText(t, build(asDate, []any{45360}, []any{"13/09/2024"}), "2024-03-09\n13/09/2024\n", "swapped day and month")
	wantText(t, build(asDate, []any{45370}, []any{"13/09/2024"}), "2024-03-19\n13/09/2024\n", "")
	for _, calculate := range []bool{false, true} {
		path := build(func(book *excelize.File) {
			must(0, book.SetCellFormula("Sheet1", "A1", "1/2"))
			must(0, book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &calculate}))
		}, []any{0})
		if calculate {
			wantText(t, path, "=1/2\n", "calculate it")
		} else {
			wantText(t, path, "0\n", "")
		}
	}
}

// oldLZ4 writes the deprecated codec, as bare blocks or in Hadoop's frames.
type oldLZ4 struct {
	compress.Codec
	framed bool
}

func (oldLZ4) CompressionCodec() format.CompressionCodec { return format.Lz4 }

func (c oldLZ4) Encode(_, plain []byte) (packed []byte, err error) {
	if !c.framed {
		return c.Codec.Encode(nil, plain)
	}
	for piece := range slices.Chunk(plain, 100) {
		block := must(c.Codec.Encode(nil, piece))
		packed = binary.BigEndian.AppendUint32(packed, uint32(len(piece)))
		packed = append(binary.BigEndian.AppendUint32(packed, uint32(len(block))), block...)
	}
	return packed, nil
}

func TestOldLZ4InEveryForm(t *testing.T) {
	var rows []parquetArc
	want := "from,to\n"
	for i := range 200 {
		rows = append(rows, parquetArc{fmt.Sprint("user", i%7), new(fmt.Sprint("user", i))})
		want += fmt.Sprintf("user%d,user%d\n", i%7, i)
	}
	for _, framed := range []bool{false, true} {
		for _, version := range []int{1, 2} {
			var packed bytes.Buffer
			must(0, parquet.Write(&packed, rows, parquet.Compression(oldLZ4{&parquet.Lz4Raw, framed}),
				parquet.DataPageVersion(version), parquet.MaxRowsPerRowGroup(150)))
			wantText(t, fileOf(t, packed.String()), want, "")
		}
	}
}

func TestParquetKeepsTimesNestingAndItsIndex(t *testing.T) {
	type nested struct {
		Clock int32     `parquet:"clock,time(millisecond)"`
		Grid  [][]int32 `parquet:"grid,list"`
		User  struct {
			ID float64 `parquet:"id"`
		} `parquet:"user"`
	}
	row := nested{Clock: 3_723_500, Grid: [][]int32{{1, 2}, {3}}}
	row.User.ID = 1.234
	wantText(t, fileOf(t, parquetOf(row)), "clock,grid,user.id\n"+`01:02:03.5,"[[""1"",""2""],[""3""]]",1.2340`+"\n", "")
	type matrix struct {
		A     int32  `parquet:"a"`
		B     int32  `parquet:"b"`
		Index string `parquet:"__index_level_0__"`
	}
	wantText(t, fileOf(t, parquetOf(matrix{0, 1, "a"}, matrix{0, 0, "b"})), ",a,b\na,0,1\nb,0,0\n", "")
	type filtered struct {
		A     int32 `parquet:"a"`
		B     int32 `parquet:"b"`
		Index int64 `parquet:"__index_level_0__"`
	}
	wantText(t, fileOf(t, parquetOf(filtered{1, 2, 7}, filtered{2, 3, 9})), "a,b,index\n1,2,7\n2,3,9\n", "")
}

func TestJSONRecordsAreATable(t *testing.T) {
	for content, want := range map[string]string{
		`{"a": 1.234, "b": "NA"}` + "\n\n" + `{"b": "x,\u00e9", "c": [1, 2], "a": NaN}`: "a,b,c\n1.2340,\"NA\",\n,,\n,\"x,é\",\"[1, 2]\"\n",
		`{"user": {"id": 7}, "ok": true}` + "\n" + `{"user": {"id": null}}`:             "user.id,ok\n7,true\n,\n",
		"[\n {\n  \"a\": [\n 1\n ]\n },\n {\"a\": 12345678901234567890}\n]":             "a\n[ 1 ]\n12345678901234567890\n",
		"# An export\n" + `{"a": 1},` + "\n" + `{"a": 2}`:                               "a\n\n1\n2\n",
		"// An export\n" + `[{"a": NaN, "b": "}\"\\"}, {"a": 2},]`:                      "a,b\n,\"}\"\"\\\"\n2,\n",
		`{"allocation": {"tea": [1]}}`:                                                  `{"allocation": {"tea": [1]}}` + "\n",
		`{"tea", "jam"}` + "\n" + `{"tea"}`:                                             `{"tea", "jam"}` + "\n" + `{"tea"}` + "\n",
	} {
		wantText(t, fileOf(t, content), want, "")
		wantText(t, fileOf(t, gzipped(content)), want, "")
	}
	const arc = `{"source": "a", "target": "b", "p": 0.5}` + "\n"
	wantError(t, failure(Graph(fileOf(t, arc+arc+`{"source": "a", "targ`))), "line 3", "not a whole JSON object")
	wantError(t, failure(Graph(fileOf(t, arc+strings.Replace(arc, "0.5", `"x"`, 1)+arc))), "line 2", `"x"`)
	wantError(t, failure(Graph(fileOf(t, "["+arc+","+arc))), "truncated")
	wantError(t, failure(Graph(fileOf(t, "["+arc+", 7]"))), "line 2", "not a record")
	late := strings.Repeat(arc, 30_000) + `{"source": "a", "target": "c", "p": 0.5, "when": 1}`
	checkGraphs(t, []graphCase{{content: late, arcs: "a>b:0.5 a>c:0.5", warning: `such as "when"`}})

	seeds, _, err := ReadAllocation(t.Context(), fileOf(t, `[{"item": "tea", "node": 7}]`), uic.Problem{}, nil)
	if err != nil || fmt.Sprint(seeds) != "map[tea:[7]]" {
		t.Errorf("got %v, %v", seeds, err)
	}
}

// folderOf takes paths and contents in turn.
func folderOf(t *testing.T, files ...string) string {
	folder := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		path := filepath.Join(folder, file[0])
		must(0, errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(file[1]), 0o666)))
	}
	return folder
}

func TestFolderOfPartsIsOneTable(t *testing.T) {
	first, second := parquetOf(parquetArc{"a", new("b")}), parquetOf(parquetArc{"b", new("c")})
	for _, c := range []struct {
		files         []string
		want, warning string
	}{
		{[]string{"_SUCCESS", "", ".part-0.crc", "x", "part.10.parquet", second, "part.2.parquet", first, "part.0.parquet", parquetOf[parquetArc]()}, "from,to\na,b\nb,c\n", ""},
		{[]string{"day=1%3A/x.parquet", first, "day=__HIVE_DEFAULT_PARTITION__/x.parquet", second}, "from,to,day\na,b,1:\nb,c,\n", ""},
		{[]string{"part-00000-4fa1-c000.csv.gz", gzipped(""), "part-00001-4fa1-c000.csv.gz", gzipped("node\na"), "part-00002-4fa1-c000.csv.gz", gzipped("node\nb")}, "node\na\nb\n", ""},
		{[]string{"000000_0", "tea\njam\ntea\n", "000001_0", "tea\n"}, "tea\njam\ntea\ntea\n", ""},
		{[]string{"part-0.json", `{"a": 1}`, "part-1.json", `{"a": 1}` + "\n" + `{"b": 2}`}, "a,b\n1,\n1,\n,2\n", ""},
		{[]string{"0.csv", "from,to\n", "1.csv", "to,from\n"}, "from,to\nto,from\n", "one order"},
		{[]string{"day=1/part-0.csv", "a,b\n"}, "a,b\n", "(day) were not read"},
	} {
		wantText(t, folderOf(t, c.files...), c.want, c.warning)
	}
	for want, files := range map[string][]string{
		"name a file":       {"edges.csv", "a,b", "nodes.csv", "a"},
		"the same columns":  {"0.parquet", first, "1.parquet", parquetOf(struct{ Other string }{"x"})},
		"_delta_log":        {"0.parquet", first, "_delta_log/0.json", "{}"},
		"empty":             {"part-0", ""},
		"1.parquet: the ar": {"0.parquet", first, "1.parquet", second[:len(second)-9]},
		"1.csv: line 3":     {"0.csv", "from,to,p\na,b,0.5\n", "1.csv", "from,to,p\nb,c,0.5\nc,d,x\n"},
	} {
		wantError(t, failure(Graph(folderOf(t, files...))), want)
	}
	sum := func(files ...string) string { return must(Graph(folderOf(t, files...))).Info().Checksum }
	if both := sum("0.parquet", first, "1.parquet", second); both != sum("0.parquet", first, "1.parquet", second) || both == sum("0.parquet", first) {
		t.Error("the checksum does not follow the parts alone")
	}
}

func TestNamesInAZipAreDecoded(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for at, name := range []string{"B\x81cher.csv", "\x97\x46\x92\x42.csv", "Zoe\u0308.csv", "citations.csv", "CITATION.cff"} {
		must(io.WriteString(must(archive.CreateHeader(&zip.FileHeader{Name: name, NonUTF8: true})), fmt.Sprintf("%d 9\n", at)))
	}
	must(0, archive.Close())
	path := fileOf(t, packed.String())
	wantError(t, failure(Graph(path)), "Bücher.csv", "Zoë.csv, citations.csv; pass")
	for at, name := range []string{"Bücher.csv", "友達.csv", "Zoë.csv"} {
		wantText(t, path+"#"+name, fmt.Sprintf("%d 9\n", at), "")
	}
	wantText(t, fileOf(t, zipped("citation.txt", "1 2\n")), "1 2\n", "")
}

func TestNodeAttributesAreATable(t *testing.T) {
	for content, want := range map[string]string{
		`<graphml><key id="c" for="node" attr.name="cost"><default>1.125</default></key><key id="n" for="node" attr.name="name"/>
		<graph edgedefault="directed"><node id="n0"><data key="n">Ann</data><data key="c">7</data></node>
		<node id="n1"><data key="n">NA</data></node></graph></graphml>`: "node,name,cost,id\nAnn,Ann,7,n0\n\"NA\",\"NA\",1.1250,n1\n",
		`<gexf><graph><attributes class="node"><attribute id="0" title="group"/></attributes><nodes><node id="1" label="Ann">
		<attvalues><attvalue for="0" value="a, b"/></attvalues></node><node id="2"/></nodes></graph></gexf>`: "node,group,label,id\nAnn,\"a, b\",Ann,1\n2,,,2\n",
		`graph [ node [ id 0 label "Ann" cost 2 graphics [ x 1 ] ] node [ id 1 label "Bo" cost NAN ] edge [ source 0 target 1 ] ]`: "node,id,label,cost\nAnn,0,Ann,2\nBo,1,Bo,\n",
		`{"nodes": [{"id": "a", "eligible": false, "far": -Infinity}], "links": []}`:                                               "node,eligible,far,id\na,false,-inf,a\n",
		"node,cost\na,1\n": "node,cost\na,1\n",
	} {
		file := must(textfile.Open(t.Context(), fileOf(t, content), nil, ""))
		is, err := graphfile.NodeAttributes(t.Context(), file, delimited.Options{})
		if got, _ := file.Whole(); err != nil || string(got) != want || is != (content != want) {
			t.Errorf("got %q, %v, %v; want %q", got, is, err, want)
		}
		file.Close()
		if is && !strings.Contains(strings.Join(must(Graph(fileOf(t, content))).Info().Notes, "\n"), "--nodes") {
			t.Errorf("%.20q: no note tells of the attributes", content)
		}
	}
}

func TestRelationsAndTimesOfStructuredGraphs(t *testing.T) {
	const nodes = "*Vertices 3\n"
	const two = nodes + "*Arcs :1 \"Likes\"\n1 2\n*Edges :2 \"is wary of\"\n2 3\n*Arcs\n1: 3 1\n*Matrix :3\n0 0 1\n0 0 0\n0 0 0\n"
	edges := func(edges string) string {
		return `<gexf><graph defaultedgetype="directed"><edges>` + edges + `</edges></graph></gexf>`
	}
	checkGraphs(t, []graphCase{
		{content: two, arcs: "1>2 1>3 2>3 3>1 3>2", warning: "3, Likes, is wary of"},
		{content: two, arcs: "1>2 3>1", options: GraphOptions{Attribute: "likes"}},
		{content: two, arcs: "2>3 3>2", options: GraphOptions{Attribute: "2"}},
		{content: nodes + "*Arcs :1 \"likes\"\n1 2\n", arcs: "1>2"},
		{content: nodes + "*Arcs\n1 2 [1-5,7-*]\n", arcs: "1>2", warning: "changes over time"},
		{content: edges(`<edge source="a" target="b" intervals="[1,2]"/>`), arcs: "a>b", warning: "changes over time"},
		{content: edges(`<edge source="a" target="b" kind="friend"/><edge source="b" target="a" kind="foe"/>`), arcs: "a>b b>a", warning: "several kinds"},
	})
	wantError(t, failure(ReadGraph(t.Context(), fileOf(t, two), &GraphOptions{Attribute: "hates"})), "no relation", "Likes")
}

func TestErrorsCarryTheirPlaceAndOption(t *testing.T) {
	path := fileOf(t, "from;to;p\n\"--x\";b;1,500\n")
	got, isLocated := errors.AsType[*textfile.Error](failure(Graph(path)))
	if !isLocated || got.File != path || got.Line != 2 || got.Option != "--decimal" {
		t.Errorf("got %#v", got)
	}
}

func TestLongListsOfSeedsAreRefused(t *testing.T) {
	t.Setenv("WELMAX_MEMORY", "5MB")
	var rows strings.Builder
	rows.WriteString("node,item\n")
	for node := range 30_000 {
		fmt.Fprintf(&rows, "%d,tea\n", node)
	}
	wantError(t, failure(Allocation(fileOf(t, rows.String()))), "memory limit")
	wantError(t, failure(Allocation(fileOf(t, `{"allocation": {"tea": [1`+strings.Repeat(",1", 30_000)+"]}}"))), "memory limit")
	wide := "item,probability,note\n" + strings.Repeat("tea,0.001,"+strings.Repeat("x", 10_000)+"\n", 400)
	wantError(t, failure(Model(fileOf(t, wide))), "memory limit")
	wantError(t, failure(Items(fileOf(t, `{"items": [{}`+strings.Repeat(",{}", 30_000)+"]}"))), "memory limit")
}
