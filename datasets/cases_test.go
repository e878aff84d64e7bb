package datasets

import (
	"strings"
	"testing"

	_ "github.com/welmax/welmax/datasets/allformats"
	"github.com/welmax/welmax/uic"
)

// The files in testdata/cases are as the usual tools export them.
const casesFolder = "testdata/cases/"

const fiveArcs = "ann>bob ann>cy bob>cy cy>dee dee>eve"

func TestExportedGraphs(t *testing.T) {
	weighted := GraphOptions{Probability: "weighted"}
	for name, c := range map[string]graphCase{
		"nx-2attr.edgelist":         {arcs: "0>1:0.1 1>2:0.2 2>0:0.3 2>3:0.4 3>4:0.5 4>5:0.6", nodes: 6},
		"activation-prob.edgelist":  {arcs: "ann>bob:0.1 bob>cy:0.1"},
		"nx-float-then-int.graphml": {arcs: "a>b:0.5 a>c:0.1 b>c:0.25 c>a:1"},
		"nx-int-and-float.graphml":  {arcs: "a>b:1 b>c:0.5 c>a:0.25"},
		"cytoscape-weight.graphml":  {arcs: "70>71:0.25"},
		"yed-labels.graphml":        {arcs: "Ann>Bob"},
		"multi-target.csv":          {arcs: "ann>bob ann>cy ann>dee bob>cy cy>eve", nodes: 5},
		"pandas-01-header.csv":      {arcs: fiveArcs, nodes: 5},
		"float-ids.csv":             {arcs: "10>11 11>12 12>13 13>14", nodes: 5},
		"r-scientific.csv":          {arcs: "100000>100001 100001>200000 200000>5 99999>100000", nodes: 5},
		"r-na.csv":                  {arcs: "ann>bob bob>cy", nodes: 6, warning: "(3 of 5, the first on line 4)"},
		"blank-target.csv":          {arcs: "ann>bob bob>cy", nodes: 4, warning: "(1 of 3"},
		"neo4j-apoc.csv":            {arcs: "0>1 1>2", nodes: 3},
		"repeated-events.csv":       {arcs: "ann>cy:0.75 bob>cy:0.25", options: weighted},
		"konect-multi.txt":          {arcs: "1>3:0.75 2>3:0.25", options: weighted},
		"dups.mtx":                  {arcs: "1>3:0.30000000000000004 2>3:0.4", nodes: 4},
		"zeros.mtx":                 {arcs: "1>3 2>3 4>1", nodes: 4},
		"konect-dynamic.txt":        {arcs: "2>3 3>1"},
		"asymmetric-undirected.csv": {arcs: "ann>bob:0.1 bob>ann:0.9", options: GraphOptions{Undirected: true}},
		"default-weight.net":        {arcs: "a>b:1 a>c:0.5 b>c:0.25"},
		"neglist.net":               {arcs: "1>2 1>3 2>3", nodes: 3},
		"no-arcs.net":               {nodes: 3, warning: "no arcs"},
		"networkx.adjlist":          {arcs: "ann>bob ann>cy bob>cy cy>dee", nodes: 4},
		"matrix.csv":                {arcs: fiveArcs, nodes: 5},
		"edges.xlsx":                {arcs: fiveArcs, nodes: 5},
		"edges.csv.zip":             {arcs: fiveArcs, nodes: 5},
		"graph.gexf":                {arcs: fiveArcs, nodes: 5},
		"multiline.adjlist":         {arcs: "10>11 10>12 11>12 12>13 13>14", nodes: 5},
		"cytoscape.sif":             {arcs: fiveArcs, nodes: 5},
		"tuple-names.txt":           {arcs: "(0, 0)>(0, 1) (0, 0)>(1, 0) (0, 1)>(1, 1) (1, 0)>(1, 1)", nodes: 4},
		"gephi-adjacency.csv":       {arcs: "ann>bob ann>cy bob>cy bob>dee cy>dee cy>eve", options: GraphOptions{Format: "adjlist"}},
		"incidence-matrix.csv":      {arcs: "s1>u1 s1>u2 s2>u2 s2>u3 s3>u3 s3>u4 s3>u5", nodes: 8, options: GraphOptions{Format: "matrix"}},
		"url-separators.txt": {
			arcs: "//cdn.example/z>http://a.example/x#top http://a.example/x#end>http://c.example/a%20b;j=1 " +
				"http://a.example/x#top>http://b.example/?q=1,2 http://b.example/?q=1,2>http://c.example/a%20b;j=1",
			options: GraphOptions{Text: TextOptions{Comments: "none"}},
		},
	} {
		c.content = name
		c.check(t, casesFolder+name)
	}
	for name, want := range map[string]string{"gephi-adjacency.csv": "--format adjlist", "url-separators.txt": "--comments none"} {
		if got := must(Graph(casesFolder + name)).Info().Warnings; !strings.Contains(strings.Join(got, "\n"), want) {
			t.Errorf("%s: the warnings are %q, want %q", name, got, want)
		}
	}
	wantError(t, failure(Graph(casesFolder+"incidence-matrix.csv")), "incidence matrix", "--format matrix")
	wantError(t, failure(Graph(casesFolder+"node-table.csv")), "lists nodes")
}

// logCase is a log, the choices that it holds, and part of the warning that it deserves, if any.
type logCase struct {
	content, choices, warning string
	options                   ChoiceOptions
}

func (c logCase) check(t *testing.T, path string) {
	t.Helper()
	log, err := ReadChoices(t.Context(), path, &c.options)
	if err != nil {
		t.Errorf("%q: %v", c.content, err)
		return
	}
	warnings := strings.Join(log.Info().Warnings, "\n")
	if c.choices != "" && choicesOf(log) != c.choices || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
		t.Errorf("%q:\n got %s with warnings %q\nwant %s with warning %q", c.content, choicesOf(log), warnings, c.choices, c.warning)
	}
}

func columns(names ...string) ChoiceOptions { return ChoiceOptions{Text: TextOptions{Columns: names}} }

func TestExportedLogs(t *testing.T) {
	const five = "cake+jam+tea | cake+tea | jam | jam+tea | tea"
	for name, c := range map[string]logCase{
		"joined-items.csv":         {choices: five},
		"list-items.csv":           {choices: five},
		"onehot.csv":               {choices: five},
		"pandas-012-header.csv":    {choices: five},
		"count-column.csv":         {choices: five, warning: "counts the items"},
		"baskets-quoted-lines.csv": {choices: "cake+milk+tea | cake+tea | milk | tea"},
		"onehot-counts.csv":        {choices: "cake+cake+tea | cake+jam+jam+jam+tea | tea"},
		"hash-orders-some.csv":     {choices: "cake | cake+tea | milk | tea | tea"},
		"hash-orders-all.csv":      {choices: "cake+tea | milk+milk | tea"},
		"blank-basket.csv":         {choices: "40 | 40+41", warning: "lack a basket", options: columns("transactionid", "itemid")},
		"retail-returns.csv":       {choices: "10A+10A+10A+10A+10A+10A+11+11 | 11 | 12", warning: "returns, by their quantity, amount or status, were skipped (1 of 5"},
		"member-date.csv":          {choices: "cake+tea | jam | tea | tea", options: columns("Member_number+Date", "itemDescription")},
		"none-item.csv":            {choices: "cake+tea | tea", warning: "lack an item"},
		"spmf-sequences.txt":       {choices: "1 | 1+2 | 2+3 | 3", warning: "SPMF"},
		"ibm-quest.txt":            {choices: "40 | 40+41 | 40+41+42 | 41+42", warning: "counts the items"},
	} {
		c.content = name
		c.check(t, casesFolder+name)
	}
}

func TestSeedsAsOtherToolsListThem(t *testing.T) {
	g := must(ReadGraph(t.Context(), "-", &GraphOptions{Text: piped("from,to\nann,Bo Wu\nBo Wu,\"NA\"\n11,\"Lee, A\"\n")}))
	one := uic.Problem{Graph: g, Items: must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil))}
	for path, want := range map[string]string{
		casesFolder + "seed-list.txt":                      "ann",
		fileOf(t, "seed\nBo Wu\nNA\nLee, A\n"):             "Bo Wu|NA|Lee, A",
		fileOf(t, "Bo Wu\n"):                               "Bo Wu",
		fileOf(t, "ann 11\n"):                              "ann|11",
		fileOf(t, "ann, 11, NA"):                           "ann|11|NA",
		fileOf(t, ",0\n0,ann\n1,11.0\n"):                   "ann|11",
		fileOf(t, "\"x\"\n\"ann\"\n"):                      "ann",
		fileOf(t, "['ann', 11]\n"):                         "ann|11",
		fileOf(t, "node,item\n1.1e+01,tea\n"):              "11",
		fileOf(t, `{"allocation": {"tea": ["11.0", 11]}}`): "11",
	} {
		if got, _, err := ReadAllocation(t.Context(), path, one, nil); err != nil || strings.Join(got["tea"], "|") != want {
			t.Errorf("got %q, %v; want %s", got, err, want)
		}
	}
	_, _, err := ReadAllocation(t.Context(), fileOf(t, "ann\nbob\n"), one, nil)
	wantError(t, err, "line 2", `no node "bob"`)
	_, _, err = ReadAllocation(t.Context(), casesFolder+"seed-list.txt", uic.Problem{Graph: g, Items: must(Items("c1"))}, nil)
	wantError(t, err, "one item", "node,item")

	// Earlier releases named yEd's nodes by their ids.
	one.Graph = must(Graph(casesFolder + "yed-labels.graphml"))
	if got, _, err := ReadAllocation(t.Context(), fileOf(t, "node,item\nn1,tea\n"), one, nil); err != nil || got["tea"][0] != "Bob" {
		t.Errorf("got %q, %v", got, err)
	}
}
