package datasets

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/welmax/welmax/datasets/internal/itemfile"
	"github.com/welmax/welmax/uic"
)

// checkNoPanic finds a panic that was turned into an error, as those in a container's reader are.
func checkNoPanic(t *testing.T, content string, err error) {
	if err != nil && strings.Contains(err.Error(), "runtime error") && !strings.Contains(content, "runtime error") && !strings.HasPrefix(content, "PAR1") {
		t.Error(err)
	}
}

// fuzzGraphs checks that a file gives an error or a graph that is sound.
func fuzzGraphs(f *testing.F, format string, seeds ...string) {
	for _, c := range otherFormats {
		if _, err := ReadGraph(f.Context(), "-", &GraphOptions{Format: format, Text: piped(c.content)}); err == nil {
			f.Add(c.content)
		}
	}
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		// The limit keeps a declared million nodes from slowing the search.
		g, err := ReadGraph(t.Context(), "-", &GraphOptions{Format: format, Text: piped(content), MemoryLimit: 1e6})
		checkNoPanic(t, content, err)
		if (g == nil) == (err == nil) {
			t.Fatalf("got %v and %v", g, err)
		}
		for _, name := range g.Names() {
			for _, arc := range g.Out(name) {
				if !(arc.Weight >= 0 && arc.Weight <= 1) || arc.To == name {
					t.Errorf("the graph has the arc %+v", arc)
				}
			}
			if name == "" || !utf8.ValidString(name) || !g.Has(name) {
				t.Errorf("the graph has the node %q", name)
			}
		}
	})
}

func FuzzAnyGraph(f *testing.F) {
	fuzzGraphs(f, "", "3 2\n1 2\n2 3\n", "Title\n\nSource;Target;Type;Weight\n\"a\";b;Undirected;0,5\n", "% bip\n% 1 1 1\n1 1 2 1700000000\n",
		"a b {'weight': 0.5}\n", ",a,b\n0,x,y\n", "\"x\" \"y\"\n\"1\" 1 2\n", "#a,#b\n", "from,to\na,b;c\nb,NA\n1.0,\"['a']\"\n", "% sym dynamic\n1 2 -1 5\n",
		"sep=:\nZo\xeb:b\n", gzipped(cleanText), zstdPacked(cleanText), bzipped, disguises[5](cleanText))
}

func FuzzMatrixMarket(f *testing.F)  { fuzzGraphs(f, "mtx") }
func FuzzMETIS(f *testing.F)         { fuzzGraphs(f, "metis") }
func FuzzPajek(f *testing.F)         { fuzzGraphs(f, "pajek") }
func FuzzGML(f *testing.F)           { fuzzGraphs(f, "gml") }
func FuzzGraphML(f *testing.F)       { fuzzGraphs(f, "graphml") }
func FuzzGEXF(f *testing.F)          { fuzzGraphs(f, "gexf") }
func FuzzNodeLink(f *testing.F)      { fuzzGraphs(f, "json") }
func FuzzMatrix(f *testing.F)        { fuzzGraphs(f, "matrix", "0 1\n1 0\n") }
func FuzzAdjacencyList(f *testing.F) { fuzzGraphs(f, "adjlist") }
func FuzzMultiline(f *testing.F)     { fuzzGraphs(f, "multiline-adjlist") }
func FuzzSIF(f *testing.F)           { fuzzGraphs(f, "sif") }

// FuzzFastPath puts rows after enough others to start the fast path, and after a
// name too, which keeps them from it. Both ways must agree.
func FuzzFastPath(f *testing.F) {
	f.Add("3 4\n 12345678\t0 \n# x\n", uint8(0))
	f.Add("3, 4,1.5\n007,2147483648,1e3\n", uint8(3))
	f.Fuzz(func(t *testing.T, rows string, shape uint8) {
		row := []string{"1 2\n", "1\t2\n", "1,2\n", "1,2,3\n", "1 2 3\n"}[shape%5]
		read := func(node string) (string, bool) {
			content := strings.Repeat(row, 1001) + node + row[1:] + rows
			g, err := ReadGraph(t.Context(), "-", &GraphOptions{Format: "edgelist", Probability: "wc", Text: TextOptions{Header: "no", Stdin: strings.NewReader(content)}})
			return strings.Join(slices.DeleteFunc(strings.Split(arcsOf(g), " "), func(arc string) bool { return arc == "name>2" }), " "), err == nil
		}
		fast, fastRead := read("1")
		if slow, slowRead := read("name"); (fast != slow || fastRead != slowRead) && !strings.Contains(rows, "name") {
			t.Errorf("the fast path gives %q (%v), and the general one %q (%v)", fast, fastRead, slow, slowRead)
		}
	})
}

func FuzzModel(f *testing.F) {
	for _, seed := range []string{"1 2\n2\n1 1 3\n", "item 1,item 2\na,b\nb\n", "order;item;qty\n1;a;2\n2;b;1\n", "item,p\na,0.5\nb,25%\na + b,.1\n",
		"order,a,b\n1,2,0\n2,0,1\n", ",0\n0,\"['a', 'b']\"\n", "1 2 -1 3 -1 -2\n", "2 7 8\n1 7\n1 8\n", "date,items\n1,a;b\n2,a\n",
		"case,alt,choice,av\n1,a,0,1\n1,b,1,1\n2,a,1,1\n2,b,0,0\nTotal,,2,3\n", "id,task,mode,chosen\n1,1,a,b\n1,1,b,b\n1,2,a,a\n1,2,b,a\n",
		"ID\tCHOICE\tCAR_AV\tcost\n1\t2\t1\t5\n2\t3\t0\t7\n", `{"order": 1, "items": ["a", "b"]}` + "\n" + `{"order": 2, "items": []}`} {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, content string, format uint8) {
		options := ChoiceOptions{Format: []string{"", "baskets", "keyed", "long", "onehot", "probabilities"}[format%6], Text: piped(content)}
		model, err := ReadModel(t.Context(), "-", &options, nil)
		checkNoPanic(t, content, err)
		if (model == nil) == (err == nil) {
			t.Fatalf("got %v and %v", model, err)
		}
		for _, name := range model.Names() {
			if p := must(model.Choice(name)).Probability; !(p >= 0 && p <= 1) || name == "" {
				t.Errorf("%q has the probability %v", name, p)
			}
		}
	})
}

// FuzzFolder reads two part files as a graph, and inspects them as whatever they seem to be.
func FuzzFolder(f *testing.F) {
	f.Add("source,target\na,b\n", "source,target\nb,c")
	f.Add(`{"user": "a", "item": "x", "time": 1}`+"\n", `{"item": "x", "user": "b", "time": 2}`)
	f.Add("", gzipped("1 2\n2 3\n"))
	f.Add("node,group\na,1\n", "group,node\n2,b\n")
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, first, second string) {
		for name, content := range map[string]string{"part-0": first, "part-1": second} {
			if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		for _, kind := range []Kind{"", Network} {
			found, err := Inspect(t.Context(), folder, &InspectOptions{Kind: kind, GraphOptions: GraphOptions{MemoryLimit: 2e6}})
			checkNoPanic(t, first+second, err)
			if (found == nil) == (err == nil) {
				t.Fatalf("got %v and %v", found, err)
			}
			if fields, is := errors.AsType[*ReadError](err); is && (fields.Line < 0 || !strings.HasPrefix(fields.File, folder)) {
				t.Errorf("the error is at line %d of %s: %v", fields.Line, fields.File, err)
			}
		}
	})
}

func FuzzLabels(f *testing.F) {
	path := fileOf(f, "1 2\n2\n")
	f.Add("1 a\n2 b c\n")
	f.Add("id,name\n1,\"a\"\"\"\n\"2\";b\n")
	f.Fuzz(func(t *testing.T, content string) {
		if log, err := ReadChoices(t.Context(), path, &ChoiceOptions{Labels: "-", Text: piped(content)}); err == nil && log.Info().Items != 2 {
			t.Errorf("got %+v", log.Info())
		}
	})
}

func FuzzItems(f *testing.F) {
	f.Add(string(must(os.ReadFile("testdata/items-format-1.json"))))
	f.Add(string(must(os.ReadFile("testdata/items.csv"))))
	f.Fuzz(func(t *testing.T, content string) {
		items, _, err := ReadItems(t.Context(), "-", new(piped(content)))
		if err != nil {
			return
		}
		again, _, err := ReadItems(t.Context(), "-", new(piped(string(must(itemfile.MarshalItems(items))))))
		if err != nil || !reflect.DeepEqual(utilities(again), utilities(items)) {
			t.Errorf("%v read back as %v, %v", items, again, err)
		}
	})
}

func FuzzSeedList(f *testing.F) {
	g := must(ReadGraph(f.Context(), "-", &GraphOptions{Text: piped("a b\nb 1\n")}))
	problem := uic.Problem{Graph: g, Items: must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))}
	for _, seed := range []string{"seed\na\n1.0\n", "a, b", "['a']", ",0\n0,a\n", "Wave 1\nnode\na\n", "user,drink,adopted\na,i,1\nb,i,0\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		allocation, _, _ := ReadAllocation(t.Context(), "-", problem, new(piped(content)))
		if slices.ContainsFunc(allocation["i"], func(node string) bool { return !g.Has(node) }) {
			t.Errorf("got %q", allocation)
		}
		later, _, _ := NodeFiles{Adopted: "-"}.Read(t.Context(), problem, new(piped(content)))
		if slices.ContainsFunc(slices.Concat(later.Adopted["i"], later.Adopted["*"]), func(node string) bool { return !g.Has(node) }) {
			t.Errorf("got the adopters %q", later.Adopted)
		}
	})
}

func FuzzAllocation(f *testing.F) {
	f.Add(string(must(os.ReadFile("testdata/allocation-format-1.json"))))
	f.Add(string(must(os.ReadFile("testdata/allocation.csv"))))
	f.Fuzz(func(t *testing.T, content string) {
		allocation, _, err := ReadAllocation(t.Context(), "-", uic.Problem{}, new(piped(content)))
		if err != nil {
			return
		}
		again, _, err := ReadAllocation(t.Context(), "-", uic.Problem{}, new(piped(string(must(itemfile.MarshalAllocation(allocation))))))
		if err != nil || !reflect.DeepEqual(again, allocation) {
			t.Errorf("%q read back as %q, %v", allocation, again, err)
		}
	})
}
