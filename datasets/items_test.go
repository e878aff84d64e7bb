package datasets

import (
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// utilities lists every item and bundle by its names joined with +.
func utilities(items *uic.Items) map[string]float64 {
	all := map[string]float64{}
	for _, item := range items.List() {
		all[item.Name] = item.Utility
	}
	for _, bundle := range items.Bundles() {
		all[strings.Join(bundle.Items, "+")] = bundle.Utility
	}
	return all
}

func noises(items *uic.Items) (all []uic.Noise) {
	for _, item := range items.List() {
		all = append(all, item.Noise)
	}
	return all
}

func TestItemsByNameAndFromFrozenFiles(t *testing.T) {
	unit := []uic.Noise{uic.Normal{Sigma: 1}, uic.Normal{Sigma: 1}}
	stored := []uic.Noise{uic.Normal{Sigma: 1}, uic.Uniform{HalfWidth: 0.5}, uic.TruncatedNormal{Sigma: 1, Bound: 2}, uic.Discrete{-1, 1}}
	for source, want := range map[string]struct {
		utilities map[string]float64
		noises    []uic.Noise
	}{
		"c1":                           {map[string]float64{"i": 1, "j": 0.9, "i+j": -2.1}, unit},
		"c2":                           {map[string]float64{"i": 1, "j": 0.1, "i+j": -2.9}, unit},
		"c3":                           {map[string]float64{"i": 1, "j": 0.9, "i+j": 1.7}, unit},
		"three-item":                   {map[string]float64{"i": 2, "j": 0.11, "k": 0.1, "i+k": 2.1}, make([]uic.Noise, 3)},
		"lastfm":                       {map[string]float64{"indie": 7, "rock": 6.8, "industrial": 5, "progressive_metal": 4.7}, make([]uic.Noise, 4)},
		"testdata/items-format-1.json": {map[string]float64{"i": 1, "j": 0.9, "k": 0, "l": 0.5, "i+j": 1.7, "i+k": 2, "i+l": 0, "i+j+k": -3}, stored},
		"testdata/items.csv":           {map[string]float64{"i": 1, "j": 0.9, "k": 0, "i+j": 1.7, "i+k": 2}, stored[:3]},
	} {
		items, copied := must(Items(source)), fileOf(t, "")
		if err := WriteItems(copied, items); err != nil {
			t.Fatal(err)
		}
		for _, got := range []*uic.Items{items, must(Items(copied))} {
			if !reflect.DeepEqual(utilities(got), want.utilities) || !reflect.DeepEqual(noises(got), want.noises) {
				t.Errorf("%s: got %v with %v", source, utilities(got), noises(got))
			}
		}
	}
}

func TestItemsAsTypedInASpreadsheet(t *testing.T) {
	want := map[string]float64{"Thé vert": 1000.5, "#1": 0.25, "Thé vert+#1": 2}
	for _, content := range []string{
		"Our items\n\nItem;Value (€);Price (€)\r\nThé vert;1.002,50 €;2\r\n#1;1,25;1\r\n;;\r\nThé vert + #1;5;\r\n",
		"\ufeffUTILITY,Name\n\"1,000.5\",Thé vert\n.25,#1\n2,\"{Thé vert, #1}\"\n",
		"name\tutility\tnoise\nTh\xe9 vert\t1000.5\tnone\n#1\t25%\t0\nTh\xe9 vert+#1\t2\n",
	} {
		items, _, err := ReadItems(t.Context(), fileOf(t, content), nil)
		if err != nil || !reflect.DeepEqual(utilities(items), want) {
			t.Errorf("%q: got %v, %v", content, items, err)
		}
	}
}

func TestBadItems(t *testing.T) {
	const start = "{\"items\": [{\"name\": \"i\", \"utility\": 1},\n"
	for content, want := range map[string]string{
		start + `{"name": "j", "utilty": 1}]}`:                                              `line 2: unknown key "utilty"; did you mean "utility"?`,
		start + `{"name": "j", "utility": 1, "utility": 2}]}`:                               "line 2: the key \"utility\" appears twice",
		start + `{"name": "j", "utility": "NaN"}]}`:                                         "line 2",
		start + `{"name": "j"}]}`:                                                           `line 2: item "j" needs either a utility`,
		start + `{"name": "j", "utility": 0, "value": 4, "price": 3}]}`:                     "line 2: item \"j\" has the utility 0",
		start + `{"name": "i", "utility": 2}]}`:                                             "line 2: two items are named",
		start + `{"name": "j", "utility": 2, "noise": {}}]}`:                                "line 2: noise takes one of",
		start + `{"name": "j", "utility": 2, "noise": {"normal": -1}}]}`:                    "line 2",
		start + `{"name":"rock","utility":2}],"bundles":[{"items":["i","rok"],"value":1}]}`: `did you mean "rock"`,
		start:                                          "the JSON is broken",
		`{"format": 2}`:                                "update welmax",
		"name,value,prise\ni,4,3\n":                    `did you mean "price"`,
		"name,value,price\ni,4,\n":                     "line 2: item \"i\" has a value and no price",
		"name,utility\ni,NaN\n":                        "line 2: \"NaN\" is not a finite number",
		"name,utility\ni,0,5\nj,1\n":                   "line 2: the row has 3 fields",
		"name,utility\ni,\"1,500\"\n":                  "--decimal",
		"name,utility,noise\ni,1,\"N(0,2)\"\n":         "line 2: the noise",
		"name,utility\nrock,1\ni,1\ni+rok,1\n":         `line 4: the bundle "i+rok"`,
		"name,utility\ni,1\nTotal,1\n":                 "line 3: \"Total\" looks like a row of totals",
		"i,1\nj,2\n":                                   "start a table with the header",
		"name,utility\n" + strings.Repeat("i,1\n", 65): "limit of 64",
	} {
		wantError(t, failure(Items(fileOf(t, content))), "input: ", want)
	}
	wantError(t, failure(Items("three-items")), `did you mean "three-item"`)
	wantError(t, WriteItems(fileOf(t, ""), nil), "no items")
}

func TestAllocations(t *testing.T) {
	want := uic.Allocation{"i": {"007", "=1+1"}, "j": {"Zoë, B."}}
	for _, path := range []string{
		"testdata/allocation-format-1.json", "testdata/allocation.csv",
		fileOf(t, "Seeds for March\n\nItem;Rank;Node ID\ri;1;007\ri;2;=1+1\rj;1;Zoë, B.\r"),
		fileOf(t, "007\ti\n=1+1\ti\nZoë, B.\tj\n"),
	} {
		if got, err := Allocation(path); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", path, got, err)
		}
	}
	if got := must(Allocation(fileOf(t, `{"allocation": {"i": [18446744073709551615]}}`))); got["i"][0] != "18446744073709551615" {
		t.Errorf("got %v", got)
	}
}

func TestBadAllocations(t *testing.T) {
	problem := uic.Problem{Graph: must(graph.New([]graph.Arc{{From: "alice", To: "bob"}}, nil)), Items: must(Items("lastfm"))}
	for content, want := range map[string]string{
		"node,item\nbob,rock\nalise,rock\n":                                `line 3: the graph has no node "alise"; did you mean "alice"?`,
		"node,item\nbob,rok\n":                                             `line 2: there is no item "rok"; did you mean "rock"?`,
		"node,item\nbob,\nalice,rock\n":                                    "line 2: a seed needs both",
		"{\"allocation\": {\"rock\": [\"bob\",\n\"bop\"]}}":                `line 2: the graph has no node "bop"`,
		`{"alocation": {}}`:                                                `did you mean "allocation"`,
		`{"allocation": {"rock": [1.5]}}`:                                  "not a node's name",
		`{"allocation": {"rock": ["bob"], "rock": []}}`:                    "appears twice",
		`{"rock": ["bob"]}`:                                                `needs an "allocation"`,
		`{"a": ` + strings.Repeat("[", 99) + strings.Repeat("]", 99) + "}": "nested more than 64",
	} {
		_, _, err := ReadAllocation(t.Context(), fileOf(t, content), problem, nil)
		wantError(t, err, want)
	}
}

func TestFrozenEdgeList(t *testing.T) {
	g := must(Graph("testdata/graph-format-1.tsv"))
	if got := arcsOf(g); got != "007>=1+1:1 Zoë, B.>007:0.25" || !g.Has("alone") || len(g.Info().Warnings) > 0 {
		t.Errorf("got %s, %+v", got, g.Info())
	}
}
