package datasets

import (
	"reflect"
	"slices"
	"strings"
	"testing"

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
