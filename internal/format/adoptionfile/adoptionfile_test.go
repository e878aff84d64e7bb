package adoptionfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

// read lists a log as USER>ITEM@TIME, and returns its warnings or its error.
func read(t *testing.T, text string, options Options) (adoptions, doubts string) {
	file, err := textfile.Open(t.Context(), textfile.Stdin, strings.NewReader(text), "")
	if err != nil {
		return "", err.Error()
	}
	defer file.Close()
	log, err := Read(t.Context(), file, options)
	if err != nil {
		return "", err.Error()
	}
	var rows []string
	for item, name := range log.Items() {
		users, times := log.Of(item)
		for at, user := range users {
			rows = append(rows, fmt.Sprintf("%s>%s@%.0f", log.Users()[user], name, times[at]))
		}
	}
	return strings.Join(rows, " "), strings.Join(log.Info().Warnings, "\n")
}

type logCase struct{ text, columns, want, doubt string }

func check(t *testing.T, cases []logCase) {
	t.Helper()
	for _, c := range cases {
		var options Options
		if c.columns != "" {
			options.Table.Columns = strings.Split(c.columns, ",")
		}
		got, doubts := read(t, c.text, options)
		if got != c.want && c.want != "*" || !strings.Contains(doubts, c.doubt) || c.doubt == "" && doubts != "" {
			t.Errorf("%q:\n got %s with %q\nwant %s with %q", c.text, got, doubts, c.want, c.doubt)
		}
	}
}

func TestRowsThatAreNoAdoptions(t *testing.T) {
	const kept, all = "a>x@1 b>x@2", "a>x@1 b>x@2 c>x@3"
	table := func(column, cells string) string {
		values := strings.Split(cells, " ")
		return fmt.Sprintf("user,item,time,%s\na,x,1,%s\nb,x,2,%s\nc,x,3,%s\n", column, values[0], values[1], values[2])
	}
	check(t, []logCase{
		{table("qty", "1 2 -1"), "", kept, "are returns"},
		{table("Amount", "$5 $2 -$5"), "", kept, "are returns"},
		{table("amount", "-5 -2 -5"), "", all, ""},
		{table("status", "paid shipped Cancelled"), "", kept, "are returns"},
		{table("is_returned", "0 0 1"), "", kept, "are returns"},
		{table("back", "no no yes"), "returns=back", kept, "are returns"},
		{table("qty", "1 2 -1"), "returns=none", all, ""},
		{table("qty", "1 2 -1"), "user,item,time", all, "add returns=qty"},
		{table("purchased", "TRUE TRUE FALSE"), "", kept, ""},
		{table("purchased", "1 1 0"), "user,item,time", all, "add chosen=purchased"},
		{table("purchased", "1 1 0"), "user,item,time,chosen=purchased", kept, ""},
		{table("behavior_type", "1 1 4"), "", all, "--where 'behavior_type=4'"},
		{table("action", "buy buy addtocart"), "", all, "--where 'action=buy'"},
		{table("action", "buy buy addtocart"), "event=none", all, ""},
		{table("kind", "order order view"), "user,item,time", all, "--where 'kind=order'"},
		{table("type", "food food drink"), "", all, ""},
		{table("event_id", "7 8 9"), "", all, ""},
		{"1,7,pv,1600000001\n2,7,buy,1600000002\n", "", "*", "--where '3=buy'"},
		{"user,action,page,time\na,view,x,1\nb,buy,x,2\n", "", kept, `"action" tells kinds`},
		{"user,item,time,label\na,x,1,1\na,y,2,0\nb,x,3,0\n", "", "*", "add chosen=label"},
		{"user,item,time,male\na,x,1,1\na,y,2,1\nb,x,3,0\n", "", "*", ""},
		{"user,item,time,verified\na,x,1,1\na,y,2,0\nb,x,3,0\n", "", "*", ""},
	})
}

func TestWhichColumnIsTheTime(t *testing.T) {
	const want = "a>x@1614816000 b>x@1615680000 a>y@1615680000"
	check(t, []logCase{
		{"user,signup_date,item,when\na,2019-01-01,x,2021-03-04\nb,2019-02-01,x,2021-03-14\na,2019-01-01,y,2021-03-14\n", "", want, "time=signup_date"},
		{"user,item,date,seen\na,x,2019-01-01,2021-03-04\nb,x,2019-01-01,2021-03-14\na,y,2019-05-01,2021-03-14\n", "", want, "time=date"},
		{"user,item,order_date,ship_date\na,x,2021-03-04,2021-03-09\nb,x,2021-03-14,2021-03-19\na,y,2021-03-14,2021-03-20\n", "", want, "time=ship_date"},
		{"user,item,date,timestamp\na,x,2021-03-04,1614816000\nb,x,2021-03-14,1615680000\na,y,2021-03-14,1615680000\n", "", want, ""},
		{"1614816000,a,x\n1615680000,b,x\n1615680000,a,y\n", "", want, ""},
		{"a 1614816000 x\nb 1615680000 x\na 1615680000 y\n", "", want, ""},
		{"a,2021-03-04,48.1,11.5,x\nb,2021-03-14,48.1,11.5,x\na,2021-03-14,52.5,13.4,y\n", "", want, ""},
		{"a x 2021-03-04 00:00\nb x 2021-03-14 00:00\na y 2021-03-14 00:00\n", "1,2,3", want, ""},
		{"a::x::5::1614816000\nb::x::4::1615680000\na::y::1::1615680000\n", "", want, ""},
		{"a,x,1,2,3,4\n", "1,2,3+4+5+6", "", "at most a day"},
		{"7614816000,x,1\n7615680000,x,2\n", "", "7614816000>x@1 7615680000>x@2", ""},
		{"1614816000,x,1\n1614816000,y,2\n", "", "1614816000>x@1 1614816000>y@2", "column 1 holds times too"},
	})
}

func TestOneTimeForEachUser(t *testing.T) {
	const want = "a>item@1 b>item@3"
	many := func(header, format string) string {
		for user := range 12 {
			header += fmt.Sprintf("\n"+format, user, 1990+user%5, user%3)
		}
		return header + "\n"
	}
	check(t, []logCase{
		{"id,toa,group\na,1,7\nb,3,8\nc,NA,7\nd,,7\ne,Inf,7\nf,NA,8\n", "", want, ""},
		{"group,toa,id\n7,1,a\n7,3,b\n", "", want, ""},
		{"id,toa,group\n", "", "", "no adoptions"},
		{"node,time\na,1\nb,3\n", "", want, ""},
		{"farm,adoption_year\na,1\nb,3\n", "", want, ""},
		{"doctor,city,adopted,adoption_period\na,x,1,1\nb,x,1,3\nc,y,0,18\n", "", want, ""},
		{"a 1\nb 3\n", "1,2", want, ""},
		{"a 1\nb 3\n", "", "", "USER,TIME"},
		{many("id,year,village,size", "%d,%d,%d,5"), "", "*", "that of one item"},
		{many("user,year,village", "%d,%d,%d"), "", "*", "could be that of one item"},
		{many("user,year,item", "%d,%d,%d"), "", "*", ""},
	})
}

func TestOneCascadeOnEachLine(t *testing.T) {
	const numbered, named = "5>1@1 6>1@2 7>1@3 6>2@4 5>2@5", "5>x@1 6>x@2 7>x@3 6>y@4 5>y@5"
	check(t, []logCase{
		{"5 1,6 2,7 3,\n6 4,5 5,\n", "", numbered, ""},
		{"5,1 6,2 7,3\n6,4 5,5\n", "", numbered, ""},
		{"5,1;6,2;7,3\n6,4;5,5\n", "", numbered, ""},
		{"5:1 6:2 7:3\n6:4 5:5\n", "", numbered, ""},
		{"5 1 6 2 7 3\n6 4 5 5\n7 9\n", "", numbered + " 7>3@9", ""},
		{"x\t5:1 6:2 7:3\ny\t6:4 5:5\n", "", named, ""},
		{"5,a.org\n6,b.org\n7,c.org\n\nx;5,1,6,2,7,3\ny;6,4,5,5\n", "", named, ""},
		{"5,5\n6,6\n7,7\n\n5,1.0,6,2.0,7,3.0\n6,4.0,5,5.0\n", "", numbered, ""},
		{"x\t5\t1\t3\t5:0 5/6:1 5/6/7:2\ny\t6\t4\t2\t6:0 6/5:1\n", "", named, ""},
		{"5 1 6 2\n6 4 5 5\n", "", "", "--format cascades"},
	})
	if _, doubt := read(t, "5 1 6 2\n6 4 5\n", Options{Format: Cascades}); !strings.Contains(doubt, "line 2") {
		t.Errorf("got %q", doubt)
	}
	if _, doubt := read(t, "5 1,6 2\n", Options{Table: delimited.Options{Where: []string{"1=5"}}}); !strings.Contains(doubt, "--where") {
		t.Errorf("got %q", doubt)
	}
}
