package datasets

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestInspectTellsTheKindAndShowsTheFirstRows(t *testing.T) {
	for _, c := range []struct {
		content string
		options InspectOptions
		want    string
	}{
		{content: "to,from,p\nb,a,0.5\n", want: "network [{nodes 2} {arcs 1}] [target source value] [[b a 0.5]]"},
		{content: "1 2\n2 3\n", want: "network [{nodes 3} {arcs 2}] [source target] [[1 2] [2 3]]"},
		{content: "graph [ directed 1 edge [ source 1 target 2 ] ]", want: "network [{nodes 2} {arcs 1}] [  ] [[1 2 1]]"},
		{content: "order,product\n1,tea\n1,jam\n", want: "choice log [{choices 1} {items 2}] [basket item] [[1 tea] [1 jam]]"},
		{content: "user,item,date\na,x,2021-03-14\n", want: "adoption log [{adoptions 1} {items 1} {users 1}] [user item time]"},
		{content: "a 1,b 2\nb 1,c 2\n", want: "adoption log [{adoptions 4} {items 2} {users 3}]"},
		{content: "id,cost,group\na,2,x\n", want: "table of nodes [{costs 1} {members 1} {groups 1}] [node cost group]"},
		{content: "name,utility\ntea,1\n", want: "table of items [{items 1}]"},
		{content: `{"items": [{"name": "tea", "utility": 1}]}`, want: "table of items [{items 1}] [] []"},
		{content: "node,item\na,tea\n", want: "allocation [{seeds 1} {items 1}] [node item]"},
		{content: "item,probability\ntea,0.5\n", want: "choice log [{items 1}]"},
		{"order,product\n1,tea\n", InspectOptions{GraphOptions: GraphOptions{Undirected: true}}, "network [{nodes 2} {arcs 2}]"},
		{"order,product\n1,tea\n", InspectOptions{Kind: Network}, "network [{nodes 2} {arcs 1}]"},
		{"tea,jam\ntea\n", InspectOptions{Kind: ChoiceLog}, "choice log [{choices 2} {items 2}]"},
		{"ann\nbob\n", InspectOptions{Kind: NodeFile}, "table of nodes [{nodes 2}] [node] [[ann] [bob]]"},
	} {
		c.options.Text = piped(c.content)
		found, err := Inspect(t.Context(), "-", &c.options)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
		} else if got := fmt.Sprint(found.Kind, " ", found.Counts, found.Roles, found.Rows); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q:\n got %s\nwant %s", c.content, got, c.want)
		}
	}
	page := must(Inspect(t.Context(), fileOf(t, "customer,product\n<b>,"+strings.Repeat("x", 999)+"\n"), nil)).HTML()
	if !strings.Contains(page, "customer (basket)") || !strings.Contains(page, "&lt;b&gt;") || strings.Contains(page, strings.Repeat("x", 99)) {
		t.Errorf("the page is %s", page)
	}
}

func TestAnErrorHasItsFileLineAndOptionAsFields(t *testing.T) {
	path := fileOf(t, "user,item,date\nann,tea,01/02/2021\n")
	var fields *ReadError
	if err := failure(Inspect(t.Context(), path, nil)); !errors.As(err, &fields) ||
		fields.File != path || fields.Line != 2 || fields.Option != "--dates" {
		t.Errorf("got %+v in %v", fields, err)
	}
}

// Each file has one long value in a place that some message speaks of.
func TestMessagesQuoteOnlyTheStartOfALongValue(t *testing.T) {
	for _, content := range []string{
		"from,to,p\na,b,@\n", "from,to,@\na,b,3\n", "id,@,y\n1,a,b\n", "@1 7\n1 2\n", "@,@x\na,b\nb,c\n", "1,1.@0\n2,3\n", "0,1\n#@,2\n3,4\n",
		"user,date@,item\n@,1,tea\n", "user(@),date,item\na,1,tea\n", "order,item,qty\n1,tea,@\n", "order,tea,jam,@\n1,1,0,2\n2,0,1,3\n3,1,1,4\n",
		"user,item,time\na,x,@\n", "user,item,time,event\na,x,1,@\nb,x,2,view\n", "user,item,time,@\na,x,1,2021-03-14\n",
		"node,cost\n@,1\n", "node,cost,@\nann,1,2\n", "node,eligible\nann,@\n", "node,@\nann,1\n", "@\n",
		"@,a,b\n@,0,1\nb,1,0\n", "5 1,@ 2,7\n6 4,5 5\n", "case,alt,choice\n1,@,1\n1,b,0\n2,b,@\n",
	} {
		for _, filler := range []string{"x", "0"} {
			path := fileOf(t, strings.ReplaceAll(content, "@", strings.Repeat(filler, 5000)))
			_, ofNodes, err := ReadNodes(t.Context(), path, peopleGraph(), nil)
			_, ofList, listErr := ReadNodeList(t.Context(), path, peopleGraph(), nil)
			messages := append(append(ofNodes, ofList...), fmt.Sprint(err), fmt.Sprint(listErr))
			for _, kind := range []Kind{Network, ChoiceLog, AdoptionLog} {
				if found, err := Inspect(t.Context(), path, &InspectOptions{Kind: kind}); err != nil {
					messages = append(messages, err.Error())
				} else {
					messages = append(append(messages, found.Notes...), found.Warnings...)
				}
			}
			for _, message := range messages {
				if len(message) > 1000 {
					t.Errorf("%q: a message has %d bytes: %.100s", content, len(message), message)
				}
			}
		}
	}
}
