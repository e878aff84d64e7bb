package subprocess

import (
	"io"
	"path/filepath"
	"testing"
)

type writerFunc func(p []byte)

func (f writerFunc) Write(p []byte) (int, error) {
	f(p)
	return len(p), nil
}

func TestALaterTapNeverOvertakesAnEarlierOne(t *testing.T) {
	const rounds = 50_000
	channels := map[string]*Channel{}
	for _, name := range []string{"display", "stdout", "stderr"} {
		channel, err := NewChannel(filepath.Join(t.TempDir(), name))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = channel.Close() })
		channels[name] = channel
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		for range rounds {
			for _, name := range []string{"stdout", "stderr"} {
				if _, err := channels[name].Writer.WriteString("x"); err != nil {
					t.Error(err)
					return
				}
			}
		}
	}()

	var printed, complained, overtaken int
	watcher := Watcher{Main: channels["display"], Ended: ended, Taps: []Tap{
		{channels["stdout"], writerFunc(func(p []byte) { printed += len(p) })},
		{channels["stderr"], writerFunc(func(p []byte) {
			complained += len(p)
			if complained > printed {
				overtaken++
			}
		})},
	}}
	if _, err := io.Copy(io.Discard, watcher); err != nil {
		t.Fatal(err)
	}
	if printed != rounds || complained != rounds || overtaken > 0 {
		t.Errorf("got %d and %d of %d bytes, and stderr was ahead %d times", printed, complained, rounds, overtaken)
	}
}
