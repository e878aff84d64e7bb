package endtoend

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/browsertest"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

// writeFollowers writes 60 users who each follow one of three accounts, in both directions, and one item
// of utility 2. Every arc is certain, so seeding the accounts gives a welfare of exactly 126.
func (u user) writeFollowers() {
	follows, edges := "follower,followed\n", "source,target\n"
	for i := range 60 {
		follows += fmt.Sprintf("user%d,account%d\n", i, i%3)
		edges += fmt.Sprintf("account%d,user%d\n", i%3, i)
	}
	u.write("follows.csv", follows)
	u.write("edges.csv", edges)
	u.write("items.csv", "name,utility\nkombucha,2\n")
}

func TestANetworkAndItemsAreEnoughForAPlan(t *testing.T) {
	testenv.Slow(t, "runs two notebooks several times")
	t.Parallel()
	const right, backwards = "bring kombucha to about 63 people", `Warning:</b> [^<]*GraphOptions\.Reverse`
	foldedCode := regexp.MustCompile(`(?s)<details class="code".*?</details>|<script.*?</script>`)
	for _, c := range []struct {
		notebook, settings string
		// shows and lacks are regular expressions.
		shows, lacks []string
	}{
		{"own-data", "network=edges.csv items=items.csv budget=3", []string{right, "welfare is 126", "seeds.csv"}, []string{backwards}},
		{"own-data", "followers=follows.csv budget=3", []string{"the product to about 63 people"}, []string{backwards, "coffee"}},
		{"own-data", "followers=edges.csv items=items.csv", []string{backwards}, nil},
		{"campaign", "network=follows.csv reverse=true items=items.csv spend=3 hops=0",
			[]string{right, "welfare is 126", "campaign-seeds.csv"}, []string{backwards, "one more step"}},
		{"campaign", "network=follows.csv items=items.csv spend=3", []string{backwards, "one more step"}, []string{"--reverse"}},
	} {
		t.Run(c.notebook+" "+c.settings, func(t *testing.T) {
			u := analyst(t)
			u.writeFollowers()
			u.run("welmax", strings.Fields("run "+c.notebook+" --set "+strings.ReplaceAll(c.settings, " ", " --set "))...)
			shown := wantExecuted(t, u.path("out/"+c.notebook+".ipynb"))
			for _, phrase := range c.shows {
				if !regexp.MustCompile(phrase).MatchString(shown) {
					t.Errorf("the cells do not show %q", phrase)
				}
			}
			for _, phrase := range append(c.lacks, "made-up", "built-in") {
				if regexp.MustCompile(phrase).MatchString(shown) {
					t.Errorf("the cells show %q", phrase)
				}
			}
			if strings.Contains(foldedCode.ReplaceAllString(u.read("out/"+c.notebook+".html"), ""), "KDD") {
				t.Error("the report credits a network that it did not use")
			}
		})
	}
}

func TestAPlanFitsTheFirstScreenUnderNoticesAndAWarning(t *testing.T) {
	testenv.Slow(t, "runs two notebooks and a browser")
	t.Parallel()
	u := analyst(t)
	u.writeFollowers()
	browser := browsertest.Start(t)
	for report, line := range map[string]string{
		"plan.html":         "solve --graph follows.csv --items lastfm --budget 1 --report plan.html",
		"out/own-data.html": "run own-data --set network=follows.csv",
		"out/campaign.html": "run campaign --set network=follows.csv --set spend=3",
	} {
		u.run("welmax", strings.Fields(line+" --pack")...)
		browser.Open(u.path(report))
		browser.Resize(1280)
		unseen := browsertest.Eval[[]string](browser, `Object.entries({
			notice: document.querySelector(".notice"),
			nearness: [...document.querySelectorAll("p")].find(p => p.textContent.includes("of the best possible plan")),
			warning: document.querySelector("[data-kind=warning]"),
			figure: document.querySelector("figure picture"),
		}).filter(([, e]) => !e?.checkVisibility() || e.getBoundingClientRect().bottom > innerHeight).map(([name]) => name)`)
		if len(unseen) > 0 {
			t.Errorf("the first screen of %s lacks %q", report, unseen)
		}
		browser.Resize(browsertest.Phone)
		if !browsertest.Eval[bool](browser, `document.querySelector("figure").getBoundingClientRect().right <= innerWidth`) {
			t.Errorf("the figure of %s is too wide for a phone", report)
		}
	}
}

func TestRunNamesTheFilesThatCellsSaved(t *testing.T) {
	testenv.Slow(t, "runs a notebook")
	t.Parallel()
	printed, err := analyst(t).command("welmax", "run", "own-data", "--set", "seedList=mine.csv").CombinedOutput()
	if err != nil || !strings.Contains(string(printed), "welmax: wrote mine.csv\n") || strings.Count(string(printed), "wrote") != 1 {
		t.Errorf("%v\n%s", err, printed)
	}
}

func TestItemsOfOnesOwnNeverMeetAMadeUpNetwork(t *testing.T) {
	testenv.Slow(t, "runs two notebooks")
	t.Parallel()
	u := analyst(t)
	u.writeFollowers()
	for notebook, cure := range map[string]string{"own-data": "set either network or followers", "campaign": "welmax data get nethept"} {
		printed, err := u.command("welmax", "run", notebook, "--set", "items=items.csv").CombinedOutput()
		if err == nil || !strings.Contains(string(printed), cure) {
			t.Errorf("%s: %v\n%s", notebook, err, printed)
		}
	}
}

func TestFairnessSetsNoMadeUpDataBesideAFile(t *testing.T) {
	testenv.Slow(t, "runs a notebook twice")
	t.Parallel()
	u := analyst(t)
	u.writeFollowers()
	u.write("people.csv", "node,group\n1,north\n2,south\n")
	wantFailure(u, "set people to a table", "run", "fairness", "--set", "network=edges.csv")
	wantFailure(u, "welmax data get lastfm-asia", "run", "fairness", "--set", "people=people.csv")
}
