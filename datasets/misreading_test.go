package datasets

import (
	"fmt"
	"strings"
	"testing"
)

func withText(text TextOptions) GraphOptions { return GraphOptions{Text: text} }

// tableOf makes a table of a header and numbered rows.
func tableOf(header string, count int, row func(i int) string) string {
	lines := []string{header}
	for i := range count {
		lines = append(lines, row(i))
	}
	return strings.Join(lines, "\n") + "\n"
}

func TestMissingValuesInGraphs(t *testing.T) {
	checkGraphs(t, []graphCase{
		{content: "a b 0.5\nb c NaN\n", arcs: "a>b:0.5", nodes: 3, warning: "lack a value"},
		{content: "from,to,weight\na,b,0.5\nb,c,\n", arcs: "a>b:0.5", nodes: 3, warning: "first on line 3"},
		{content: "from,to,weight\na,b,5\nb,c,NA\n", arcs: "a>b b>c"},
		{content: "*Vertices 3\n*Arcs\n1 2 NaN\n2 3 .5\n", arcs: "2>3:0.5", warning: "lack a value"},
		{content: ",2\n2,3\n3,4\n", arcs: "2>3 3>4", warning: "lack one of"},
		{content: "dee,\nann,bob\nbob,cy\ncy,\n", arcs: "ann>bob bob>cy", nodes: 4, warning: "(2 of 4"},
		{content: "1 2\n2 3\n4\n", arcs: "1>2 2>3", nodes: 4, warning: "first on line 3"},
		{content: "1 2\n2 3\n3 4\nTotal 3\n", arcs: "1>2 2>3 3>4", nodes: 4, warning: "not data"},
		{content: " src | dst\n-----+----\n a | b\n b | c\n(2 rows)\n", arcs: "a>b b>c", nodes: 3, warning: "not data"},
		{content: "from,to\na,b\nb,c\nExported on the first of May,\n", arcs: "a>b b>c", nodes: 3, warning: "not data"},
		{content: "from,to\nZA,NA\nNA,BW\n", arcs: "NA>BW ZA>NA", options: withText(TextOptions{Missing: "none"})},
		{content: "from,to\n\"ZA\",\"NA\"\n", arcs: "ZA>NA", warning: "--missing"},
		{content: "from,to\n1,2\n2,-1\n", arcs: "1>2", options: withText(TextOptions{Missing: "-1"})},
	})
	mostlyBlank := tableOf("from,to\na,b", 9, func(i int) string { return fmt.Sprint("n", i, ",") })
	wantError(t, failure(Graph(fileOf(t, mostlyBlank))), "most of the file", "9 of 10", "--missing")
	checkGraphs(t, []graphCase{{content: mostlyBlank, arcs: "a>b", nodes: 11, options: withText(TextOptions{Missing: "blank"})}})
}

func TestSpellingsOfWholeNumbers(t *testing.T) {
	checkGraphs(t, []graphCase{
		{content: "   1.0000000e+000   2.0000000e+000\n   2.0000000e+000   1.2000000e+001\n", arcs: "1>2 2>12"},
		{content: "7.0,007\n007,18446744073709551615\n7,8\n", arcs: "007>18446744073709551615 7>007 7>8"},
		{content: "from;to\n1;2,0\n2;3,0\n", arcs: "1>2 2>3"},
		{content: "1,2.0\n2,ann\n", arcs: "1>2.0 2>ann", warning: "--exact-names"},
		{content: "1,1.23457E+11\n2,1\n", arcs: "1>1.23457E+11 2>1", warning: "spreadsheet"},
		{content: "1,2.0\n2,1\n", arcs: "1>2.0 2>1", options: withText(TextOptions{ExactNames: true})},
		{content: "# welmax edge list, format 1\nsource\ttarget\n\"1.0\"\t1\n1\tNA\n", arcs: "1.0>1 1>NA"},
	})
}

func TestRepeatsDirectionsAndAttributes(t *testing.T) {
	const two = "a b {'cost': 3, 'trust': 0.5}\nb c {'cost': 1, 'trust': 0.25}\n"
	checkGraphs(t, []graphCase{
		{content: "a c\na c\na c\nb c\n", arcs: "a>c:0.75 b>c:0.25", options: GraphOptions{Probability: "weighted"}},
		{content: "a b 1\nb a 2\nc b 1\n", arcs: "a>b:0.75 b>a:1 b>c:1 c>b:0.25", warning: "sum of both", options: GraphOptions{Probability: "weighted", Undirected: true}},
		{content: "a b 0.5\na b 0.25\n", arcs: "a>b:0.5", warning: "adds them up"},
		{content: "Source,Target,Type,p\na,b,Undirected,0.5\nb,a,Directed,0\n", arcs: "a>b:0.5 b>a:0", warning: "another value"},
		{content: "% sym dynamic\n2 1 -1 20\n1 2 +1 10\n2 3 +1 10\n", arcs: "2>3 3>2", nodes: 3},
		{content: two, arcs: "a>b b>c", warning: "--attribute"},
		{content: two, arcs: "a>b b>c", options: GraphOptions{Probability: "wc"}},
		{content: two, arcs: "a>b:0.5 b>c:0.25", options: GraphOptions{Attribute: "trust"}},
		{content: two, arcs: "a>b:0.5 b>c:0.25", options: withText(TextOptions{Columns: []string{"1", "2", "trust"}})},
		{content: "from,to,cost,trust\na,b,3,0.5\n", arcs: "a>b", warning: "cost, trust are unused"},
		{content: "from,to,cost,trust\na,b,3,0.5\n", arcs: "a>b:0.5", options: GraphOptions{Attribute: "Trust"}},
		{content: "from,to,weight,transmission_probability\na,b,3,0.5\n", arcs: "a>b:0.5"},
		{content: "from,to,data\na,b,\"{'weight': 0.5, 'n': [1, 2]}\"\n", arcs: "a>b:0.5"},
		{content: "graph [ directed 1 edge [ source 1 target 2 trust 0.5 weight 7 ] ]", arcs: "1>2:0.5", options: GraphOptions{Attribute: "trust"}},
	})
	wantError(t, failure(ReadGraph(t.Context(), fileOf(t, two), &GraphOptions{Attribute: "trusts"})), `did you mean "trust"`)
	wantError(t, failure(ReadGraph(t.Context(), fileOf(t, "a b\n"), &GraphOptions{Probability: "weighted"})), "needs a value")
}

func TestSeveralTargetsAndPandasHabits(t *testing.T) {
	checkGraphs(t, allGive("a>b a>c b>c",
		"from,to\na,\"['b', 'c']\"\nb,['c']\nc,[]\n", "from\tto\na\t[\"b\",\"c\"]\nb\t[\"c\"]\n", "from,to\na,b|c\nb,c\n",
		"from,to\na,\"b, c\"\nb,c\n", "from,to\na,\"c(\"\"b\"\", \"\"c\"\")\"\nb,c\n", "0 1\na b\na c\nb c\n",
		",Unnamed: 0,who,whom\n0,0,a,b\n1,1,a,c\n2,2,b,c\n", "a: b c\nb: c\nc:\n", "\"a\",\"b\",\"c\"\n\"a\",0,1,1\n\"b\",0,0,1\n\"c\",0,0,0\n",
		"a,b,c\n0,1,1\n0,0,1\n0,0,0\n", ";a;b;c\na;;1;1\nb;;;1\nc;;;\n",
	))
	checkGraphs(t, []graphCase{
		{content: "from,to\na,b/c\n", arcs: "a>b a>c", options: withText(TextOptions{Split: "/"})},
		{content: "from,to\na,b;c\nb,c\n", arcs: "a>b;c b>c", warning: "--split", options: withText(TextOptions{Split: "none"})},
		{content: "from,to\np1,\"Lee, A\"\np2,\"Lee, B\"\n", arcs: "p1>Lee, A p2>Lee, B"},
		{content: "from,to\na,b/c\nb,c\n", arcs: "a>b/c b>c", warning: "--split '/'"},
		{content: "from,to\n1,2 3\n2,\"3 4\"\n", arcs: "1>2 1>3 2>3 2>4"},
		{content: "1 2\n#2 3\n3 4\n", arcs: "1>2 3>4", warning: "--comments none"},
		{content: "0,1,2\n5,6,0.5\n6,7,0.25\n", arcs: "5>6:0.5 6>7:0.25"},
		{content: "0,1\n7,5\n5,6\n", arcs: "0>1 5>6 7>5", warning: "--header yes"},
		{content: "0,1\n0,2\n1,2\n", arcs: "0>1 0>2 1>2"},
		{content: "from,to\n#1,2\n#2,3\n", arcs: "#1>2 #2>3"},
		{content: "from,to\n1,2\n#2,3\n3,1\n3,2\n", arcs: "#2>3 1>2 3>1 3>2", warning: "--comments"},
		{content: "0 1 1\n1 0 1\n0 0 0\n", arcs: "0>1 0>2 1>0 1>2", warning: "--format matrix"},
	})
}

func TestSuspiciousShapesWarn(t *testing.T) {
	for want, row := range map[string]func(int) string{
		`"0" is in 50%`:     func(i int) string { return fmt.Sprint(i+1, ",", i%2*i) },
		"brings a new name": func(i int) string { return fmt.Sprint("row", i, ",", i%9) },
		"only 2 nodes":      func(i int) string { return fmt.Sprint(i%2, ",", i/2%2) },
		"closes a bracket":  func(i int) string { return fmt.Sprint(i, "],", i+1, "]") },
		"quotes of its own": func(i int) string { return fmt.Sprint("b'", i, "',b'", i+1, "'") },
	} {
		path := fileOf(t, tableOf("from,to", 40, row))
		if got := strings.Join(must(Graph(path)).Info().Warnings, "\n"); !strings.Contains(got, want) || !strings.Contains(got, "--exact-names") {
			t.Errorf("the warnings are %q, want %q", got, want)
		}
		if got := must(ReadGraph(t.Context(), path, new(withText(TextOptions{ExactNames: true})))).Info().Warnings; got != nil {
			t.Errorf("--exact-names left %q", got)
		}
	}
}

func TestLogsAsToolsWriteThem(t *testing.T) {
	const want = "green tea | green tea+jam | jam"
	cases := []logCase{
		{content: "0,1\n7.0,8.0\n7.0,\n8.0,\n", choices: "7 | 7+8 | 8"},
		{content: "order,item\n1,7\n1.0,8.0\n2,7.0\n", choices: "7 | 7+8"},
		{content: "order,items\n1,7 8\n2,7\n3,7 8 9\n", choices: "7 | 7+8 | 7+8+9"},
		{content: "order,item\n1,\"tea, green\"\n1,\"tea, black\"\n2,\"tea, green\"\n", choices: "tea, black+tea, green | tea, green"},
		{content: "\"V1\",\"V2\"\n\"green tea\",\"jam\"\n\"jam\",NA\n\"green tea\",NA\n", choices: want, warning: "--missing"},
		{content: "order,green tea,jam,All\n1,1,1,2\n2,0,1,1\n3,1,0,1\nAll,2,2,4\n", choices: want, warning: "as a sum"},
		{content: "order,item,qty\n1,green tea,1\n1,jam,1\n2,jam,1\n3,green tea,1\nTotal,,4\n", choices: want, warning: "not data"},
		{content: "order,item\n1,2 x tea\n1,1 x jam\n", warning: "quantity"},
		{content: "order,item,status,amount\n1,jam,paid,2\n2,tea,Refunded,2\n3,tea,paid,-2\n4,jam,paid,2\n", choices: "jam | jam", warning: "returns"},
		{content: "order,items\n1,tea cake\n2,tea\n3,jam\n", warning: "--split ' '"},
		{content: "order,items\n1,\"tea, cake\"\n2,\"jam, tea\"\n3,\"cake, jam\"\n", warning: "--split ','"},
		{content: "order,items\n1,\"{'tea': 2, 'jam': 1}\"\n", warning: "dictionary"},
		{content: "order,tea,cake,age\n1,1,0,33\n2,1,1,45\n3,0,1,27\n", warning: `"age" is above 1`},
		{content: "tea,cake\ntea\n#jam,tea\n", warning: "--comments none"},
		{content: "order,item\n1,NA\n", choices: "NA", options: ChoiceOptions{Text: TextOptions{Missing: "none"}}},
		{content: "user,date,item\nann,1,tea\nann,2,jam\n", choices: "jam+tea", warning: "--columns 'user+date,item'"},
		{content: "when,what\nmon,green tea/jam\ntue,jam\nwed,green tea\n", choices: want, options: ChoiceOptions{Text: TextOptions{Columns: []string{"what"}, Split: "/"}}},
		{content: tableOf("order,item", 30, func(i int) string { return fmt.Sprint(i, ",a", i, " and b") }), warning: "new name"},
		{content: tableOf("order,item", 60, func(i int) string { return fmt.Sprint(i, ",", i%2*(i%18)) }), warning: `"0" is in 50%`},
	}
	for _, content := range []string{
		"['green tea', 'jam']\n['jam']\n['green tea']\n", "[\"green tea\",\"jam\"]\n[\"jam\"]\n[\"green tea\"]\n",
		"items\n\"green tea,jam\"\njam\ngreen tea\n", ",0\n0,\"{'green tea', 'jam'}\"\n1,{'jam'}\n2,{'green tea'}\n",
		",items\n0,green tea|jam\n1,jam\n2,green tea\n", "date,items,total\nmon,green tea; jam,3.5\nmon,jam,1\ntue,green tea,2\n",
		"customer,products\n7,\"['green tea' 'jam']\"\n7,['jam']\n8,['green tea']\n", ",0,1\n0,green tea,jam\n1,jam,\n2,green tea,\n",
		",green tea,jam\n0,1,1\n1,0,1\n2,1,0\n", "green tea;jam\nx;x\n;x\nx;\n", "order,green tea,jam\n#1,yes,no\n#1,no,yes\n#2,no,yes\n#3,yes,no\n",
		"Name,Email,Lineitem quantity,Lineitem name,Id\n#1,a@b,1,green tea,55\n#1,a@b,1,jam,\n#2,c@d,1,jam,56\n#3,c@d,1,green tea,57\n",
	} {
		cases = append(cases, logCase{content: content, choices: want})
	}
	for _, c := range cases {
		c.check(t, fileOf(t, c.content))
	}
}

func TestLogsStopAtTheMemoryLimit(t *testing.T) {
	for _, content := range []string{
		tableOf("0 1 2", 60_000, func(i int) string { return fmt.Sprint(i%300, i/300, i%7) }),
		tableOf("order,item", 60_000, func(i int) string { return fmt.Sprint(i, ",", i%7) }),
		tableOf("order,item,quantity", 200, func(i int) string { return fmt.Sprint(i, ",tea,9000") }),
		tableOf("item,probability", 60_000, func(i int) string { return fmt.Sprint("i", i, ",0.00001") }),
	} {
		options := ChoiceOptions{MemoryLimit: 4e6}
		if content[0] == '0' {
			options.Format = "baskets"
		}
		wantError(t, failure(ReadModel(t.Context(), fileOf(t, content), &options, nil)), "over the memory limit of 4 MB")
	}
}

func TestHabitsOfRAndSpreadsheets(t *testing.T) {
	const triangle = "a>b b>c c>a"
	checkGraphs(t, []graphCase{
		{content: "\"V1\",\"V2\"\na,b\nb,c\nc,a\n", arcs: triangle},
		{content: "V1,V2\nV2,V3\n", arcs: "V1>V2 V2>V3"},
		{content: "\"\",V1,V2,V3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n", arcs: "1>2 2>3 3>1", nodes: 3},
		{content: "Who asks whom\n\n,a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", arcs: triangle},
		{content: ";a;b;c;\na;0;1;0;\nb;0;0;1;\nc;1;0;0;\n", arcs: triangle},
		{content: ",a,b,c\na,0,1,#N/A\nb,0,0,1\nc,1,0,0\n", arcs: triangle, warning: "missing values"},
		{content: "1 1 0\n0 1 1\n1 0 1\n", arcs: "0>1 1>2 2>0", warning: "--format matrix"},
		{content: "name,age\nann,31\nbob,45\n", arcs: "ann>31 bob>45", warning: "lists nodes"},
		{content: tableOf("user,referrer", 12, func(i int) string { return fmt.Sprint(i, ",", i%2*(i+2)-1) }), arcs: "0>-1 10>-1 11>12 1>2 2>-1 3>4 4>-1 5>6 6>-1 7>8 8>-1 9>10", warning: "--missing"},
		{content: "   source  target\n0  5  6\n1  6  7\n2  7  5\n3  5  7\n", arcs: "5>6 5>7 6>7 7>5"},
		{content: "\"from\" \"to\"\n\"4\" 5 6\n\"9\" 6 7\n", arcs: "5>6 6>7"},
		{content: tableOf("from to", 20, func(i int) string { return fmt.Sprint(90-3*i, i%4, (i+1)%4) }), arcs: "0>1 1>2 2>3 3>0", warning: "row numbers"},
		{content: "a b 3\nb c 5\n", arcs: "a>b b>c", warning: `--attribute "3"`},
		{content: "a b {'strength': 3}\nb c {'strength': 5}\n", arcs: "a>b b>c", warning: `--attribute "strength"`},
	})
	wantError(t, failure(Graph(fileOf(t, ",a,b,c\na,0,1,oops\nb,0,0,1\nc,1,0,0\n"))), "line 2", "oops")
	wantError(t, failure(Graph(fileOf(t, ",a,b,c\na,0,1,0\nB,0,0,1\nc,1,0,0\n"))), "line 3", `row for "B"`)
	wantError(t, failure(Graph(fileOf(t, "[(1, 2), (2, 3)]\n"))), "Python list")
}

func TestEdgesMaySpellListedNodesOtherwise(t *testing.T) {
	checkGraphs(t, []graphCase{
		{content: `{"nodes": [{"id": 1}, {"id": 2.0}], "links": [{"source": 1.0, "target": 2}]}`, arcs: "1>2", nodes: 2},
		{content: `{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "b", "target": "a"}]}`, arcs: "b>a", nodes: 2},
		{content: `<graphml><graph edgedefault="directed"><node id="1"/><node id="2"/><edge source="1" target="2.0"/></graph></graphml>`, arcs: "1>2", nodes: 2},
	})
}

func TestLogsOfShopsAndPivotTables(t *testing.T) {
	const three = "cake+tea | jam | tea"
	for _, c := range []logCase{
		{content: "Count of item,Column Labels,,,\nRow Labels,tea,cake,jam,Grand Total\n7,1,1,,2\n8,,,1,1\n9,1,,,1\nGrand Total,2,1,1,4\n", choices: three, warning: "a sum of the others"},
		{content: "Baskets in May\n\nid,tea,cake,jam\n7,1,1,0\n8,0,0,1\n9,1,0,0\n", choices: three},
		{content: "order;tea;cake;jam;\n7;1;1;0;\n8;0;0;1;\n9;1;0;0;\n", choices: three},
		{content: "tea cake jam\n\"o7\" 1 1 0\n\"o8\" 0 0 1\n\"o9\" 1 0 0\n", choices: three},
		{content: "order,items\n1,tea + cake\n2,jam + tea + cake\n3,jam\n", choices: "cake+jam+tea | cake+tea | jam"},
		{content: "Name,Financial Status,Lineitem name,Id\n#1,paid,tea,5\n#1,,cake,\n#2,refunded,tea,6\n#2,,jam,\n#3,paid,jam,7\n", choices: "cake+tea | jam", warning: "(2 of 5"},
		{content: "order,item,status\n1,tea,returned\n1,cake,\n2,jam,\n", choices: "cake | jam", warning: "(1 of 3"},
		{content: "store,receipt,item\nA,1,tea\nB,1,cake\nA,2,jam\n", choices: "cake+tea | jam", warning: "--columns 'receipt+store,item'"},
		{content: "order,date,item\n1,2024-05-01 10:01,tea\n1,2024-05-01 10:02,cake\n", choices: "cake+tea"},
	} {
		c.check(t, fileOf(t, c.content))
	}
	wantError(t, failure(Choices(fileOf(t, "@relation b\n@attribute tea {t}\n@data\nt\n"))), "ARFF")
}

func TestAHeaderThatContradictsTheDirectionWarns(t *testing.T) {
	reverse := GraphOptions{Reverse: true}
	confirmed := GraphOptions{Reverse: true, Text: TextOptions{Columns: []string{"source", "target"}}}
	checkGraphs(t, []graphCase{
		{content: "follower,followed\na,b\n", arcs: "a>b", warning: "pass --reverse"},
		{content: "follower,followed\na,b\n", arcs: "b>a", options: reverse},
		{content: "followed,follower\na,b\n", arcs: "b>a", options: reverse, warning: "leave --reverse out"},
		{content: "source,target\na,b\n", arcs: "b>a", options: reverse, warning: "leave --reverse out"},
		{content: "influenced,influencer\na,b\n", arcs: "a>b", options: reverse, warning: "leave --reverse out"},
		{content: "source,target\na,b\n", arcs: "b>a", options: confirmed},
		{content: "source,target\na,b\n", arcs: "a>b b>a", options: GraphOptions{Reverse: true, Undirected: true}},
		{content: "user,friend\na,b\n", arcs: "b>a", options: reverse},
	})
}
