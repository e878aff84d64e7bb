// Package subprocess runs a notebook's programs: it gathers what they write on
// several channels in order, and leaves none of their processes behind.
package subprocess

import (
	"context"
	"io"
	"os/exec"
	"slices"
	"time"
)

const (
	// grace is the time an interrupted program has to save its work.
	grace = 800 * time.Millisecond
	// patience is the longest wait for output before looking for the program's end.
	patience = 10 * time.Millisecond
)

// Family is the processes of one run. The zero value is ready for use.
type Family struct {
	// lingering are the programs that ended but left processes in the background.
	lingering []int
}

// Close ends the processes left in the background.
func (f *Family) Close() {
	for _, pid := range f.lingering {
		kill(pid)
	}
	f.lingering = nil
}

// Run runs cmd to its end. When ctx is cancelled it interrupts cmd and all that
// cmd started, and kills them if they do not end soon.
func (f *Family) Run(ctx context.Context, cmd *exec.Cmd) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	isolate(cmd)
	if err := cmd.Start(); err != nil {
		return err
	}
	pid := cmd.Process.Pid
	var exit error
	ended := make(chan struct{})
	go func() {
		exit = cmd.Wait()
		close(ended)
	}()
	select {
	case <-ended:
		if lingers(pid) {
			f.lingering = append(f.lingering, pid)
		}
		return exit
	case <-ctx.Done():
	}
	interrupt(pid)
	select {
	case <-ended:
	case <-time.After(grace):
	}
	kill(pid)
	<-ended
	return ctx.Err()
}

// Tap passes what a program writes into a Channel on to a writer that cannot fail.
type Tap struct {
	*Channel
	To io.Writer
}

// Watcher reads the channels of a running program from a single goroutine,
// which keeps their order as far as it can be known.
type Watcher struct {
	// Main is the channel that Read reads.
	Main *Channel
	Taps []Tap
	// Ended is closed when the program has ended.
	Ended <-chan struct{}
}

// Read waits for bytes on the main channel, and serves the taps meanwhile. It
// returns io.EOF once the program has ended and all it wrote was read.
func (w Watcher) Read(p []byte) (int, error) {
	channels := []*Channel{w.Main}
	for _, tap := range w.Taps {
		channels = append(channels, tap.Channel)
	}
	for ended := false; ; {
		if n := w.Main.available(p); n > 0 {
			return n, nil
		}
		w.Drain()
		if ended {
			return 0, io.EOF
		}
		select {
		case <-w.Ended:
			ended = true
		default:
			await(channels)
		}
	}
}

// Drain passes on what waits in the taps. Bytes on one tap never overtake
// those that the program wrote before them on an earlier tap.
func (w Watcher) Drain() {
	// The program goes on writing between two reads, so the last tap is read first.
	waiting := make([][]byte, len(w.Taps))
	for i, tap := range slices.Backward(w.Taps) {
		waiting[i] = tap.waiting()
	}
	for i, tap := range w.Taps {
		_, _ = tap.To.Write(waiting[i])
	}
}
