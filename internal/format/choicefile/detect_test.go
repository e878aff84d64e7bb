package choicefile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

// read counts each distinct choice and the users, and returns the warnings or the error.
func read(t *testing.T, text string, table delimited.Options, options Options) (choices, doubts string) {
	file, err := textfile.Open(t.Context(), textfile.Stdin, strings.NewReader(text), "")
	if err != nil {
		return "", err.Error()
	}
	defer file.Close()
	rows, err := delimited.New(file, table)
	if err != nil {
		return "", err.Error()
	}
	log, err := Read(rows, options, nil)
	if err != nil {
		return "", err.Error()
	}
	var counts []string
	for c, count := range log.Counts {
		var names []string
		for _, item := range log.Members(c) {
			names = append(names, log.Names[item])
		}
		counts = append(counts, fmt.Sprint(strings.Join(names, "+"), ":", count))
	}
	slices.Sort(counts)
	if options.User != "" {
		counts = append(counts, "by", strings.Join(log.Users, ","))
	}
	return strings.Join(counts, " "), strings.Join(log.Source.Warnings, "\n")
}

// offer is one alternative in one of twelve situations, of which each person has three. Car wins six, bus four and rail two.
type offer struct {
	situation, person, task, price int
	alternative, winner            string
}

func (o offer) mark(yes, no string) string {
	if o.alternative == o.winner {
		return yes
	}
	return no
}

func offers(header string, row func(offer) string) string {
	winners := strings.Fields("car bus car rail car bus bus car car rail bus car")
	lines := []string{header}
	for s, winner := range winners {
		for a, alternative := range []string{"bus", "car", "rail"} {
			if line := row(offer{s + 1, s/3 + 1, s%3 + 1, 2 + (7*s+5*a)%11, alternative, winner}); line != "" {
				lines = append(lines, line)
			}
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

func fields(values ...any) string {
	return strings.ReplaceAll(strings.TrimSpace(fmt.Sprintln(values...)), " ", ",")
}

func TestDiscreteChoiceTables(t *testing.T) {
	const want = "bus:4 car:6 rail:2"
	long := func(header, yes, no string) string {
		return offers(header, func(o offer) string { return fields(o.situation, o.alternative, o.mark(yes, no), o.price) })
	}
	wide := func(header string, last func(offer) any) string {
		return offers(header, func(o offer) string { return o.mark(fields(o.person, o.price, o.winner, last(o)), "") })
	}
	byAlternative := strings.Split(long("case,alt,choice,cost", "1", "0"), "\n")
	slices.SortStableFunc(byAlternative[1:], func(a, b string) int {
		return strings.Compare(strings.Trim(a, "0123456789,"), strings.Trim(b, "0123456789,"))
	})
	for _, c := range []struct{ why, text, columns, doubt string }{
		{"mlogit", long("case,alt,choice,cost", "1", "0"), "", ""},
		{"AER", long("individual,mode,choice,wait", "yes", "no"), "", ""},
		{"a shop", long("session_id,product,is_purchased,price", "True", "False"), "", ""},
		{"a cross for the choice", long("obs,alternative,chosen,price", "x", "NA"), "", ""},
		{"rows by alternative", strings.Join(byAlternative, "\n"), "", ""},
		{"unknown names", long("fall,mittel,wahl,preis", "1", "0"), "", "--columns 'fall,mittel,wahl'"},
		{"such names given", long("fall,mittel,wahl,preis", "ja", "nein"), "fall,mittel,wahl", ""},
		{"an unknown mark given", long("order,item,y,price", "1", "0"), "chosen=y", ""},
		{"a panel", offers("id,alt,choice,chid", func(o offer) string { return fields(o.person, o.alternative, o.mark("1", "0"), o.situation) }), "", ""},
		{"questions that restart", offers("resp_id,ques,alt,choice", func(o offer) string { return fields(o.person, o.task, o.alternative, o.mark("1", "0")) }), "", ""},
		{"the winner in every row", offers("custom_id,alt,TICKET,CHOICE", func(o offer) string { return fields(o.situation, o.alternative, 1, o.winner) }), "", ""},
		{"R's row names", offers(`"id","alt","choice"`, func(o offer) string {
			return fields(fmt.Sprintf(`"%d.%s"`, o.situation, o.alternative), o.situation, o.alternative, o.mark("TRUE", "FALSE"))
		}), "", ""},
		{"rail is left out once", offers("case,alt,choice", func(o offer) string {
			if o.situation == 1 && o.alternative == "rail" {
				return ""
			}
			return fields(o.situation, o.alternative, o.mark("1", "0"))
		}), "", "2 sets, the commonest in 11 of 12"},
		{"rail is not available", offers("case,alt,choice,AV", func(o offer) string {
			return fields(o.situation, o.alternative, o.mark("1", "0"), o.situation > 2 || o.alternative != "rail")
		}), "", "2 sets, the commonest in 10 of 12"},
		{"Biogeme", wide("ID,TT,CHOICE,RAIL_AV", func(offer) any { return 1 }), "", ""},
		{"Apollo", wide("ID,time,choice,av_rail", func(o offer) any { return o.situation > 3 }), "", "2 sets, the commonest in 9 of 12"},
		{"Fishing", wide("id,price.beach,mode,income", func(o offer) any { return 0.5 * float64(o.price) }), "", ""},
		{"Heating", wide("idcase,ic.gc,depvar,rooms", func(o offer) any { return o.task }), "", ""},
		{"a wide table given", wide("wer,preis,wahl,alter", func(o offer) any { return o.task }), "wahl", ""},
	} {
		var options delimited.Options
		if c.columns != "" {
			options.Columns = strings.Split(c.columns, ",")
		}
		got, doubts := read(t, c.text, options, Options{})
		if got != want || !strings.Contains(doubts, c.doubt) || c.doubt == "" && doubts != "" {
			t.Errorf("%s: got %s with %q, want the doubt %q", c.why, got, doubts, c.doubt)
		}
	}
	// Where the names do not settle the reading, it is never silent.
	for text, doubt := range map[string]string{
		long("order,item,y,price", "1", "0"):                               "chosen=y",
		long("order,item,choice,price", "2", "1"):                          "--where choice=VALUE",
		long("case,alt,choice,cost", "2", "1"):                             "SITUATION,ALTERNATIVE,MARK",
		long("order,item,event,price", "buy", "view"):                      "--where 'event=buy'",
		wide("wer,preis,wahl,alter", func(o offer) any { return o.task }):  "--columns ITEM",
		"a,b,c\n" + strings.Repeat("1,2,3\n3,1,2\n2,3,1\n", 5):             "--columns ITEM",
		"ID,TT,CHOICE\n1,5,0\n" + strings.Repeat("2,6,1\n2,7,2\n", 60):     "--missing 0",
		"user,rating,film\n" + strings.Repeat("ann,5,Up\nbob,4,Heat\n", 5): "--columns BASKET,ITEM",
	} {
		if _, doubts := read(t, text, delimited.Options{}, Options{}); !strings.Contains(doubts, doubt) {
			t.Errorf("%.40q: got %q, want %q", text, doubts, doubt)
		}
	}
}

func TestTablesThatOnlyResembleDiscreteChoices(t *testing.T) {
	for text, want := range map[string]string{
		"order,product,reordered\n1,tea,1\n1,jam,0\n2,tea,0\n2,pie,1\n": "jam+tea:1 pie+tea:1",
		"order,product,gift\n1,tea,1\n1,jam,1\n2,tea,0\n":               "jam+tea:1 tea:1",
		"order,product,quantity\n1,tea,1\n1,jam,0\n2,pie,1\n":           "pie:1 tea:1",
		"order,tea,choice\n7,1,0\n8,1,1\n9,0,1\n":                       "choice+tea:1 choice:1 tea:1",
		"Baskets of May\n5,8\n6\n5,6\n6,8,5\n":                          "5+6+8:1 5+6:1 5+8:1 6:1",
		"choice,item\n1,tea\n1,jam\n2,tea\n":                            "jam+tea:1 tea:1",
		"mode,tea\ntea\nmode,jam\nmode\n":                               "jam+mode:1 mode+tea:1 mode:1 tea:1",
		"order,item\nA,order\nB,item\n":                                 "item:1 order:1",
	} {
		if got, doubts := read(t, text, delimited.Options{}, Options{}); got != want || doubts != "" {
			t.Errorf("%q: got %s with %q, want %s", text, got, doubts, want)
		}
	}
}

func TestTheUserOfEachChoice(t *testing.T) {
	for _, c := range []struct{ text, format, want string }{
		{"who,order,item\nann,1,tea\nann,1,jam\nbob,1,tea\n", "", "jam+tea:1 tea:1 by ann,bob"},
		{"user,item\nann,tea\nann,jam\nbob,tea\n", "", "jam:1 tea:2 by ann,bob"},
		{"user,tea,jam\nann,1,1\nann,1,0\nbob,1,0\n", "", "jam+tea:1 tea:2 by ann,bob"},
		{"ann,tea,jam\nann,tea\nbob,tea\n", Keyed, "jam+tea:1 tea:2 by ann,bob"},
		{"ID,TT,CHOICE\n1,5,2\n1.0,6,3\n2,7,2\nNA,7,2\n", "", "2:2 3:1 by 1,2"},
		{"tea,jam\ntea\n", "", ""},
	} {
		if got, doubts := read(t, c.text, delimited.Options{}, Options{Format: c.format, User: "1"}); got != c.want {
			t.Errorf("%q: got %s with %q, want %s", c.text, got, doubts, c.want)
		}
	}
}
