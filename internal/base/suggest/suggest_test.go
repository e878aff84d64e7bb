package suggest

import (
	"slices"
	"testing"
)

func TestHint(t *testing.T) {
	known := slices.Values([]string{"coffee", "th\u00e9"})
	for name, want := range map[string]string{
		"Cofee":      `; did you mean "coffee"?`,
		"the\u0301":  `; its accents are encoded as "the\u0301", so retype it as "th\u00e9"`,
		"lemonade 2": "",
	} {
		if got := Hint(name, known); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}
