package datasets

import (
	"fmt"
	"strings"
	"testing"

	"github.com/welmax/welmax/uic"
)

func readAdoptedText(t *testing.T, content string) (uic.Allocation, []string, error) {
	problem := uic.Problem{Graph: peopleGraph(), Items: must(Items("c1"))}
	problem, warnings, err := NodeFiles{Adopted: "-"}.Read(t.Context(), problem, new(piped(content)))
	return problem.Adopted, warnings, err
}

func TestAdoptersAsPeopleListThem(t *testing.T) {
	for content, want := range map[string]string{
		"First wave\n\nnode\nann\nbob\n":           "map[*:[ann bob]] []",
		"remark,user\nnew,ann\n,bob\n":             "map[*:[ann bob]] []",
		"node,drink\nann,i\nbob,j\n":               "map[i:[ann] j:[bob]] []",
		"node,adopted\nann,1\nbob,0\n7,\n":         "map[*:[ann]] []",
		"node,item,adopted\nann,i,yes\nbob,j,no\n": "map[i:[ann]] []",
		"node,item,active\nann,i,yes\nbob,j,no\n":  `map[i:[ann] j:[bob]] [standard input: every row counts, though "active"`,
		"node\n":      "map[] [standard input: the file lists no adopters",
		"anne\nbob\n": `line 1: the graph has no node "anne"`,
		"node,adopted\n" + strings.Repeat("ann,1\n", 11) + "bob,maybe\n": `line 13: "adopted" is "maybe"`,
	} {
		adopted, warnings, err := readAdoptedText(t, content)
		got := fmt.Sprint(adopted, warnings)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", content, got, want)
		}
	}
}
