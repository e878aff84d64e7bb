package datasets

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/model/choicelog"
	"github.com/welmax/welmax/learn"
)

// choicesOf lists every choice, with its items joined by +.
func choicesOf(log *learn.Log) string {
	stored := (*choicelog.Log)(log)
	var choices []string
	for c, count := range stored.Counts {
		var names []string
		for _, item := range stored.Members(c) {
			names = append(names, stored.Names[item])
		}
		slices.Sort(names)
		choices = append(choices, slices.Repeat([]string{strings.Join(names, "+")}, int(count))...)
	}
	slices.Sort(choices)
	return strings.Join(choices, " | ")
}

func TestLogsInEveryForm(t *testing.T) {
	const want = "jam | jam+thé vert | thé vert | thé vert+thé vert"
	labels := fileOf(t, "1 jam\r\n20 thé vert\r\n3 unused\r\n")
	for content, options := range map[string]ChoiceOptions{
		"thé vert,jam\njam\nthé vert\nthé vert,thé vert\n":                                                                                 {},
		"Sales, March\n,\nthé vert,jam\njam\nthé vert\nthé vert,thé vert\n":                                                                {},
		"Item 1;Item 2\r\nthé vert;jam\r\njam;\r\n;\r\n;thé vert\r\nthé vert;thé vert\r\n":                                                 {},
		"\"thé vert\" jam\njam\n\"thé vert\"\n\"thé vert\" \"thé vert\"\n":                                                                 {},
		"order,item 1,item 2\n1,thé vert,jam\n2,jam\n3,thé vert\n4,thé vert,thé vert\n":                                                    {},
		"a,thé vert,jam\nb,jam\nc,thé vert\nd,thé vert,thé vert\n":                                                                         {Format: "keyed"},
		"Sales, March\n\nPRODUCT;Customer;Order ID;Qty\njam;x;1;1\njam;x;2;1\nthé vert;x;3;1\nthé vert;x;4;2\nthé vert;x;1;1\njam;x;5;0\n": {},
		"1,jam\n1,thé vert\n2,jam\n3,thé vert\n4,thé vert\n4,thé vert\n":                                                                   {Format: "long"},
		"Was,Wann,Bon\njam,x,1\nthé vert,x,1\njam,x,2\nthé vert,x,3\nthé vert,x,4\nthé vert,x,4\n":                                         {Text: TextOptions{Columns: []string{"bon", "was"}}},
		"20 1\n1\n# remark\n20\n20\t20\n":                                                                                                  {Labels: labels},
		"Baskets of March\n20 1\n1\n20\n20 20\n":                                                                                           {Labels: fileOf(t, "product_name,aisle,product_id\njam,3,1\n\"thé vert\",4,20\n")},
		"20 1\n1\n20\n20 20\n1 1 1\n3\n":                                                                                                   {Labels: labels, Filter: learn.Filter{MaxSize: 2, MinCount: 2}},
	} {
		log, err := ReadChoices(t.Context(), fileOf(t, content), &options)
		if err != nil {
			t.Errorf("%q: %v", content, err)
		} else if choicesOf(log) != want || len(log.Info().Warnings) > 0 {
			t.Errorf("%q: got %s with the warnings %q", content, choicesOf(log), log.Info().Warnings)
		}
	}
}

func TestMarksOfDiscreteChoicesAsSpreadsheetsWriteThem(t *testing.T) {
	const choices = "bus | bus | bus | car | car | car"
	trips := func(yes, no string) string {
		table := "case;alt;choice;cost\n"
		for trip := 0; trip < 6; trip += 2 {
			table += fmt.Sprintf("%d;bus;%s;2\n%[1]d;car;%[3]s;5\n%[4]d;bus;%[3]s;3\n%[4]d;car;%[2]s;4\n", trip, yes, no, trip+1)
		}
		return table
	}
	for _, c := range []logCase{
		{content: trips("1.00", "0.00"), choices: choices},
		{content: trips("1,0", "0,0"), choices: choices},
		{content: trips("VRAI", "FAUX"), choices: choices},
		{content: trips("1", "0") + "Total;;6;42\n", choices: choices, warning: "were skipped (1 of 13"},
	} {
		c.check(t, fileOf(t, c.content))
	}
	wantError(t, failure(Choices(fileOf(t, strings.Replace(trips("1", "0"), "car;0", "car;?", 1)))), `line 3: the mark "?"`)
}

func TestDoubtfulLogsWarn(t *testing.T) {
	for content, want := range map[string]string{
		"March\ntea,jam\ntea\njam,cake\n":                "--header",
		"tea,jam\nTea\ntea\n":                            "spell it one way",
		"tea,jam\njam,cake\ntea,cake\n":                  "--format long",
		"user,date,item\nann,1 May,tea\nann,2 May,jam\n": "whatever their",
	} {
		if got := must(Choices(fileOf(t, content))).Info().Warnings; !strings.Contains(strings.Join(got, "\n"), want) {
			t.Errorf("%q: the warnings are %q, want %q", content, got, want)
		}
	}
}

func TestBadLogs(t *testing.T) {
	for content, want := range map[string]string{
		"1,tea\n1,jam\n2,tea\n":                       "--format long",
		"Bon,Ware\n1,5\n1,2\n2,5\n":                   "--format long",
		"a,x,y\nb,x\nc,y\nd,x,x\ne,y\nf,x\n":          "--format keyed",
		"1,1,0\n1,0,0\n0,1,1\n1,1,0\n":                "table of 0 and 1",
		strings.Repeat("a b\n", 9) + "a,b\n":          "line 10: this line has a comma",
		"basket,item\n1,\n2,\n3,NA\n":                 "most of the file",
		"basket,item,quantity\n1,tea,0.5\n":           "line 2: the quantity 0.5",
		"basket,item,quantity\n1,tea,1e12\n":          "line 2: a choice has more items than the limit",
		",0,1\n0,1,tea\n1,1,jam\n2,2,tea\n3,2,cake\n": "--format long",
		"item,1,2,3\ntea,1,0,1\njam,0,1,1\n":          "transpose",
		"basket,item\n":                               "holds no choices",
		"item,probability\ntea,0.5\n":                 "not a log",
	} {
		wantError(t, failure(Choices(fileOf(t, content))), "input: ", want)
	}
	for labels, want := range map[string]string{"1 jam\n": "line 2: the item \"2\" has no single label", "1 jam\n2 jam\n": "both labelled", "1 a\n2 b\n2 c\n": "no single label"} {
		wantError(t, failure(ReadChoices(t.Context(), fileOf(t, "1\n1 2\n"), &ChoiceOptions{Labels: fileOf(t, labels)})), want)
	}
}

func TestTablesOfProbabilities(t *testing.T) {
	for _, content := range []string{
		"item,probability\nc++,0.5\nR&B,0.25\nc++ + R&B,0.125\n",
		"Shares\n\nP;Genre;Remark\n0,5;c++;x\n0,25;R&B\n0,125;R&B + c++\n",
		"c++\t50%\nR&B\t25%\nR&B + c++\t12.5%\n",
		"Name,Share (%)\nc++,50\nR&B,25\nR&B + c++,12.5\n",
	} {
		model, err := Model(fileOf(t, content))
		if err != nil {
			t.Errorf("%q: %v", content, err)
			continue
		}
		got := fmt.Sprint(model.Names(), must(model.Choice("c++")).Probability, must(model.Choice("c++", "R&B")).Probability, model.Info().Warnings)
		if got != "[c++ R&B] 0.5 0.125 []" {
			t.Errorf("%q: got %s", content, got)
		}
	}
	for content, want := range map[string]string{
		"item,p\na,0.5\nb,1.5\n":       "line 3: the probability 1.5 is outside",
		"item,p\na,NaN\n":              "line 2: \"NaN\"",
		"item,p\na,0.5\na,0.1\n":       "line 3: \"a\" has a probability on line 2",
		"item,p\na,0.5\nTotal,0.5\n":   "line 3: \"Total\" looks like a row of totals",
		"item,p\ntea,.5\ntea+jam,.1\n": "line 3: the bundle",
	} {
		wantError(t, failure(Model(fileOf(t, content))), want)
	}
}
