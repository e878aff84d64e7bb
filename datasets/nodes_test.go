package datasets

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func peopleGraph() *graph.Graph {
	return must(graph.New([]graph.Arc{{From: "ann", To: "bob"}, {From: "bob", To: "7"}, {From: "7", To: "Zoë Li"}}, nil))
}

func TestANodeTableReadsTheSameHoweverItWasSaved(t *testing.T) {
	want := NodeTable{
		Weights:    map[string]float64{"ann": 2.5, "bob": 0, "7": 1},
		Costs:      map[string]float64{"ann": 1200, "7": 0.5},
		Ineligible: []string{"bob"},
		Labels:     map[string]string{"ann": "Lee, Ann", "bob": "Zoë"},
	}
	for name, content := range map[string]string{
		"plain":      "node,weight,cost,eligible,label\nann,2.5,1200,yes,\"Lee, Ann\"\nbob,0,,no,Zoë\n7,1,0.5,yes,\n",
		"German":     "Node;Weight;Cost;Eligible;Label\r\nann;2,5;1200;Yes;Lee, Ann\r\nbob;0;;No;Zo\xeb\r\n7;1;0,5;Yes;\r\n",
		"pandas":     ",label,user,eligible,cost,weight\n0,\"Lee, Ann\",ann,True,1200.0,2.5\n1,Zoë,bob,False,NaN,0.0\n2,,7.0,True,0.5,1.0\n",
		"with title": "Spring list\n\nnode\tweight\tcost\teligible\tlabel\nann\t2.5\t1200\t1\tLee, Ann\nbob\t0\t\t0\tZoë\n7\t1\t0.5\t1\t\nTotal\t3.5\t1200.5\t\t\n",
	} {
		got, _, err := ReadNodes(t.Context(), "-", peopleGraph(), new(piped(content)))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestAFaultyNodeTableNamesTheLineAndTheCure(t *testing.T) {
	for content, parts := range map[string][]string{
		"node,cost\nann,1\nanne,2\n":    {"line 3", `"anne"`, `"ann"`},
		"node,cost\nann,1\nann,1\n":     {"line 3", "repeated from line 2"},
		"node,cost\n7,1\n7.0,2\n":       {"line 3", "repeated from line 2"},
		"node,cost\nann,1\nbob,0\n":     {"line 3", "cost is 0", "fixed seed"},
		"node,cost\nann,-1\n":           {"line 2", "not negative"},
		"node,weight\nann,-1\n":         {"line 2", "not negative"},
		"node,weight\nann,inf\n":        {"line 2"},
		"node,weight\nann,1\nbob,\n":    {"line 3", "weight is missing"},
		"node,cost\nann,1\nbob,NA\n":    {"line 3", "cost is missing"},
		"node,cost\nann,1\nbob,cheap\n": {"line 3", "cheap"},
		"node,cost\nann,1\n,2\n":        {"line 3", "names no node"},
		"node,eligible\nann,maybe\n":    {"line 2", "yes or no"},
		"node,wieght\nann,1\n":          {"wieght", `"weight"`},
		"node,cost,Costs\nann,1,2\n":    {"two columns"},
		"ann,1\nbob,2\n":                {"needs a header"},
		"node,cost\nann,1\nbob,1,200\n": {"line 3"},
	} {
		_, _, err := ReadNodes(t.Context(), "-", peopleGraph(), new(piped(content)))
		wantError(t, err, parts...)
	}
}

func TestAColumnThatIsNotReadIsNamed(t *testing.T) {
	table, warnings, err := ReadNodes(t.Context(), "-", peopleGraph(), new(piped("node,cost,eligibl\nann,2,no\n")))
	if err != nil || table.Ineligible != nil || len(warnings) != 1 || !strings.Contains(warnings[0], `did you mean "eligible"`) {
		t.Errorf("got %+v, %q, %v", table, warnings, err)
	}
}

func TestNodeLists(t *testing.T) {
	want := []string{"ann", "7", "Zoë Li"}
	for _, content := range []string{
		"ann\n7\nZoë Li\n", "ann,7,Zoë Li", "node\r\nann\r\n7.0\r\nZoë Li\r\n", ",0\n0,ann\n1,7\n2,Zoë Li\n",
		"# chosen\nann\n\n7\nann\nZoë Li\n", "city,user\nRome,ann\nOslo,7\nBern,Zoë Li\n",
	} {
		got, _, err := ReadNodeList(t.Context(), "-", peopleGraph(), new(piped(content)))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v", content, got, err)
		}
	}
	for content, part := range map[string]string{
		"ann\ncat\n": "line 2", "ann,bob\n7,bob\n": "one node on each line", "node\nann\nZoe Li\n": `no node "Zoe Li"`,
	} {
		_, _, err := ReadNodeList(t.Context(), "-", peopleGraph(), new(piped(content)))
		wantError(t, err, part)
	}
}

// A nil list would allow every node.
func TestAnEmptyNodeListIsNotNil(t *testing.T) {
	got, warnings, err := ReadNodeList(t.Context(), "-", peopleGraph(), new(piped("node\n")))
	if got == nil || len(got) != 0 || len(warnings) != 1 || err != nil {
		t.Errorf("got %#v, %q, %v", got, warnings, err)
	}
}

func TestNodeFilesJoinTheirExclusions(t *testing.T) {
	files := NodeFiles{Nodes: fileOf(t, "node,eligible\nann,no\n7,yes\n"), Exclude: fileOf(t, "bob\n"), Targets: fileOf(t, "7\n")}
	costs := map[string]float64{"7": 3}
	got, _, err := files.Read(t.Context(), uic.Problem{Graph: peopleGraph(), Costs: costs}, nil)
	want := uic.Problem{Graph: got.Graph, Costs: costs, Exclude: []string{"bob", "ann"}, Targets: []string{"7"}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzNodes(f *testing.F) {
	g := peopleGraph()
	for _, seed := range []string{"node,weight,cost,eligible,label\nann,1,2,yes,A\n", "user;cost\n7;0,5\n", "ann\nbob\n", ",0\n0,ann\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		table, _, _ := ReadNodes(t.Context(), "-", g, new(piped(content)))
		for node, cost := range table.Costs {
			if !g.Has(node) || !(cost > 0) {
				t.Errorf("%q costs %v", node, cost)
			}
		}
		list, _, _ := ReadNodeList(t.Context(), "-", g, new(piped(content)))
		if slices.ContainsFunc(list, func(node string) bool { return !g.Has(node) }) {
			t.Errorf("got %q", list)
		}
	})
}

func TestNodeTablesAsPublished(t *testing.T) {
	want := map[string]string{"ann": "1", "7": "Far East"}
	const graphML = `<graphml><key id="k" for="node" attr.name="country"/><graph edgedefault="directed">` +
		`<node id="ann"><data key="k">1</data></node><node id="7"><data key="k">Far East</data></node>` +
		`<edge source="ann" target="7"/></graph></graphml>`
	for content, columns := range map[string]string{
		"node,group\nann,1.0\n7,Far East\n":                 "",
		"id,target\nann,1\n7,Far East\n":                    "node=id,group=target",
		"loan,hh,land\n0,ann,1\n0,7,Far East\n":             "group=land",
		"1\tann\nFar East\t7\n":                             "node=2, group=1",
		"node,cost,group,land\nann,0,x,1\n7,0,y,Far East\n": "group=land,cost=none",
		"Households\n\nwho;caste\nann;1\n7;Far East\n":      "node=who,group=caste",
		`graph [ node [ id 1 label "ann" land 1 ] node [ id 2 label "7" land "Far East" ] edge [ source 1 target 2 ] ]`: "group=land",
		graphML: "group=country",
	} {
		files := NodeFiles{Nodes: fileOf(t, content), NodeColumns: columns}
		got, warnings, err := files.Read(t.Context(), uic.Problem{Graph: peopleGraph()}, nil)
		if err != nil || warnings != nil || !reflect.DeepEqual(got.Groups, want) {
			t.Errorf("%q: got %v, %q, %v", content, got.Groups, warnings, err)
		}
	}
	for columns, part := range map[string]string{
		"": "--node-columns group=target", "grup=target": "one of node, weight", "group=targt": `did you mean "target"`,
		"group=target,group=id": "twice", "node=id,group=id": "twice",
	} {
		files := NodeFiles{Nodes: fileOf(t, "id,target\nann,1\n"), NodeColumns: columns}
		_, _, err := files.Read(t.Context(), uic.Problem{Graph: peopleGraph()}, nil)
		wantError(t, err, part)
	}
	table, warnings, err := ReadNodes(t.Context(), "-", peopleGraph(), new(piped("node,group\nann,NA\nbob,\"NA\"\n7,\n")))
	if err != nil || len(table.Groups) != 1 || len(warnings) != 1 || !strings.Contains(warnings[0], "in no group (2)") {
		t.Errorf("got %v, %q, %v", table.Groups, warnings, err)
	}
	_, warnings, _ = ReadNodes(t.Context(), "-", peopleGraph(), new(piped("node,group\nann,North\nbob,north\n")))
	if len(warnings) != 1 || !strings.Contains(warnings[0], "spell it one way") {
		t.Errorf("got %q", warnings)
	}
}

// The oracle is the same file with a self-loop for each new node, which the reader drops.
func TestAddedNodesLeaveTheArcsAsTheyWere(t *testing.T) {
	const arcs = "from,to,p\n2,10,0.5\nbob,10,0.25\n2,bob,0.125\n10,zoe,1\n"
	files := NodeFiles{Nodes: fileOf(t, "node,cost\n1.0,2\n2,1\n10,1\ncy,3\nzoe,1\nzora,1\n"), Allow: fileOf(t, "cy\n")}
	for _, rule := range []graph.Probability{"wc", "column", "weighted", "0.1", "trivalency"} {
		read := func(text string) *graph.Graph {
			return must(ReadGraph(t.Context(), "-", &GraphOptions{Probability: rule, Text: piped(text)}))
		}
		before := read(arcs)
		files.AddNodes = false
		_, _, err := files.Read(t.Context(), uic.Problem{Graph: before}, nil)
		wantError(t, err, "line 2", "--add-nodes")
		files.AddNodes = true
		problem, warnings, err := files.Read(t.Context(), uic.Problem{Graph: before}, nil)
		if err != nil || warnings != nil || before.Nodes() != 4 || problem.Graph.Info().Isolated != 3 || problem.Costs["1"] != 2 {
			t.Fatalf("%s: got %+v, %q, %v", rule, problem, warnings, err)
		}
		if arcsOf(problem.Graph) != arcsOf(before) {
			t.Errorf("%s: the arcs are %s, and were %s", rule, arcsOf(problem.Graph), arcsOf(before))
		}
		looped := (*csr.Graph)(read(arcs + "1,1,0\ncy,cy,0\nzora,zora,0\n"))
		if grown := (*csr.Graph)(problem.Graph); rule != "trivalency" &&
			(grown.Fingerprint() != looped.Fingerprint() || !reflect.DeepEqual(grown.Out(), looped.Out())) {
			t.Errorf("%s: the graph differs from the one that is read with those nodes", rule)
		}
	}
}

func TestFilesOfNodesStopAtTheMemoryLimit(t *testing.T) {
	path := fileOf(t, tableOf("node,cost", 60_000, func(i int) string { return fmt.Sprint(i, ",1") }))
	options := TextOptions{MemoryLimit: 4e6}
	_, _, err := ReadNodes(t.Context(), path, nil, &options)
	wantError(t, err, "memory limit")
	_, _, err = ReadNodeList(t.Context(), path, nil, &options)
	wantError(t, err, "memory limit")
}
