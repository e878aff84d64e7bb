package nbexec

import (
	"context"
	"encoding/base64"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/subprocess"
)

// message is what a program sends on GoNB's display pipe.
type message struct {
	Data, Metadata map[string]any
	DisplayID      string
}

// commValue is how gonbui asks whether all that it sent has been shown.
type commValue struct {
	Address string
	Value   any
}

func init() {
	gob.RegisterName("github.com/janpfeifer/gonb/gonbui/protocol.CommValue", commValue{})
	for _, value := range []any{
		map[string]any{}, []any{}, map[string]int{}, map[string]float64{}, map[string]string{},
	} {
		gob.Register(value)
	}
}

func (s *session) runProgram(ctx context.Context) error {
	return s.watch(ctx, s.command(s.Folder, s.program(), s.arguments...), true)
}

// watch runs cmd and records its output. Only Go cells are told of the display pipe.
func (s *session) watch(ctx context.Context, cmd *exec.Cmd, displays bool) error {
	channels := map[string]*subprocess.Channel{}
	for _, name := range []string{"stdout", "stderr", "display", "reply"} {
		s.channels++
		channel, err := subprocess.NewChannel(filepath.Join(s.build, fmt.Sprint(name, s.channels)))
		if err != nil {
			return err
		}
		defer func() { _ = channel.Close() }() // All was read, and the folder is removed in the end.
		channels[name] = channel
	}
	cmd.Stdout = channels["stdout"].Writer
	cmd.Stderr = channels["stderr"].Writer
	if displays {
		cmd.Env = append(cmd.Env,
			"GONB_PIPE="+channels["display"].Writer.Name(), "GONB_PIPE_BACK="+channels["reply"].Writer.Name())
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var exit error
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		exit = s.family.Run(ctx, cmd)
	}()
	watcher := subprocess.Watcher{Main: channels["display"], Ended: ended, Taps: []subprocess.Tap{
		{Channel: channels["stdout"], To: s.outputs.stream("stdout")},
		{Channel: channels["stderr"], To: s.outputs.stream("stderr")},
	}}
	if err := s.receive(watcher, gob.NewEncoder(channels["reply"].Writer)); err != nil {
		stop()
		_, _ = io.Copy(io.Discard, watcher) // This waits for the program's end and cannot fail.
		return fmt.Errorf("the program sent a display that cannot be shown: %w", err)
	}
	if exit != nil {
		return fmt.Errorf("the program failed: %w", exit)
	}
	return nil
}

// receive records displays until the program ends.
func (s *session) receive(watcher subprocess.Watcher, replies *gob.Encoder) error {
	decoder := gob.NewDecoder(watcher)
	for {
		var m message
		// A sender may flush the pipe with a bare type definition, and then the stream ends unexpectedly.
		if err := decoder.Decode(&m); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		} else if err != nil {
			return err
		}
		watcher.Drain() // What was printed before the display belongs above it.
		if request, ok := m.Data["gonb/comm_value"].(commValue); ok && request.Address == "#gonbui/sync" {
			if err := replies.Encode(commValue{"#gonbui/sync_ack", request.Value}); err != nil {
				return err
			}
			continue
		}
		output, err := m.output()
		if err != nil {
			return err
		}
		s.outputs.display(m.DisplayID, output)
	}
}

// output checks that a notebook can hold the message.
func (m message) output() (ipynb.Output, error) {
	output := ipynb.Output{Type: ipynb.Display, Data: ipynb.Bundle{}, Metadata: m.Metadata}
	for mime, value := range m.Data {
		if content, ok := value.([]byte); ok {
			value = base64.StdEncoding.EncodeToString(content)
		}
		if strings.HasPrefix(mime, "gonb/") {
			return output, fmt.Errorf("%s is for widgets and input, which need Jupyter", mime)
		}
		if _, isText := value.(string); !isText && !ipynb.IsJSON(mime) {
			return output, fmt.Errorf("%s must be a string or bytes, not %T", mime, value)
		}
		output.Data[mime] = value
	}
	_, err := json.Marshal([]any{output.Data, output.Metadata})
	return output, err
}
