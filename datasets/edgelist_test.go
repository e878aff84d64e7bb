package datasets

import (
	"strings"
	"testing"
)

// graphCase is a file, the arcs that it holds, and part of the one warning that
// it deserves, if any.
type graphCase struct {
	content, arcs, warning string
	nodes                  int
	options                GraphOptions
}

func checkGraphs(t *testing.T, cases []graphCase) {
	t.Helper()
	for _, c := range cases {
		c.check(t, fileOf(t, c.content))
	}
}

func (c graphCase) check(t *testing.T, path string) {
	t.Helper()
	g, err := ReadGraph(t.Context(), path, &c.options)
	if err != nil {
		t.Errorf("%.200q: %v", c.content, err)
		return
	}
	warnings := strings.Join(g.Info().Warnings, "\n")
	if arcsOf(g) != c.arcs || c.nodes != 0 && g.Nodes() != c.nodes || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
		t.Errorf("%.200q:\n got %s with %d nodes and warnings %q\nwant %s with warning %q", c.content, arcsOf(g), g.Nodes(), warnings, c.arcs, c.warning)
	}
}

func allGive(arcs string, contents ...string) (cases []graphCase) {
	for _, content := range contents {
		cases = append(cases, graphCase{content: content, arcs: arcs})
	}
	return cases
}

func TestEdgeListsOfNumbers(t *testing.T) {
	checkGraphs(t, allGive("1>20 20>3 3>1",
		"1 20\n20 3\n3 1", "  1\t 20 \r\n20  3\r\n\r\n3\t1\r\n", "1,20\r20, 3\r3,1\r", "1;20;\n;;\n20;3;\n3;1;\n", "1|20\n20|3\n3|1\n\x1a",
		"# SNAP\n#1 7\n1 20 # first\n% other\n20 3\n// third\n3 1\n", "\"1\",\"20\"\n\"20\",\"3\"\n\"3\",\"1\"\n", "sep=:\n1:20\n20:3\n3:1\n",
		"u v\n1 20\n20 3\n3 1\n", "Who knows whom, 2024\n\nKenner,Bekannter\n1,20\n20,3\n3,1\n", "My little graph\n1 20\n20 3\n3 1\n",
		"TARGET,Source\n20,1\n3,20\nTARGET,Source\n1,3\n", ",0,1\n0,1,20\n1,20,3\n2,3,1\n", ",a,b\n0,1,20\n1,20,3\n2,3,1\n", "\"x\" \"y\"\n\"1\" 1 20\n\"2\" 20 3\n\"3\" 3 1\n",
		"1 20 1700000000\n20 3 1700000001\n3 1 1700000002\n", "1 20 2024-01-01 10:00\n20 3 2024-01-02 10:00\n3 1 2024-01-03 10:00\n",
		"date,user,friend\n2024-01-01,1,20\n2024-01-01,20,3\n2024-01-01,3,1\n", "1 20 {}\n20 3 {}\n3 1 {}\n", "1 20 1\n20 3 1\n3 1 1\n",
		"% asym unweighted\n% 3 3 3\n1 20\n20 3\n3 1\n", "\ufeff1 20\n20 3\n\ufeff3 1\n", "Node 1\tNode 2\n1\t20\n20\t3\n3\t1\n",
	))
}

func TestEdgeListsWithProbabilities(t *testing.T) {
	checkGraphs(t, allGive("a>b:0.5 b>c:1 c>a:0.125",
		"a b 0.5\nb c 1\nc a .125\n", "a b 0,5\nb c 1\nc a 0,125\n", "a;b;0,5\nb;c;1\nc;a;0,125\n", "a,b,\"0,5\"\nb,c,1\nc,a,\"0,125\"\n",
		"a\tb\t0,5\nb\tc\t1,0\nc\ta\t0,125\n", "x,y,z\na,b,50%\nb,c,100 %\nc,a,12.5%\n", "weight,p,from,to\n7,5e-1,a,b\n7,1,b,c\n7,1.25E-01,c,a\n",
		"a b {'n': 'x, y', 'weight': 0.5}\nb c {'weight': 1}\nc a {\"weight\": np.float64(0.125)}\n",
		"a,b,{'weight': 0.5, 'n': 1}\nb,c,{'weight': 1, 'n': 1}\nc,a,{'weight': 0.125, 'n': 1}\n",
		"a b 1700000000 0.5\nb c 1700000000 1\nc a 1700000000 0.125\n", "Source,Target,Type,Id,Label,Weight\na,b,Directed,0,,0.5\nb,c,Directed,1,,1\nc,a,Directed,2,,0.125\n",
	))
}

func TestNodeNamesAreKeptExactly(t *testing.T) {
	checkGraphs(t, []graphCase{
		{content: "7 007\n007 18446744073709551615\n-2 7\n4294967296 7\n", arcs: "-2>7 007>18446744073709551615 4294967296>7 7>007"},
		{content: "http://a/#x http://b/?q=1,2\nhttp://c http://a/#x\nhttp://d http://c\n", arcs: "http://a/#x>http://b/?q=1,2 http://c>http://a/#x http://d>http://c"},
		{content: "\"Lee, \"\"Al\"\"\",Zoë O'Neil\nZoë O'Neil,\" x \"\n\"Al\" B,Zoë O'Neil\n", arcs: "\"Al\" B>Zoë O'Neil Lee, \"Al\">Zoë O'Neil Zoë O'Neil> x "},
		{content: "Lee, A;Ray, B\nRay, B;Fox, C\n", arcs: "Lee, A>Ray, B Ray, B>Fox, C"},
		{content: "#go,#rust\n#rust,zig\n", arcs: "#go>#rust #rust>zig"},
		{content: "u v\nv w\n", arcs: "u>v v>w"},
		{content: "source target\ntarget sink\n", arcs: "source>target target>sink"},
		{content: "'=1,=1\n=1,x\n", arcs: "'=1>=1 =1>x"},
		{content: "ann 1\n1 2\n2 3\n", arcs: "1>2 2>3 ann>1"},
	})
}

func TestFilesOwnStatements(t *testing.T) {
	checkGraphs(t, []graphCase{
		{content: "# Undirected graph: x\n1 2\n", arcs: "1>2 2>1"},
		{content: "# Directed graph, made from an undirected graph\n1 2\n", arcs: "1>2"},
		{content: "#Title\n# Undirected graph\n1 2\n", arcs: "1>2 2>1"},
		{content: "% sym unweighted\n1 2\n", arcs: "1>2 2>1"},
		{content: "% bip unweighted\n1 1\n2 1\n", arcs: "L1>R1 L2>R1 R1>L1 R1>L2"},
		{content: "Source,Target,Type\na,b,Undirected\nb,c,Directed\n", arcs: "a>b b>a b>c"},
		{content: "Source,Target,Type\na,b,friend\n", arcs: "a>b"},
		{content: "5 2\n1 2 0.5\n2 3 0.5\n", arcs: "1>2:0.5 2>3:0.5", nodes: 5},
		{content: "3 3\n0 1\n1 2\n2 0\n", arcs: "0>1 1>2 2>0", nodes: 3},
		{content: "4\n0 1\n1 2\n", arcs: "0>1 1>2", nodes: 4},
		{content: "3 2\na b\nb c\n", arcs: "a>b b>c"},
		{content: "4 4 2\n1 2\n2 3\n", arcs: "1>2 2>3", nodes: 4},
	})
}

func TestDoubtsAreVoicedAndOptionsSettleThem(t *testing.T) {
	text := func(text TextOptions) GraphOptions { return GraphOptions{Text: text} }
	checkGraphs(t, []graphCase{
		{content: "3 2\n1 2\n2 3\n", arcs: "1>2 2>3", warning: "--header"},
		{content: "3 2\n1 2\n2 3\n", arcs: "1>2 2>3", options: text(TextOptions{Header: "yes"})},
		{content: "3 2\n1 2\n2 3\n", arcs: "1>2 2>3 3>2", options: text(TextOptions{Header: "no"})},
		{content: "3 9\n0 1\n1 2\n", arcs: "0>1 1>2", warning: "says 9 edges, but the file lists 2"},
		{content: "# Nodes: 4 Edges: 1\n0 1\n", arcs: "0>1", warning: "says 4 nodes"},
		{content: "wer,wen\na,b\nb,c\n", arcs: "a>b b>c wer>wen", warning: "--header yes"},
		{content: "wer,wen\na,b\nb,c\n", arcs: "a>b b>c", options: text(TextOptions{Header: "yes"})},
		{content: "a,b\n#c,a\nb,d\n", arcs: "a>b b>d", warning: "--comments none"},
		{content: "#c,a\na,b\n", arcs: "a>b", warning: "--comments none"},
		{content: "#from,to\na,b\n", arcs: "a>b"},
		{content: "a,b\n#c,a\n", arcs: "#c>a a>b", options: text(TextOptions{Comments: "none"})},
		{content: "follower,followee\na,b\n", arcs: "a>b", warning: "--reverse"},
		{content: "follower,followee\na,b\n", arcs: "b>a", options: GraphOptions{Reverse: true}},
		{content: "a b 0.5\nb c 0.2\nc a 1.5\n", arcs: "a>b b>c c>a", warning: "1.5 is outside"},
		{content: "a;c;1.000\nb;c;3.000\n", arcs: "a>c:0.25 b>c:0.75", options: GraphOptions{Probability: "weighted", Text: TextOptions{Decimal: "comma"}}},
		{content: "1.5,2.0\n2.0,3.0\n", arcs: "1.5>2.0 2.0>3.0", warning: "spreadsheet"},
		{content: "Ann Lee Bob Ray\nAnn Lee Cy Fox\n", arcs: "Ann>Lee", warning: "put them in quotes"},
		{content: "id,x,y\n1,a,b\n", arcs: "b>a", options: text(TextOptions{Columns: []string{"Y", "2"}})},
		{content: "Ann Lee,b\nb,ann\u00a0lee\n", arcs: "Ann Lee>b b>ann\u00a0lee", warning: "spell it one way"},
		{content: "1 2\n2 3\n3 4\nMean 3\n", arcs: "1>2 2>3 3>4 Mean>3", warning: "nearly all others are numbers"},
		{content: "1700000000 1 2\n", arcs: "1700000000>1", warning: "--columns"},
		{content: "a,knows,b\nb,knows,c\n", arcs: "a>knows b>knows", warning: "--columns"},
		{content: "(1, 2)\n", arcs: "(1>2)", warning: "opens a bracket"},
		{content: "Zo\xeb,a\na,b\n", arcs: "Zoë>a a>b", warning: "windows-1252"},
		{content: "\xc8\xe2\xe0\xed,a\n", arcs: "Иван>a", options: text(TextOptions{Encoding: "windows-1251"})},
	})
}

func checkBadGraphs(t *testing.T, cases map[string]string) {
	t.Helper()
	for content, want := range cases {
		if err := failure(Graph(fileOf(t, content))); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "input: ") {
			t.Errorf("%.80q: got %v, want an error with %q", content, err, want)
		}
	}
}

func TestBadEdgeLists(t *testing.T) {
	checkBadGraphs(t, map[string]string{
		" \n\n":                                        "is empty",
		"a b 0.5\nb c x1\nc a 1\n":                     "line 2: \"x1\" is not a finite number",
		"a b {'p': 0.5}\nb c {}\n":                     "line 2: this arc has no value",
		"Ann Lee Bo {}\n":                              "a name holds the separator",
		"# a\nb 1\n# b\nc 2\n# c\na 3\n":               "LGL",
		"# only\n":                                     "only comments",
		strings.Repeat("1 ", 200_000):                  "line 1: the row has more fields than the limit",
		"a;b;1.250\n":                                  "--decimal",
		"source,target\n":                              "lists no arcs",
		"\n<!DOCTYPE html>\n<p>a b</p>":                "HTML page",
		"404: Not Found":                               "error message",
		"PK\x03\x04 a b":                               "workbook",
		"1 2\n3 4\x00\n":                               "line 2: the file holds zero bytes",
		"1 2\n2 3 4\n5 6\n":                            "line 2: the row has 3 fields",
		"from,to\na,b\nLee, A,b\nc,d\n":                "line 3: the row has 3 fields",
		"a,b\n\"c,d\ne,f\n":                            "line 2: a quote is opened",
		"from,to,probability\na,b,1.5\n":               "line 2: the probability 1.5 is outside",
		"from;to;weight\na;b;1,000\n":                  "--decimal",
		"id,x,y\n1,a,b\n2,b,c\n":                       "--columns",
		"1000000000000 1\n1 2 0.5\n":                   "line 1: the header declares 1000000000000 nodes",
		"a,b\n\xc8\xe2\xe0\xed,a\n":                    "line 2: the text is not UTF-8",
		"Source,Target,Type\na,b,Directed\nb,c,Both\n": "line 3: the type",
	})
}
