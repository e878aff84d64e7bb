package view

import (
	"strings"
	"testing"
)

func TestAnOutputHoldsItsTextAndGivesItsHTMLBack(t *testing.T) {
	full := "<figure>" + textFormStart + "</figure>"
	row := strings.Repeat("cell  ", 30)
	output := ForNotebook(full, "<b> "+strings.Repeat("word ", 30)+"\n"+row+"\n")
	if got := FromNotebook(output); got != full {
		t.Errorf("got %s back", got)
	}
	text := output[strings.LastIndex(output, textFormStart):]
	for _, want := range []string{"&lt;b&gt; word", "word\nword", row, "numbers in the place of figures"} {
		if !strings.Contains(text, want) {
			t.Errorf("the text form lacks %q: %s", want, text)
		}
	}
	if other := "<p>" + textFormStart; FromNotebook(other) != other {
		t.Error("somebody else's output was changed")
	}
}
