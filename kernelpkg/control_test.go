package kernelpkg_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/testkit/browsertest"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/uic"
)

// budgets fills a control with three views, of which the second is the default.
func budgets(control *kernelpkg.Control) *kernelpkg.Control {
	for _, budget := range []int{10, 20, 30} {
		control.Add(budget, kernelpkg.NewTable("").Add("welfare", 7*budget))
	}
	return control.Default(20)
}

func TestAControlPrintsItsDefaultAndCarriesEveryView(t *testing.T) {
	control := budgets(kernelpkg.NewSlider("budget"))
	if got := control.String(); got != "budget: 20\n\nwelfare  140\n" {
		t.Errorf("got %q", got)
	}
	if data, err := tabular.DataIn(kernelpkg.HTML(control)); err != nil || len(data) != 3 || data[2].Rows[0][1].Value != 210 {
		t.Errorf("the page carries %v (%v)", data, err)
	}
	if got := kernelpkg.HTML(kernelpkg.NewChoice(awkward).Add(awkward, awkward)); strings.Contains(got, "<u ") {
		t.Errorf("a name became markup: %s", got)
	}
}

func TestAControlReportsMistakes(t *testing.T) {
	for want, control := range map[string]*kernelpkg.Control{
		"has no views":             nil,
		"Add one for each":         kernelpkg.NewSlider("a"),
		"two views for 1":          kernelpkg.NewSlider("a").Add(1).Add(1),
		"for its default, 2":       kernelpkg.NewSlider("a").Add(1).Default(2),
		`table has no column "no"`: kernelpkg.NewChoice("a").Add(1, kernelpkg.NewTable("", "x").Select("no")),
	} {
		if err := control.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestControlsAndLongTablesWorkByKeyboardAndWithoutScripts(t *testing.T) {
	testenv.Slow(t, "starts two browsers")
	browser := start(t)
	press := func(keys ...string) {
		for _, key := range keys {
			browsertest.Run(browser, chromedp.KeyEvent(key))
		}
	}
	wantVisible := func(selector, want string) {
		t.Helper()
		got := browsertest.Eval[string](browser, `[...document.querySelectorAll("`+selector+`")]
			.filter(e => e.checkVisibility()).map(e => e.textContent).join(" ")`)
		if got != want {
			t.Errorf("%s shows %q, want %q", selector, got, want)
		}
	}
	long := kernelpkg.NewTable("", "name", "welfare")
	long.Add("none", nil).Add("a10", uic.Estimate{Mean: 1000, StdErr: 1}).Add("a9", uic.Estimate{Mean: 999.99, StdErr: 1})
	for range 20 {
		long.Add("b", 2000)
	}
	source := page("", []any{budgets(kernelpkg.NewSlider("budget")), budgets(kernelpkg.NewChoice("budget")), long})
	const welfares = ".welmax-view td:last-child"

	browser.OpenHTML(source)
	wantVisible(welfares, "140 140")
	press(kb.Tab, kb.ArrowRight, kb.Tab, kb.ArrowUp)
	wantVisible(welfares, "210 70")
	wantVisible("[type=range] + output", "30")

	const firstNames = ".welmax-long tr:nth-child(-n+2) > td:first-child"
	press(kb.Tab, kb.Tab, kb.Tab, kb.Enter)
	wantVisible(firstNames, "a9 a10")
	wantVisible(".welmax-long tr:last-child > td:first-child", "none")
	press(kb.Enter)
	wantVisible(firstNames, "b b")
	browsertest.Eval[bool](browser, `document.querySelector("[type=search]").focus() ?? true`)
	press("A")
	wantVisible(".welmax-long td:first-child", "a10 a9")
	wantVisible(".welmax-filter output", "2 of 23 rows")

	browser.Print()
	wantVisible(welfares, "140 140")
	wantVisible(".welmax-view > p, .welmax-control > label", "budget: 20 budget: 20")

	browser = start(t)
	browser.OpenHTML(`<meta http-equiv="Content-Security-Policy" content="script-src 'none'">` + source)
	wantVisible(".welmax-view > p, input, select, "+welfares, "budget: 20 140 budget: 20 140")
}
