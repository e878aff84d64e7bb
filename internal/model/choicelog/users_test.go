package choicelog

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// build reads rows such as "ann ab", a user and the letters of a choice.
func build(rows ...string) *Log {
	var builder Builder
	for _, row := range rows {
		user, letters, _ := strings.Cut(row, " ")
		var members []int32
		for _, letter := range letters {
			members = append(members, builder.Item(string(letter)))
		}
		if user == "" {
			builder.Add(members)
		} else {
			builder.AddBy(user, members)
		}
	}
	return builder.Build()
}

func describe(log *Log) string {
	var text strings.Builder
	for user, tallies := range log.ByUser() {
		text.WriteString(log.Users[user] + ":")
		for _, tally := range tallies {
			fmt.Fprintf(&text, " %d×", tally.Count)
			for _, item := range log.Members(int(tally.Choice)) {
				text.WriteString(log.Names[item])
			}
		}
		text.WriteString("; ")
	}
	return text.String()
}

func TestUsersDoNotDependOnTheOrderOfRows(t *testing.T) {
	rows := []string{"bob c", "ann ba", "cy c", "ann ab", "bob a", "ann c"}
	for range 2 {
		if got, want := describe(build(rows...)), "ann: 2×ab 1×c; bob: 1×a 1×c; cy: 1×c; "; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		slices.Reverse(rows)
	}
}

func TestRetallyDropsWhatNoLongerOccurs(t *testing.T) {
	log := build("bob c", "ann ba", "cy c", "ann ab", "bob a", "ann c").Retally([]int64{0, 1, 0, 0, 1}, "a note")
	if got := describe(log); got != "ann: 1×c; cy: 1×c; " || log.Total() != 2 || len(log.Names) != 1 {
		t.Errorf("got %q of %+v", got, log)
	}
}

func TestALogWithAnAnonymousChoiceHasNoUsers(t *testing.T) {
	if log := build("ann a", " a"); log.Users != nil || log.Total() != 2 {
		t.Errorf("got %+v", log)
	}
}
