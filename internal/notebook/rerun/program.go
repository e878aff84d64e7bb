package rerun

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// Answer is what `welmax rerun --json` prints. It has an error, and no differences, if nothing could be compared.
type Answer struct {
	Format int `json:"format"`
	Verdict
	Error string `json:"error,omitempty"`
}

// ThroughProgram leaves a command's report to `welmax rerun`, since only that program knows the flags.
func ThroughProgram(ctx context.Context, path string, o Options) (*Verdict, error) {
	cmd := exec.CommandContext(ctx, "welmax", "rerun", "--json", "--data="+o.Data, "--out="+o.Out, "--", path)
	cmd.Cancel = func() error { // An interrupt lets it clear its folder.
		if cmd.Process.Signal(os.Interrupt) != nil {
			return cmd.Process.Kill()
		}
		return nil
	}
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	printed, err := cmd.Output()
	var answer Answer
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case json.Unmarshal(printed, &answer) != nil:
		return nil, fmt.Errorf("%s was made by a command, so its rerun needs an up-to-date welmax on PATH; "+
			"run `go install ./cmd/welmax` in the clone (%s)", path, strings.TrimSpace(fmt.Sprint(err, " ", &complaint)))
	case answer.Error != "":
		return nil, errors.New(answer.Error)
	}
	return &answer.Verdict, nil
}
