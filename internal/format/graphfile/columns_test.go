package graphfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

func TestTheColumnsOfAnEdgeList(t *testing.T) {
	for _, c := range []struct{ text, columns, want, doubt string }{
		{"1 2\n", "", "0 1 -1", ""},
		{"p,to,from\n0.5,a,b\n", "", "2 1 0", ""},
		{"DEST_TOWN,ORIGIN_TOWN\na,b\nb,c\nc,1\n", "DEST_TOWN,ORIGIN_TOWN", "0 1 -1", ""},
		{"DEST_TOWN,ORIGIN_TOWN,count\na,b,1\nb,c,2\n", "", "1 0 2", ""},
		{"toUser,fromUser\n1,2\n2,3\n", "", "1 0 -1", ""},
		{"follower_account,followed_account\n1,2\n2,3\n", "", "0 1 -1", "pass --reverse"},
		{"date,a,b\n2021-03-14,ann,bob\n2021-03-15,bob,cy\n", "", "1 2 -1", ""},
		{"x,y,z,trust\n1,2,3,0.5\n", "source=z,target=x,value=trust", "2 0 3", ""},
		{"id,x,y\n1,2,3\n4,5,6\n", "", "", `the columns are "id", "x", "y"`},
		{"user,friend,source\n1,2,ad\n", "", "", "--columns SOURCE,TARGET"},
	} {
		var options delimited.Options
		if c.columns != "" {
			options.Columns = strings.Split(c.columns, ",")
		}
		e := detectEdges(delimited.PreviewOf(c.text, options), Options{}, true)
		got := fmt.Sprint(e.source, e.target, e.value)
		if e.Refused() {
			got = ""
		}
		if doubts := fmt.Sprint(e.Doubts); got != c.want || !strings.Contains(doubts, c.doubt) || c.doubt == "" && e.Doubts != nil {
			t.Errorf("%q: got %q with %s, want %q with %q", c.text, got, doubts, c.want, c.doubt)
		}
	}
}

func warningsOf(t *testing.T, text string, options Options) (string, error) {
	file, err := textfile.Open(t.Context(), textfile.Stdin, strings.NewReader(text), "")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	options.Limit = file.Limit()
	g, err := Read(t.Context(), file, options)
	return strings.Join(g.Info().Warnings, "\n"), err
}

func TestStarsAreDoubtedOnlyWithoutAHeader(t *testing.T) {
	var stars strings.Builder
	for fan := range 60 {
		fmt.Fprintf(&stars, "%d,%d\n", fan%3+1, 100+fan)
	}
	for header, want := range map[string]bool{"": true, "source,target\n": false} {
		if got, err := warningsOf(t, header+stars.String(), Options{}); err != nil || strings.Contains(got, "new name") != want {
			t.Errorf("under %q: got %q, %v", header, got, err)
		}
	}
}

func TestTablesWithNothingBelowTheirFirstRowAreRefused(t *testing.T) {
	matrix := Options{Format: "matrix", Table: delimited.Options{Header: delimited.HeaderYes, Separator: "comma"}}
	for text, options := range map[string]Options{"My export\n1\n#100,pie\n": {}, "a\nb\n": matrix} {
		if _, err := warningsOf(t, text, options); err == nil {
			t.Errorf("%q was read", text)
		}
	}
}
