package termprogress

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/base/progress"
)

func TestLineShowsTheOutermostTaskAndErasesItself(t *testing.T) {
	var out strings.Builder
	l := &line{out: &out, width: func() int { return 80 }}
	const want = "[=====               ] 25%, 30s left  sweep"
	for _, step := range []struct {
		update progress.Update
		want   string
	}{
		{progress.Update{Label: "sweep", Done: 1, Total: 4, Elapsed: 10 * time.Second}, want},
		{progress.Update{Label: "sampling", Done: 1, Total: 2, Elapsed: time.Second}, want},
		{progress.Update{Label: "sampling", Finished: true}, want},
		{progress.Update{Label: "sweep", Finished: true}, strings.Repeat(" ", len(want))},
	} {
		out.Reset()
		l.update(step.update)
		if out.String() != "\r"+step.want+"\r" {
			t.Errorf("after %+v the line is %q", step.update, out.String())
		}
	}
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
