package browsertest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
)

// Download clicks one of the elements that match a selector, counting from 0,
// and returns the path of the file that the browser then saves.
func (b *Browser) Download(selector string, index int) string {
	b.t.Helper()
	folder := b.t.TempDir()
	Run(b, chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, browser.SetDownloadBehavior,
			browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder})
		return err
	}))
	Eval[bool](b, fmt.Sprintf("document.querySelectorAll(%q)[%d].click(), true", selector, index))
	for start := time.Now(); time.Since(start) < patience; time.Sleep(50 * time.Millisecond) {
		// A download in progress has a hidden name, or this extension.
		if files, _ := os.ReadDir(folder); len(files) == 1 && files[0].Name()[0] != '.' && filepath.Ext(files[0].Name()) != ".crdownload" {
			return filepath.Join(folder, files[0].Name())
		}
	}
	b.t.Fatalf("element %d of %s saved no file", index, selector)
	return ""
}
