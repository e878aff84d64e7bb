package datasets

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

func TestRealFilesGiveTheExpectedCounts(t *testing.T) {
	expected := testenv.Data(t, "formats/EXPECTED.tsv")
	for _, row := range strings.Split(strings.TrimSpace(string(must(os.ReadFile(expected)))), "\n")[1:] {
		fields := strings.Split(row, "\t")
		g, err := Graph(filepath.Join(filepath.Dir(expected), fields[0]))
		if fields[1] == "error" {
			wantError(t, err, "truncated")
		} else if got := fmt.Sprint(g.Nodes(), g.Arcs()); err != nil || got != fields[1]+" "+fields[2] {
			t.Errorf("%s: got %s, %v; want %s", fields[0], got, err, fields[1:3])
		} else if warnings := g.Info().Warnings; warnings != nil {
			t.Errorf("%s is clean, but got the warnings %q", fields[0], warnings)
		}
	}
}

const graphMLStart = `<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`

var otherFormats = []graphCase{
	{content: "%%MatrixMarket matrix coordinate real general\n% remark\n4 4 2\n1 2 .5\n3 1 2.5e-1\n", arcs: "1>2:0.5 3>1:0.25", nodes: 4},
	{content: "%MatrixMarket matrix coordinate pattern symmetric\n%x\n3 3 1\n2 1\n", arcs: "1>2 2>1", nodes: 3},
	{content: "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n2 1\n", arcs: "2>1", warning: "says 2 edges"},
	{content: "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n3 1\n", arcs: "3>1", nodes: 2},

	{content: "%%MatrixMarket matrix coordinate pattern symmetric\n%3 3 1\n2 1\n", arcs: "1>2 2>1", nodes: 3},
	{content: "%%MatrixMarket matrix coordinate pattern general\n2 1\n", arcs: "2>1", warning: "are missing"},

	{content: "% remark\n4 2\n2\n1 4\n\n2\n", arcs: "1>2 2>1 2>4 4>2", nodes: 4},
	{content: "3 2 011 2\n7 7 2 1\n7 7 1 1 3 3\n7 7 2 3\n", arcs: "1>2:0.25 2>1:1 2>3:1 3>2:0.75", options: GraphOptions{Probability: "weighted"}},
	{content: "3 3 0\n2 3\n1 3\n1 2\n", arcs: "1>2 1>3 2>1 2>3 3>1 3>2"},
	{content: "3 3\n2 3\n1 3\n1 2\n", arcs: "1>2 1>3 2>3", options: GraphOptions{Text: TextOptions{Header: "yes"}}},
	{content: "3 9\n2\n1 3\n2\n", arcs: "1>2 2>1 2>3 3>2", warning: "says 9 edges"},

	{content: "*Network x\n*Vertices 4\n1 \"Ann Lee\" 0.1 0.2\n2 bob\n*Arcs\n1 2 0.5 c Blue\n*Edges\n2 3 0.25\n", arcs: "3>bob:0.25 Ann Lee>bob:0.5 bob>3:0.25", nodes: 4},
	{content: "% x\n*vertices 3\n*Arcslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n", arcs: "1>2 1>3"},
	{content: "*Vertices 2\n1 \"2\"\n2 \"1\"\n*Matrix\n0 1\n0 0\n", arcs: "2>1"},
	{content: "Two modes\n\n*Vertices 3 1\n*Matrix\n0 1\n", arcs: "1>3 3>1", nodes: 3},
	{content: "*Vertices 2\n1 a\n2 a\n*Edgeslist\n1 2\n", arcs: "1>2 2>1", warning: "two nodes have the label"},

	{content: "Creator \"x\"\ngraph\n[\n node [ id 0 label \"Zo&#235; [&amp;]\" graphics [ id 9 ] ]\n node [id 1 label \"a?b&copy=1\"] node [ id 2 ]\n edge [ source 0 target 1 value 3 ] ]", arcs: "Zoë [&]>a?b&copy=1 a?b&copy=1>Zoë [&]", nodes: 3},
	{content: "graph [ edge [ source 1 target 2 weight 0.5 ] edge [ source 2 target 3 weight 1 directed 0 ]\n# remark\nnode [ id 1 ] node [ id 2 ] node [ id 3 ] directed 1 ]", arcs: "1>2:0.5 2>3:1 3>2:1"},

	{content: graphMLStart + `<key id="d0" for="edge" attr.name="weight"><default>0.5</default></key><graph edgedefault="directed">
		<edge source="a &amp; b" target="007"/><edge source="007" target="c" directed="false"><data key="d0"> 0.25 </data></edge>
		<node id="a &amp; b"/><node id="007"/><node id="c"/><node id="d"/></graph></graphml>`, arcs: "007>c:0.25 a & b>007:0.5 c>007:0.25", nodes: 4},
	{content: `<?xml version="1.0" encoding="ISO-8859-1"?><graphml><key id="v" for="node" attr.name="name"/><graph edgedefault="undirected">` +
		"<node id=\"n0\"><data key=\"v\">Zo\xeb</data></node>" + `<node id="n1"><data key="v">b</data></node><edge source="n0" target="n1"/></graph></graphml>`, arcs: "Zoë>b b>Zoë"},

	{content: "%%MatrixMarket matrix array real symmetric\n3 3\n0\n.5\n0\n0\n.25\n0\n", arcs: "1>2:0.5 2>1:0.5 2>3:0.25 3>2:0.25"},
	{content: ",b,a\na,0.5,0\nb,0,0.25\n", arcs: "a>b:0.5 b>a:0.25"},
	{content: "# x\n# GMT now\na b c\nb\nc\n", arcs: "a>b a>c"},
	{content: "#x 1\n# GMT now\n#\nAnn Lee 1\nb {'p': 0.5}\nb 0\n", arcs: "Ann Lee>b:0.5"},
	{content: `<gexf><graph><attributes class="edge"><attribute id="0" title="p"><default>0.5</default></attribute></attributes>
		<nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes><edges><edge source="0" target="1" weight="7"/>
		<edge source="1" target="2" type="directed"><attvalues><attvalue for="0" value="0.25"/></attvalues></edge></edges></graph></gexf>`, arcs: "a>b:0.5 b>a:0.5 b>c:0.25"},
	{content: `{"links": [{"source": 1, "target": "b", "weight": 0.5}], "nodes": [{"id": 1, "x": NaN}, {"id": "b"}, {"id": "c"}], "directed": false}`, arcs: "1>b:0.5 b>1:0.5", nodes: 3},
	{content: `{"nodes": [{"name": "a"}, {"name": "b"}], "edges": [{"source": 1, "target": 0}]}`, arcs: "b>a"},
}

func TestOtherFormats(t *testing.T) { checkGraphs(t, otherFormats) }

func TestBadFilesOfOtherFormats(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate real general\n"
	checkBadGraphs(t, map[string]string{
		banner + "1000000000000 1000000000000 1\n1 2 1\n":       "line 2: the header declares",
		banner + "2 3 1\n1 2 1\n":                               "line 2: the matrix is not square",
		banner + "2 2 1\n1 x 1\n":                               "line 3: an entry starts with",
		"%%MatrixMarket matrix array complex general\n1 1\n1\n": "line 1: a network needs",
		"%%MatrixMarket matrix array real general\n2 2\n1\n":    "ends in column 1",

		"3 3\n2 3\n1 3\n1 2\n":    "--format metis",
		"1000000000000 1\n2\n1\n": "line 1: the header declares",
		"4 3\n2 3\n1 3 4\n1\n":    "--format",

		"*Vertices 1000000000000\n*Arcs\n1 2\n": "line 1: the header declares",
		"*Vertices 2\n*Arcs\n1 3\n":             "line 3: the edge names the node \"3\"",
		"*Vertices 2\n*Matrix\n0 1\n":           "fewer than 2 rows",

		"graph [ node [ id 1 ]\nedge [ source 1 target":                                               "line 2: the file ends inside a list",
		"graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]":                                         "line 2: the edge names the node \"2\"",
		"graph [ node [ id 1 label \"a ] ]":                                                           "line 1: a quote is opened",
		"graph [ edge [ source 1 target 2 probability 2 ] ]":                                          "line 1: the probability 2 is outside",
		"graph [ edge [ source 1 target 2 ] ]\ngraph [ ]":                                             "line 2: a second graph",
		"graph [" + strings.Repeat(" a [", 100):                                                       "nested more than 64",
		graphMLStart + strings.Repeat("<a>", 100):                                                     "nested more than 64",
		graphMLStart + `<graph><edge source="a" target="b"/>`:                                         "truncated",
		graphMLStart + `<graph><hyperedge/></graph></graphml>`:                                        "line 2: a hyperedge",
		graphMLStart + `<graph><node id="anna"/><edge source="ana" target="anna"/></graph></graphml>`: `did you mean "anna"`,

		`<?xml version="1.0"?><svg></svg>`: "XML other than",
		`{"nodes": [], "adjacency": []}`:   "JSON",
		"digraph G {\n a -> b\n}\n":        "DOT",
		"p edge 2 1\ne 1 2\n":              "DIMACS",
		"a -> b\nb -> c\n":                 "--columns 1,3",
	})
	wantError(t, failure(ReadGraph(t.Context(), fileOf(t, "3 2\n2\n1 3\n"), &GraphOptions{Format: "metis"})), "only one of its ends")
	wantError(t, failure(ReadGraph(t.Context(), fileOf(t, "1 2\n"), &GraphOptions{Format: "dot"})), "use one of edgelist")
}
