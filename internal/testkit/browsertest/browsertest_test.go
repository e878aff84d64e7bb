package browsertest

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
)

func TestAPageRunsButReachesNoHost(t *testing.T) {
	var reached atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached.Store(true) }))
	defer server.Close()
	browser := Start(t)
	browser.OpenHTML(`<script src="` + server.URL + `" onerror="window.blocked = true"></script>`)
	browser.Wait("window.blocked")
	if reached.Load() {
		t.Error("the page reached a server")
	}
	browser.Resize(Phone)
	if width := Eval[int](browser, "innerWidth"); width != Phone {
		t.Errorf("the window is %d pixels wide", width)
	}
}
