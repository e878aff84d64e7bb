package layout

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/format/delimited"
)

var (
	whoNames, whatNames = delimited.NamesOf("user customer"), delimited.NamesOf("item")

	purchases = Schema{
		IsHeader: func(fields []string) bool { return whoNames.In(fields) && whatNames.In(fields) },
		Forms:    []string{"who,what", "who,what,paid"},
		Roles: []Role{
			{Name: "who", Names: whoNames, Positional: true, Several: true},
			{Name: "what", Names: whatNames, Positional: true},
			{Name: "paid", Find: func(l *Layout) []int { return l.First(Column.IsFlag) }},
		},
	}
)

func TestTheHeaderRule(t *testing.T) {
	ends, lists := Schema{IsHeader: purchases.IsHeader, SharedColumns: 2}, Schema{Lists: true}
	for _, c := range []struct {
		why, text, header string
		schema            Schema
		option            string
		firstLine         int
	}{
		{"known names", "User ID,item_name\nann,tea\n", "User ID|item_name", purchases, "", 2},
		{"typed names", "user_id:token\titem_id:token\nann\ttea\n", "user_id:token|item_id:token", purchases, "", 2},
		{"a title above", "Sales, March\n\nuser,item\nann,tea\n", "user|item", purchases, "", 4},
		{"a sentence with the names", "The user and the item\nann tea\nbob jam\n", "", purchases, "", 1},
		{"a name that is data too", "user,item\nuser,item2\n", "user|item", purchases, "", 2},
		{"names that are nodes", "user item\nitem ann\n", "", ends, "", 1},
		{"such names above numbers", "user item n\nitem ann 1\nann bob 2\n", "user|item|n", ends, "", 2},
		{"words above numbers", "wer,was\n1,7\n2,8\n", "wer|was", purchases, "", 2},
		{"words above dates", "a,b,c\nann,tea,14 March 2021\nbob,jam,1 May 2021\n", "a|b|c", purchases, "", 2},
		{"words above words", "wer,was\nann,tea\nbob,jam\n", "", purchases, "", 1},
		{"a missing value above numbers", "ann,tea,NA\nbob,jam,1\ncy,pie,2\n", "", purchases, "", 1},
		{"a title alone", "Friends\n1,7\n2,8\n", "", purchases, "", 2},
		{"a title of two fields", "Sales, March\n1,7,5\n2,8,6\n", "", purchases, "", 2},
		{"pandas' names", "0,1\nann,tea\nbob,jam\n", "0|1", purchases, "", 2},
		{"an arc from 0 to 1", "0,1\n1,2\n2,0\n", "", ends, "", 1},
		{"pandas' index", ",0,1\n0,5,6\n", "|0|1", ends, "", 2},
		{"R's names", "V1,V2\nann,tea\n", "V1|V2", purchases, "", 2},
		{"nodes that are named so", "V1,V2\nV2,V3\n", "", ends, "", 1},
		{"R's row names", "\"user\" \"item\"\n\"1.car\" 1 2\n\"1.bus\" 1 3\n", "|user|item", purchases, "", 2},
		{"padded lists", "0,1,2\n7,8,\n7,,\n", "0|1|2", lists, "", 2},
		{"a list of one word", "tea\ntea,jam\njam,pie\n", "", lists, "", 1},
		{"a title above lists", "March\n\ntea,jam\njam\ntea\n", "", lists, "", 3},
		{"the option says yes", "wer,was\nann,tea\n", "wer|was", purchases, "yes", 2},
		{"the option says no", "user,item\nann,tea\n", "", purchases, "no", 1},
	} {
		l := Detect(delimited.PreviewOf(c.text, delimited.Options{Header: c.option}), c.schema)
		if got := strings.Join(l.Header, "|"); got != c.header || l.Sample[0].Line != c.firstLine {
			t.Errorf("%s: the header is %q above line %d, want %q above %d", c.why, got, l.Sample[0].Line, c.header, c.firstLine)
		}
	}
}

func TestAContainersNamesAreNeverData(t *testing.T) {
	preview := delimited.PreviewOf("ann,bob\nbob,cy\n", delimited.Options{})
	preview.Named = true
	if l := Detect(preview, Schema{SharedColumns: 2}); len(l.Header) != 2 || len(l.Sample) != 1 {
		t.Errorf("the header is %q", l.Header)
	}
}

func TestRoles(t *testing.T) {
	const table = ",day,item,customer,ok\n0,1,tea,ann,yes\n1,2,jam,bob,no\n"
	for _, c := range []struct{ text, columns, want string }{
		{table, "", "[3] [2] [4]"},
		{table, "what=day", "[3] [1] [4]"},
		{table, "paid=none", "[3] [2] []"},
		{table, "who=CUSTOMER+2", "[3 1] [2] [4]"},
		{table, "day,3", "[1] [2] []"},
		{table, "day,3,paid=ok", "[1] [2] [4]"},
		{table, "day", "give WHO,WHAT or WHO,WHAT,PAID"},
		{table, "day,day", "given twice"},
		{table, "day,iten", `"day", "item", "customer", "ok"); did you mean "item"`},
		{table, "whom=day", "one of who, what, paid"},
		{"a=b,what=c,none\n1,2,3\n", "what=c,a=b,none", "[1] [0] [2]"},
		{",x,y\n0,5,6\n1,7,8\n", "", "[1] [2] []"},
		{"item,x\ntea,5\n", "", "[1] [0] []"},
		{"5,6\n7,8\n", "3,1", `the first row is "5", "6"`},
	} {
		var options delimited.Options
		if c.columns != "" {
			options.Columns = strings.Split(c.columns, ",")
		}
		l := Detect(delimited.PreviewOf(c.text, options), purchases)
		got := fmt.Sprint(l.Columns("who"), l.Columns("what"), l.Columns("paid"))
		if l.Refused() {
			got = l.Doubts[0].Text
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q with %q: got %s, want %s", c.text, c.columns, got, c.want)
		}
	}
}

func TestMessagesHoldOnlyTheStartOfLongNames(t *testing.T) {
	long := strings.Repeat("x", 5000)
	l := Detect(delimited.PreviewOf("user,item,"+long+"\n1,2,3\n", delimited.Options{Columns: []string{"user", long + "y"}}), purchases)
	if text := l.Doubts[0].Text + l.Title(2) + l.Paste(2); len(text) > 400 {
		t.Errorf("the message has %d bytes", len(text))
	}
}

func TestListsOfNodesAboveTheArcs(t *testing.T) {
	for text, want := range map[string]int{
		"0,a.org\n1,b.org\n\n0,1\n":        2,
		"0,0\n1,1\n2,2\n\n7;0,0.5,2,1.5\n": 3,
		"1 Ann Lee\n2 Bob\n#\n1 2 knows\n": 2,
		"0,1\n1,2\n\n1,0\n":                0,
		"1 tea\n2 jam\n\n1 pie\n":          0,
		"1 tea 5\n2 jam 6\n\n1 pie 7\n":    0,
		"0,a.org\n1,b.org\n":               0,
	} {
		if nodes, _ := FindNodeList(text); len(nodes) != want {
			t.Errorf("%q: got %q", text, nodes)
		}
	}
}

// FuzzDetect holds Detect to being pure: it leaves its preview as it was, and gives the same layout again.
func FuzzDetect(f *testing.F) {
	f.Add("Title\n\nuser,item\n#1,tea\n2,jam\n", "who=1", false)
	f.Add("0::1\na::b\n", "", true)
	f.Fuzz(func(t *testing.T, text, columns string, lists bool) {
		options, schema := delimited.Options{Columns: strings.Fields(columns)}, purchases
		schema.Lists = lists
		preview := delimited.PreviewOf(text, options)
		first := Detect(preview, schema)
		if !reflect.DeepEqual(preview, delimited.PreviewOf(text, options)) || !reflect.DeepEqual(first, Detect(preview, schema)) {
			t.Error("the preview changed")
		}
	})
}
