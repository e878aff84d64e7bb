package termprogress

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/welmax/welmax/internal/base/progress"
)

// screen is the last line of a terminal.
type screen struct {
	line   []rune
	cursor int
	above  string
}

// wide matches characters that take two columns.
var wide = regexp.MustCompile(`[\p{Han}\p{Hiragana}\p{Katakana}]`)

func (s *screen) Write(data []byte) (int, error) {
	for _, character := range wide.ReplaceAllString(string(data), "${0}\x00") {
		switch {
		case character == '\r':
			s.cursor = 0
		case character == '\n':
			*s = screen{above: s.above + s.String() + "\n"}
		case s.cursor == len(s.line):
			s.line = append(s.line, character)
			s.cursor++
		default:
			s.line[s.cursor] = character
			s.cursor++
		}
	}
	return len(data), nil
}

func (s *screen) String() string {
	return strings.TrimRight(strings.ReplaceAll(string(s.line), "\x00", ""), " ")
}

func TestLineFollowsNestedTasksAndErasesItself(t *testing.T) {
	var terminal screen
	line := &Line{out: &terminal, width: func() int { return 70 }}
	for _, step := range []struct {
		update progress.Update
		want   string
	}{
		{progress.Update{ID: 1, Label: "search", Elapsed: 10 * time.Second}, "10s  search"},
		{
			progress.Update{ID: 2, Label: "sampling", Done: 1, Total: 4, Elapsed: time.Second},
			"10s  [=====               ] 25%, 3s left  search > sampling",
		},
		{
			progress.Update{ID: 3, Label: "\x1b日本語のファイル", Done: 1, Total: 2, Elapsed: time.Second},
			`10s  [=====               ] 25%, 3s left  search > sampling > \x1b日`,
		},
		{progress.Update{ID: 2, Finished: true}, `10s  [==========          ] 50%, 1s left  search > \x1b日本語のファイ`},
		{progress.Update{ID: 3, Finished: true}, "10s  search"},
		{progress.Update{ID: 1, Label: "search", Elapsed: 11 * time.Second}, "11s  search"},
		{progress.Update{ID: 1, Finished: true}, ""},
	} {
		line.Update(step.update)
		if terminal.String() != step.want {
			t.Errorf("after %+v the line is %q, want %q", step.update, &terminal, step.want)
		}
	}
}

func TestOutputBesideTheLineStaysWhole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var terminal screen
		line := &Line{out: &terminal, width: func() int { return 80 }}
		for _, piece := range []string{"a ", "result\n"} {
			line.Update(progress.Update{Label: "a label that is longer"})
			fmt.Fprint(line.Beside(&terminal), piece)
			time.Sleep(time.Second)
		}
		line.Update(progress.Update{Label: "again"})
		if terminal.above != "a result\n" || terminal.String() != "0s  again" {
			t.Errorf("the screen shows %q and %q", terminal.above, &terminal)
		}
	})
}

func TestAFileGetsNoBar(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if With(t.Context(), file) != t.Context() {
		t.Error("a listener was added")
	}
}
