//go:build unix

package nbexec

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

func TestTextAndDisplaysKeepTheirOrder(t *testing.T) {
	var want strings.Builder
	for i := range 50 {
		fmt.Fprintf(&want, "%d[shown]", i)
	}
	expect(t, "%%\nfor i := range 50 { fmt.Print(i); kernelpkg.Show(`shown`) }", want.String())
}

func TestTheHandshakeOfGonbuiIsAnswered(t *testing.T) {
	expect(t, sender+`type comm struct { Address string; Value any }
%%
gob.RegisterName("github.com/janpfeifer/gonb/gonbui/protocol.CommValue", comm{})
send("", "gonb/comm_value", comm{"#gonbui/sync", 7})
back, _ := os.Open(os.Getenv("GONB_PIPE_BACK"))
var reply comm
fmt.Print(gob.NewDecoder(back).Decode(&reply), reply)`, "<nil> {#gonbui/sync_ack 7}")
}

// lifeline returns the path of a pipe for processes to hold open, and a check that all of them have ended.
func lifeline(t *testing.T) (path string, allEnded func()) {
	path = filepath.Join(t.TempDir(), "lifeline")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() {
		pipe, err := os.Open(path)
		if err == nil {
			_, err = io.ReadAll(pipe)
		}
		ended <- errors.Join(err, pipe.Close())
	}()
	return path, func() {
		select {
		case err := <-ended:
			if err != nil {
				t.Error(err)
			}
		case <-time.After(20 * time.Second):
			t.Error("a process outlived the run")
		}
	}
}

func TestAnInterruptEndsEvenStubbornProcessesAndKeepsOutput(t *testing.T) {
	path, allEnded := lifeline(t)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	r := runWatched(ctx, t, &journal{stopAt: "ready", stop: stop}, sender+fmt.Sprintf(`%%%%
held, _ := os.OpenFile(%q, os.O_WRONLY, 0)
signal.Ignore(os.Interrupt)
grandchild := exec.Command("sleep", "60")
grandchild.Stdout = held
grandchild.Start()
interrupts := make(chan os.Signal, 1)
signal.Notify(interrupts, os.Interrupt)
send("a", "text/plain", "ready")
<-interrupts
send("", "text/plain", "saved")
time.Sleep(time.Minute)
send("", "text/plain", "survived")`, path), "%%")
	if shown := r.shown(); !errors.Is(r.err, context.Canceled) || shown[0] != "[ready][saved]cell 1: interrupted" || shown[1] != "" {
		t.Errorf("got %q, %v", shown, r.err)
	}
	allEnded()
}

func TestABackgroundProcessLastsUntilTheRunEnds(t *testing.T) {
	testenv.Tool(t, "bash")
	path, allEnded := lifeline(t)
	expect(t, fmt.Sprintf("!exec 3>%q; sleep 60 & echo $! >pid", path), "", "!kill -0 $(cat pid) && echo alive", "alive\n")
	allEnded()
}
