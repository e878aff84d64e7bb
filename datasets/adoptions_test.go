package datasets

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/model/adoptionlog"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic/graph"
)

func readAdoptionText(t testing.TB, text string, options AdoptionOptions) (*learn.AdoptionLog, error) {
	options.Text.Stdin = strings.NewReader(text)
	return ReadAdoptions(t.Context(), "-", &options)
}

// rowsOf lists a log by item and time.
func rowsOf(log *learn.AdoptionLog) string {
	var rows []string
	stored := (*adoptionlog.Log)(log)
	for item, name := range stored.Items() {
		users, times := stored.Of(item)
		for at, user := range users {
			when := fmt.Sprint(times[at])
			if log.Info().Dated {
				when = strings.TrimSuffix(time.UnixMilli(int64(1000*times[at])).UTC().Format("2006-01-02 15:04:05.9"), " 00:00:00")
			}
			rows = append(rows, stored.Users()[user]+" "+name+" "+when)
		}
	}
	return strings.Join(rows, "; ")
}

func TestTimesInEverySpelling(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2021-03-14": {
			"2021-03-14", "2021/3/14", "2021.03.14", "20210314", "14/03/2021", "3/14/2021", "14.03.2021", "14-03-21", "3/14/21",
			"14-Mar-21", "14 March 2021", "Mar 14, 2021", "Sunday, March 14th, 2021", "2021年3月14日", "1615680000",
			"3/14/2021 12:00 AM", "2021-03-13 24:00", "1.6156800e+009", "44269",
		},
		"2021-03-14 13:05:00": {
			"2021-03-14T13:05:00Z", "2021-03-14 13:05", "2021-03-14 14:05:00+01:00", "2021-03-14T08:05:00-0500",
			"2021-03-14 13:05:00 UTC", "2021-03-14 18:35:00 +05:30", "3/14/2021 1:05:00 PM", "3/14/2021 1:05\u202fp.m.",
			"14.03.2021 13:05", "Sun Mar 14 13:05:00 +0000 2021", "Sun, 14 Mar 2021 13:05:00 GMT", "202103141305",
			"20210314130500", "44269.545139", "1615727100", "1615727100000", "1615727100000000", "2021-03-14 13:05:00 +0000 UTC",
		},
		"2021-03-14 12:05:00.5": {"2021-03-14 12:05:00.500", "1615723500500", "1615723500.5", "3/14/2021 12:05:00.5 PM"},
		"2021-03-01":            {"2021-03", "03/2021", "Mar-21", "March 2021"},
		"7":                     {"7", "7.0", "007"},
		"-2.5":                  {"-2.5"},
	} {
		for _, spelling := range spellings {
			log, err := readAdoptionText(t, "user\titem\ttime\nann\ttea\t"+spelling+"\n", AdoptionOptions{})
			if err != nil || rowsOf(log) != "ann tea "+want {
				t.Errorf("%q is read as %v (%v), want %s", spelling, log.Info().First, err, want)
			}
		}
	}
}

func TestAdoptionLogLayouts(t *testing.T) {
	const want = "1 7 2021-03-04; 2 7 2021-03-14"
	columns := func(names ...string) AdoptionOptions { return AdoptionOptions{Text: TextOptions{Columns: names}} }
	for text, options := range map[string]AdoptionOptions{
		"1,7,2021-03-04\n2,7,2021-03-14\n":                                                       {},
		"Date;Product ID;Customer ID\n04.03.2021;7;1\n14.03.2021;7;2\n":                          {},
		"wer,was,wann\n1,7,3/4/2021\n2,7,3/14/2021\n":                                            {},
		"Sales\n\nuser,item,when\n1,7,2021-03-04\n2,7,2021-03-14\nTotal,2\n":                     {},
		",user,thing,date\n0,1.0,7,2021-03-04\n1,2.0,7.0,2021-03-14\n":                           {},
		"userID\tartistID\ttagID\tday\tmonth\tyear\n1\t7\t9\t4\t3\t2021\n2\t7\t9\t14\t3\t2021\n": {},
		"year,month,day,user,item\n21,Mar,4,1,7\n21,March,14,2,7\n":                              {},
		"user,item,date,time\n1,7,2021-03-04,0:00\n2,7,2021-03-14,12:00 AM\n":                    {},
		"1 7 2021-03-04 00:00:00\n2 7 2021-03-14 00:00:00\n":                                     {},
		"user item time\n1 7 2021-03-04 00:00:00\n2 7 2021-03-14 00:00:00\n":                     {},
		"1 7 5 1614816000\n2 7 3 1615680000000\n":                                                {},
		"1,7,2021-03-04\n2,7,1615680000\n2,7,2021-04-01\n3,7,NA\n":                               {},
		"1,7,21-03-04\n2,7,21-03-14\n":                                                           {DateOrder: "ymd"},
		"7,4,3,2021,1\n7,14,3,2021,2\n":                                                          columns("5", "1", "2", "3", "4"),
		"a,b,c,d\n1,7,2020-01-01,2021-03-04\n2,7,2020-01-01,2021-03-14\n":                        columns("a", "b", "d"),
	} {
		log, err := readAdoptionText(t, text, options)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := rowsOf(log); got != want {
			t.Errorf("%q is read as %s", text, got)
		}
	}
}

func TestDayAndMonthAreNeverGuessed(t *testing.T) {
	const text = "user,item,date\nann,tea,01/01/2021\nbob,tea,02/03/2021\n"
	wantError(t, failure(readAdoptionText(t, text, AdoptionOptions{})), "line 3", "cannot be told apart", "--dates dmy")
	for order, want := range map[string]string{"dmy": "2021-03-02", "mdy": "2021-02-03"} {
		if got := rowsOf(must(readAdoptionText(t, text, AdoptionOptions{DateOrder: order}))); !strings.HasSuffix(got, want) {
			t.Errorf("under %s it is %s", order, got)
		}
	}
}

func TestBadAdoptionLogsNameTheLineAndTheCure(t *testing.T) {
	const header = "user,item,time\n"
	for text, parts := range map[string][]string{
		header + "a,x,13/01/2021\nb,x,01/13/2021\n": {"line 3", "on line 2", "one order"},
		header + "a,x,2021-02-30\n":                 {"line 2", "no date"},
		header + "a,x,1\nb,x,soon\n":                {"line 3", "not a time"},
		header + "a,x,2021-02-03 25:00\n":           {"line 2", "not a time"},
		header + "a,x,2021-02-03 10:00 EST\n":       {"line 2", "offset"},
		header + "a,x,2021-02-03\nb,x,4\n":          {"line 3", "plain number"},
		header + "a,x,1\nb,x,y,2\nc,x,3\n":          {"line 3", "4 fields"},
		header:                                      {"no adoptions"},
		"a,x\nb,y\n":                                {"a time in each row"},
		"1,2,3,4\n5,6,7,8\n":                        {"unclear", "--columns"},
		"user,item,day,month,year\na,x,31,2,2021\n": {"line 2", "no day 31"},
		"from,to,what,date\na,b,x,2021-02-03\n":     {"the user and the item", "--columns"},
	} {
		wantError(t, failure(readAdoptionText(t, text, AdoptionOptions{})), parts...)
	}
	wantError(t, failure(readAdoptionText(t, header+"a,x,1\n", AdoptionOptions{MemoryLimit: 10})), "memory limit")
	wantError(t, failure(readAdoptionText(t, header+"a,x,1\n", AdoptionOptions{DateOrder: "us"})), "dmy")
}

func TestStrayDatesGoBeforeRepeats(t *testing.T) {
	text := "user,item,time\nu1,x,1979-05-01\nu1,x,9999-12-31\n" + strings.Repeat("u0,x,0\n", 50)
	for user := range 200 {
		text += fmt.Sprintf("u%d,x,%d\nu%[1]d,x,1700000000\n", user, 1_600_000_000+user*100_000)
	}
	info := must(readAdoptionText(t, text, AdoptionOptions{})).Info()
	if info.Strays != 52 || info.Repeats != 200 || info.Adoptions != 200 || info.First != 1_600_000_000 {
		t.Errorf("the log is %+v", info)
	}
}

func TestTheStandInLogLiesOnItsGraph(t *testing.T) {
	t.Setenv("WELMAX_DATA", t.TempDir())
	wantError(t, failure(Adoptions("lastfm-tags")), "welmax data get lastfm-tags")
	friends := must(GraphOrStandIn(t.Context(), "lastfm-friends", nil))
	log := must(AdoptionsOrStandIn(t.Context(), "lastfm-tags", friends))
	fit := must(learn.FitInfluence(t.Context(), friends, log, &learn.InfluenceSettings{NoChecks: true}))
	if !strings.Contains(fit.String(), "welmax data get lastfm-tags") || fit.Used.OutsideUsers > 0 || fit.Chosen != learn.ByUser {
		t.Errorf("the fit is\n%v", fit)
	}
}

// The expected values are from an independent implementation of the model in NumPy. Its standard
// errors make no allowance for heavy tails, and so are up to a quarter smaller.
func TestInfluenceOnRealLogs(t *testing.T) {
	useRealData(t)
	type loss struct{ mean, stdErr float64 }
	check := func(g *graph.Graph, log *learn.AdoptionLog, periods int, background, constant float64, losses ...loss) {
		fit := must(learn.FitInfluence(t.Context(), g, log, &learn.InfluenceSettings{Periods: periods}))
		for i, model := range []learn.InfluenceModel{learn.Constant, learn.ByUserLight} {
			got := fit.Models[slices.IndexFunc(fit.Models, func(m learn.HeldOut) bool { return m.Model == model })]
			if want := losses[i]; math.Abs(got.Loss-want.mean) > want.stdErr || math.Abs(got.StdErr/want.stdErr-1) > 0.25 {
				t.Errorf("%v: %s has the loss %.4f ± %.4f, want %v", log, model, got.Loss, got.StdErr, want)
			}
		}
		// The constants are known to four decimals.
		if math.Abs(fit.Constant.Probability-constant) > 2*fit.Constant.StdErr+0.00005 ||
			math.Abs(fit.BackgroundLoss-background) > losses[0].stdErr || fit.Shuffle.Detected {
			t.Errorf("%v: the fit is\n%v", log, fit)
		}
	}
	tags := must(Adoptions("lastfm-tags"))
	if info := tags.Info(); info.Adoptions != 71062 || info.Items != 12523 || info.Strays != 5 || len(info.Warnings) > 0 {
		t.Errorf("the Last.fm log is %+v", info)
	}
	check(must(Graph("lastfm-friends")), tags, 0, 8.839, 0.0071, loss{-0.067, 0.009}, loss{-0.200, 0.016})

	ratings := must(Adoptions(testenv.Data(t, "ciao/rating.txt.gz")))
	if info := ratings.Info(); info.Adoptions != 35835 || info.Items != 16861 {
		t.Errorf("the Ciao log is %+v", info)
	}
	trust := must(ReadGraph(t.Context(), testenv.Data(t, "ciao/trust.txt.gz"), &GraphOptions{Reverse: true}))
	check(trust, ratings, 72, 10.924, 0.0011, loss{-0.068, 0.010}, loss{-0.103, 0.016})
}

func FuzzAdoptions(f *testing.F) {
	f.Add("user,item,time\na,x,2021-03-14T13:05:00+01:00\nb,x,14 Mar 2021 1:05 PM\n")
	f.Add("a x 1\nb x 2\nb y 1e9\n")
	f.Add("user;item;day;month;year\na;x;1;Feb;21\nb;x;3;4;2021\n")
	f.Add("a,x,1/2/03,4:05\nb,x,1/13/03,6:07:08.9\n")
	f.Add("a 1,b 4,c 9\nb 2,a 3\n")
	f.Add("0,a\n1,b\n\n7;0,1.5,1,2\n8;1,0,0,3\n")
	f.Add("1\ta\t100\t2\ta:0 a/b:5\n")
	f.Add("id,toa\na,1\nb,NA\n")
	f.Add(`{"user": "a", "item": "x", "time": "2021-03-14"}` + "\n" + `{"user": "b", "item": "x", "time": null}`)
	pair := must(graph.New([]graph.Arc{{From: "a", To: "b"}}, nil))
	f.Fuzz(func(t *testing.T, text string) {
		log, err := readAdoptionText(t, text, AdoptionOptions{})
		if err != nil {
			log, err = readAdoptionText(t, text, AdoptionOptions{Format: "cascades"})
		}
		checkNoPanic(t, text, err)
		if err != nil {
			return
		}
		if info := log.Info(); info.Adoptions == 0 || !(info.First <= info.Last) {
			t.Errorf("the log is %+v", info)
		}
		fit, err := learn.FitInfluence(t.Context(), pair, log, &learn.InfluenceSettings{Replicates: 3})
		if err == nil && !(fit.Constant.Probability > 0 && fit.Constant.Probability <= 1) {
			t.Errorf("the constant is %+v", fit.Constant)
		}
	})
}
