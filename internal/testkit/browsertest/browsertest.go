// Package browsertest opens local pages in headless Chromium, for tests. The
// browser can look up no host, so a page has only what its file holds.
package browsertest

import (
	"context"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

// Widths of the window, in pixels.
const (
	Desktop = 1000
	Phone   = 390
)

const (
	windowHeight = 800
	patience     = 30 * time.Second
)

// Browser is one tab. Its methods fail the test on any error.
type Browser struct {
	t   testing.TB
	ctx context.Context
}

// Start launches a browser that ends with the test. Without chromium on PATH
// the test is skipped, or fails under WELMAX_TEST_ALL.
func Start(t testing.TB) *Browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(t, "chromium")),
		chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
	)
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopAllocator)
	ctx, stopBrowser := chromedp.NewContext(allocator)
	t.Cleanup(stopBrowser)
	// The first action starts the browser, which then lives as long as that action's context.
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(Desktop, windowHeight)); err != nil {
		t.Fatalf("starting chromium: %v", err)
	}
	return &Browser{t, ctx}
}

// Run performs any chromedp action and returns its result.
func Run[T any](b *Browser, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatalf("in the browser: %v", err)
	}
	return result
}

// Eval returns the value of a JavaScript expression, awaiting a promise.
func Eval[T any](b *Browser, expression string) T {
	b.t.Helper()
	return Run(b, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Open loads a local file and waits for its load event.
func (b *Browser) Open(path string) {
	b.t.Helper()
	absolute, err := filepath.Abs(path)
	if err != nil {
		b.t.Fatal(err)
	}
	Run(b, chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(absolute)}).String()))
}

// OpenHTML is Open for a page held in memory.
func (b *Browser) OpenHTML(page string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "page.html")
	if err := atomicfile.WriteBytes(path, []byte(page)); err != nil {
		b.t.Fatal(err)
	}
	b.Open(path)
}

// Resize sets the window's width and lets the page lay itself out again.
func (b *Browser) Resize(width int) {
	b.t.Helper()
	Run(b, chromedp.EmulateViewport(int64(width), windowHeight))
	Eval[bool](b, "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))")
}

// Wait returns once a JavaScript condition holds.
func (b *Browser) Wait(condition string) {
	b.t.Helper()
	for start := time.Now(); !Eval[bool](b, "Boolean("+condition+")"); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > patience {
			b.t.Fatalf("the page never met the condition %s", condition)
		}
	}
}

// Screenshot saves the whole page as NAME.png in the folder named by
// $WELMAX_TEST_SCREENSHOTS, and does nothing when that is not set.
func (b *Browser) Screenshot(name string) {
	b.t.Helper()
	if folder := os.Getenv("WELMAX_TEST_SCREENSHOTS"); folder != "" {
		image := Run(b, chromedp.FullScreenshot(100))
		if err := atomicfile.WriteBytes(filepath.Join(folder, name+".png"), image); err != nil {
			b.t.Fatal(err)
		}
	}
}

// ECharts returns the path of the local echarts.min.js that $WELMAX_TEST_ECHARTS names.
func ECharts(t testing.TB) string {
	t.Helper()
	path := os.Getenv("WELMAX_TEST_ECHARTS")
	if _, err := os.Stat(path); err != nil {
		testenv.Missing(t, "needs ECharts: set WELMAX_TEST_ECHARTS to the absolute path of echarts.min.js")
	}
	return path
}
