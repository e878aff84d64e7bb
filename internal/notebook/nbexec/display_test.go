package nbexec

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// sender speaks GoNB's protocol with no help from this module.
const sender = `import "encoding/gob"
type sent struct { Data map[string]any; DisplayID string }
var pipe, _ = os.OpenFile(os.Getenv("GONB_PIPE"), os.O_WRONLY, 0)
var encoder = gob.NewEncoder(pipe)
func send(id, mime string, value any) { encoder.Encode(sent{map[string]any{mime: value}, id}) }
`

// journal is a Monitor that can end the run at a given status.
type journal struct {
	entries []string
	stopAt  string
	stop    context.CancelFunc
}

func (j *journal) Cell(number, total int) {
	j.entries = append(j.entries, fmt.Sprint(number, "/", total))
}

func (j *journal) Status(text string) {
	if j.entries = append(j.entries, text); j.stop != nil && text == j.stopAt {
		j.stop()
	}
}

func TestDisplaysAreUpdatedByID(t *testing.T) {
	var monitor journal
	r := runWatched(t.Context(), t, &monitor,
		sender+`%%
send("a", "text/plain", "1"); send("bar", "text/plain", "half"); send("", "text/plain", "x"); send("a", "text/plain", "2"); send("bar", "text/plain", "")`,
		`%%
send("a", "text/plain", "3")
gob.Register(map[string]any{})
send("", "image/png", []byte{1, 2, 3}); send("", "application/json", map[string]any{"k": 1.5}); send("", "text/html", strings.Repeat("x", 3<<20))`)
	if shown := r.shown(); r.err != nil || shown[0] != "[3][x]" {
		t.Fatalf("got %q, %v", shown, r.err)
	}
	outputs := r.notebook.Cells[1].Outputs
	if small, _ := json.Marshal([]any{outputs[0].Data, outputs[1].Data}); string(small) != `[{"image/png":"AQID"},{"application/json":{"k":1.5}}]` {
		t.Errorf("got %s", small)
	}
	if got := len(outputs[2].Data.Text("text/html")); got != 3<<20 {
		t.Errorf("the last display has %d bytes", got)
	}
	want := []string{"1/2", "compiling", "", "1", "half", "2", "", "2/2", "compiling", "", "3"}
	if !slices.Equal(monitor.entries, want) {
		t.Errorf("the monitor heard %q, want %q", monitor.entries, want)
	}
}

func TestAFloodOfTextIsCutWithANote(t *testing.T) {
	r := run(t, "%%\nfor range 20 { fmt.Println(strings.Repeat(`x`, 1<<20)) }", "%%\nfmt.Print(`next`)")
	if shown := r.shown(); r.err != nil || len(shown[0]) > 18<<20 || !strings.Contains(shown[0], "more than 16 MiB") || shown[1] != "next" {
		t.Errorf("got %d bytes, %v", len(shown[0]), r.err)
	}
}

func TestADisplayThatCannotBeShownFailsTheCell(t *testing.T) {
	for call, want := range map[string]string{
		`send("", "text/html", 7)`:                 "text/html must be a string",
		`send("", "application/json", math.NaN())`: "NaN",
		`send("", "gonb/comm_subscribe", "")`:      "need Jupyter",
		`pipe.WriteString("\x03bad")`:              "cannot be shown",
	} {
		r := run(t, sender+"%%\n"+call+"\ntime.Sleep(time.Hour)")
		if r.err == nil || errors.Is(r.err, context.Canceled) || !strings.Contains(r.err.Error(), want) {
			t.Errorf("%s: got %v, want %q", call, r.err, want)
		}
	}
}
