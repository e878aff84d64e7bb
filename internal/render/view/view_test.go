package view

import (
	"strings"
	"testing"
)

func TestOnlyRegisteredPointersHavePages(t *testing.T) {
	type greeting struct{ name string }
	Register(func(g *greeting) Page { return Page{Text("hello " + g.name)} })
	if got := Of(&greeting{"Ann"}).String(); got != "hello Ann\n" {
		t.Errorf("got %q", got)
	}
	for _, other := range []any{greeting{}, new(int), nil} {
		if got := Of(other).String(); Registered(other) || !strings.Contains(got, "has no page") {
			t.Errorf("%T shows %q", other, got)
		}
	}
}

func TestSharesAreRoundedDownButNotByRoundingError(t *testing.T) {
	for share, want := range map[float64]string{0.29: "29%", 0.57: "57%", 0.89999: "89.9%", 0.99999: "99.9%", 1: "100%"} {
		if got := Share(share, 1, "").Text; got != want {
			t.Errorf("%v shows as %s, want %s", share, got, want)
		}
	}
}
