// Package gonbpipe sends output to a notebook by GoNB's protocol: a gob stream
// on the pipe that $GONB_PIPE names.
package gonbpipe

import (
	"encoding/gob"
	"errors"
	"os"
	"sync"
	"time"
)

// patience bounds every wait on the kernel, which stops reading for good after
// a decoding error but keeps the pipe open.
const patience = 20 * time.Second

// Gob numbers types per process. These private ones let GoNB's own gonbui
// package share the pipe: it never defines any of them a second time.
type (
	bundle  map[string]any
	message struct {
		Data      bundle
		DisplayID string
	}
)

// The kernel reads one stream, once, so the pipe is opened once and never closed.
var kernel struct {
	sync.Mutex
	pipe    *os.File
	encoder *gob.Encoder
	fillers int
	err     error
}

// InNotebook reports whether this program is a notebook's cell.
func InNotebook() bool { return os.Getenv("GONB_PIPE") != "" }

// Show sends one output and returns once the kernel has published it, so the
// program may end at once. An output replaces any earlier one with its id,
// unless the id is empty.
func Show(id, html, text string) error { return send(id, html, text, true) }

// Update is Show without the wait, for output that a later Show replaces.
func Update(id, html, text string) error { return send(id, html, text, false) }

func send(id, html, text string, flush bool) error {
	kernel.Lock()
	defer kernel.Unlock()
	if kernel.pipe == nil && kernel.err == nil {
		kernel.pipe, kernel.err = open(os.Getenv("GONB_PIPE"))
		kernel.encoder = gob.NewEncoder(kernel.pipe)
	}
	if kernel.err != nil {
		return kernel.err
	}
	_ = kernel.pipe.SetWriteDeadline(time.Now().Add(patience)) // A plain file has no deadline and needs none.
	kernel.err = kernel.encoder.Encode(message{bundle{"text/html": html, "text/plain": text}, id})
	if flush && kernel.err == nil && isPipe(kernel.pipe) {
		kernel.fillers++
		_, kernel.err = kernel.pipe.Write(filler(kernel.fillers))
	}
	return kernel.err
}

func isPipe(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && !info.Mode().IsRegular()
}

// open gives up on a pipe that nobody reads, where opening would block for ever.
func open(path string) (*os.File, error) {
	type opened struct {
		file *os.File
		err  error
	}
	done := make(chan opened, 1)
	go func() {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		done <- opened{file, err}
	}()
	select {
	case result := <-done:
		return result.file, result.err
	case <-time.After(patience):
		return nil, errors.New("the notebook's kernel is not reading " + path)
	}
}
