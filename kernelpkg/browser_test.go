package kernelpkg_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/browsertest"
	"github.com/welmax/welmax/kernelpkg"
)

func start(t *testing.T) *browsertest.Browser {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	return browsertest.Start(t)
}

func page(head string, values []any) string {
	var out strings.Builder
	out.WriteString(`<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">` +
		`<style>body{font:14px sans-serif}td,th{padding:.2em .6em}table{margin:.6em 0}</style>` + head + "<body>")
	for _, value := range values {
		out.WriteString(kernelpkg.HTML(value))
	}
	return out.String()
}

func withECharts(t *testing.T) string {
	return fmt.Sprintf(`<script src="file://%s"></script>`, browsertest.ECharts(t))
}

func count(browser *browsertest.Browser, selector, condition string) int {
	return browsertest.Eval[int](browser,
		fmt.Sprintf("[...document.querySelectorAll(%q)].filter(e => %s).length", selector, condition))
}

// inspect looks at the open page when wide and light, then when narrow and dark.
func inspect(t *testing.T, browser *browsertest.Browser, name string) {
	browser.Screenshot(name)
	browsertest.Eval[string](browser, `document.body.style.cssText = "background:#111;color:#eee"`)
	browser.Resize(browsertest.Phone)
	browser.Screenshot(name + "-phone")
	if width := browsertest.Eval[int](browser, "document.documentElement.scrollWidth"); width > browsertest.Phone {
		t.Errorf("%s is %d pixels wide on a phone", name, width)
	}
	browser.Resize(browsertest.Desktop)
}

func TestFiguresAreImagesWithoutECharts(t *testing.T) {
	browser := start(t)
	figures, panels := charts()
	browser.OpenHTML(page("", figures))
	browsertest.Eval[bool](browser, "window.welmaxECharts.then(() => true)")
	shown := count(browser, "figure.welmax-figure:not([data-drawn]) img", "e.naturalWidth > 0 && e.clientHeight > 100")
	if shown != panels {
		t.Errorf("%d of %d images show", shown, panels)
	}
	browser.Resize(browsertest.Phone)
	// A phone gets the image that is drawn for it, and so shrinks its text by less than a fifth.
	browser.Wait(`[...document.images].every(image => image.complete && image.clientWidth > 0.8 * image.naturalWidth)`)
	browser.Resize(browsertest.Desktop)
	inspect(t, browser, "static")
}

func TestFiguresTurnInteractive(t *testing.T) {
	browser := start(t)
	figures, panels := charts()
	browser.OpenHTML(page(withECharts(t), figures))
	drawn := count(browser, "figure[data-drawn=echarts]",
		`e.querySelectorAll("svg path").length > 10 && !e.querySelector("img").clientHeight`)
	if drawn != panels {
		t.Errorf("%d of %d charts are drawn", drawn, panels)
	}
	// The first panel has 18 estimates.
	if bars := browsertest.Eval[int](browser, `echarts.getInstanceByDom(document.querySelector("[_echarts_instance_]"))
		.getZr().storage.getDisplayList().filter(shape => shape.type == "polyline").length`); bars != 18 {
		t.Errorf("the first panel has %d error bars", bars)
	}
	inspect(t, browser, "interactive")
}

// A notebook has an AMD loader and no ECharts, so the figure fetches its own.
func TestFiguresLoadEChartsBesideAnAMDLoader(t *testing.T) {
	browser := start(t)
	figures, panels := charts()
	browser.OpenHTML(page(`<script>
		window.define = Object.assign(() => { window.hijacked = true }, {amd: {}});
		window.fetched = 0;
		window.fetch = async () => { fetched++; return new Response(`+quotedFile(t, browsertest.ECharts(t))+`) };
	</script>`, figures))
	browser.Wait(fmt.Sprint(`document.querySelectorAll("[data-drawn=echarts]").length == `, panels))
	if !browsertest.Eval[bool](browser, "fetched == 1 && !window.hijacked") {
		t.Error("the library was fetched twice, or went to the AMD loader")
	}
}

func TestNamesStayTextInTheBrowser(t *testing.T) {
	browser := start(t)
	values := everything(awkward)
	browser.OpenHTML(page(withECharts(t), values))
	browsertest.Eval[bool](browser, `document.querySelectorAll("[_echarts_instance_]").forEach(box =>
		echarts.getInstanceByDom(box).dispatchAction({type: "showTip", seriesIndex: 0, dataIndex: 0})) || true`)
	holdsName := fmt.Sprintf("e.textContent.includes(%q)", awkward)
	if n := count(browser, "#x", "true"); n > 0 {
		t.Errorf("a name became %d elements", n)
	}
	n := count(browser, ".welmax-output", strings.Replace(holdsName, "textContent", "innerText", 1))
	if n != len(values)-1 {
		t.Errorf("%d of %d outputs show the name; only the log's should not", n, len(values))
	}
	figures, drawn := count(browser, "figure", "true"), count(browser, "[_echarts_instance_] svg", holdsName)
	if drawn != figures {
		t.Errorf("%d of %d charts show the name", drawn, figures)
	}
	if tips := count(browser, "[_echarts_instance_] > div:last-child", holdsName); tips < 3 {
		t.Errorf("%d tooltips show the name", tips)
	}
	browser.OpenHTML(page("", everything("indie")))
	inspect(t, browser, "values")
}

func quotedFile(t *testing.T, path string) string {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(must(json.Marshal(string(content))))
}
