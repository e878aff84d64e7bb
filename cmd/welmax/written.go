package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/escape"
)

// listWrittenFiles makes a command end by naming the files that it wrote, even if it fails.
func listWrittenFiles(cmd *cobra.Command) {
	work := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, arguments []string) error {
		var mutex sync.Mutex
		var paths []string
		stop := atomicfile.Observe(func(path string) {
			mutex.Lock()
			defer mutex.Unlock()
			if isOutput(path) {
				paths = append(paths, path)
			}
		})
		defer stop()
		err := work(cmd, arguments)
		printWritten(cmd.ErrOrStderr(), paths)
		return err
	}
}

// isOutput is false for the files of the cache, and for the trial writes of probeFile.
func isOutput(path string) bool {
	if strings.Contains(path, atomicfile.PartialSuffix+string(filepath.Separator)) {
		return false
	}
	cache, err := appdirs.Cache()
	if err != nil {
		return true
	}
	// Without a current folder these are empty, and the path counts as an output.
	cache, _ = filepath.Abs(cache)
	path, _ = filepath.Abs(path)
	return cache == "" || !strings.HasPrefix(path, cache+string(filepath.Separator))
}

func printWritten(stderr io.Writer, paths []string) {
	for _, path := range paths {
		fmt.Fprintln(stderr, "welmax: wrote", escape.OneLine(path))
	}
}
