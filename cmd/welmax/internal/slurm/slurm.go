// Package slurm submits this program as a Slurm job array.
package slurm

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
)

// Folder is where, in the cache, the jobs' program and logs lie.
const Folder = "slurm"

// Names matches the file names of those programs and logs.
var Names = regexp.MustCompile(`^welmax-([0-9a-f]{32}|\d+_\d+\.log)$`)

// Array is one command line that is run once for each of its shards.
type Array struct {
	// Args follow the program's name, and are followed by --shard I/N.
	Args   []string
	Shards int
	// Options go to sbatch as they are.
	Options []string
	// Wait makes Submit return only when all jobs have ended.
	Wait bool
}

// Submit hands the array to sbatch, whose messages go to out, and returns the
// folder of the logs. With Wait, a *JobsError means that jobs ran and some failed.
func (a Array) Submit(ctx context.Context, out io.Writer) (logs string, err error) {
	if provenance.Confined() {
		return "", errors.New("a rerun submits no jobs")
	}
	sbatch, err := exec.LookPath("sbatch")
	if err != nil {
		return "", errors.New("sbatch is not on PATH; run this on a cluster's login node, " +
			"or use --shard with another scheduler")
	}
	cache, cacheErr := absolute(appdirs.Cache())
	data, dataErr := absolute(appdirs.Data())
	if err := errors.Join(cacheErr, dataErr); err != nil {
		return "", err
	}
	logs = filepath.Join(cache, Folder)
	program, err := copyProgram(logs)
	if err != nil {
		return "", fmt.Errorf("%w; set %s to a folder that you can write and that the cluster's nodes share",
			err, appdirs.CacheVariable)
	}
	args := []string{
		"--job-name=welmax", fmt.Sprintf("--array=1-%d", a.Shards),
		"--output=" + filepath.Join(strings.ReplaceAll(logs, "%", "%%"), "welmax-%A_%a.log"),
	}
	command := fmt.Sprintf(`%s %s --shard "$SLURM_ARRAY_TASK_ID/%d"`, Quoted(program), Quoted(a.Args...), a.Shards)
	var ends marks
	if a.Wait {
		if ends, err = newMarks(logs); err != nil {
			return logs, err
		}
		defer func() { _ = os.RemoveAll(string(ends)) }() // `welmax cache clear` takes what is left.
		defer progress.Start(ctx, fmt.Sprintf("waiting for %d jobs", a.Shards), 0).Finish()
		args = append(args, "--wait")
		command = ends.around(command)
	} else {
		command = "exec " + command
	}
	variables := Quoted(appdirs.CacheVariable+"="+cache, appdirs.DataVariable+"="+data)
	cmd := exec.CommandContext(ctx, sbatch, append(args, a.Options...)...)
	cmd.Stdin = strings.NewReader(fmt.Sprintf("#!/bin/sh\nexport %s\n%s\n", variables, command))
	cmd.Stdout = out
	cmd.Stderr = out
	err = cmd.Run()
	if err == nil || ctx.Err() != nil {
		return logs, ctx.Err()
	}
	if outcome := ends.read(a.Shards); outcome != nil {
		return logs, outcome
	}
	return logs, fmt.Errorf("sbatch failed (%w), and no job has started on the cache %s; "+
		"see its message above, and check that the cluster's nodes share that folder", err, cache)
}

func absolute(path string, err error) (string, error) {
	if err != nil {
		return "", err
	}
	return filepath.Abs(path)
}

// copyProgram puts the executable where the nodes can see it, and where neither
// an upgrade nor the end of `go run` takes it from jobs that are still queued.
func copyProgram(folder string) (string, error) {
	source, err := os.Executable()
	if err != nil {
		return "", err
	}
	content, err := os.ReadFile(source)
	if err != nil {
		return "", err
	}
	target := filepath.Join(folder, fmt.Sprintf("welmax-%.16x", sha256.Sum256(content)))
	if _, err := os.Stat(target); err != nil { // Running jobs may be using a copy that exists.
		if err := atomicfile.WriteBytes(target, content); err != nil {
			return "", err
		}
	}
	return target, os.Chmod(target, 0o755)
}

var plainWord = regexp.MustCompile(`^[\w./=:,+-]+$`)

// Quoted returns words as a shell reads them back.
func Quoted(words ...string) string {
	parts := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			parts[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(parts, " ")
}
