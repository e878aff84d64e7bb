package textfile

import (
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"

	"github.com/welmax/welmax/internal/base/provenance"
)

// Replay reads a stream, and keeps what has passed in a temporary file, so that
// the stream can be read again from its start at no cost in memory.
type Replay struct {
	*record
	offset int64
}

// record is what the readings of one stream share. An abandoned reading may still be waiting for the stream.
type record struct {
	stream io.Reader
	file   *os.File
	// lost is the reason why the file does not hold all that has passed.
	lost  atomic.Pointer[error]
	mutex sync.Mutex
	size  int64
}

// Record returns a Replay of standard input or of a pipe, and nil for any other path, which can be opened again.
// As Options.Stdin, it is read in place of the path. Its first reading works even if no copy can be kept.
func Record(path string, stdin io.Reader) (replay *Replay, release func(), err error) {
	replay = &Replay{record: &record{stream: stdin}}
	release = replay.Forget
	if path != Stdin {
		if stat, err := provenance.Stat(path); err != nil || stat.Mode()&fs.ModeNamedPipe == 0 {
			return nil, func() {}, nil
		}
		pipe, err := provenance.Open(path)
		if err != nil {
			return nil, nil, err
		}
		replay.stream = pipe
		release = func() {
			replay.Forget()
			_ = pipe.Close() // It was only read.
		}
	}
	if file, err := os.CreateTemp("", "welmax-input"); err != nil {
		replay.lost.Store(&err)
	} else {
		replay.file = file
		_ = os.Remove(file.Name()) // Where an open file can be removed, not even a kill leaves it behind.
	}
	return replay, release, nil
}

func (r *Replay) Read(buffer []byte) (n int, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.offset < r.size {
		n, err = r.file.ReadAt(buffer[:min(int64(len(buffer)), r.size-r.offset)], r.offset)
	} else {
		n, err = r.stream.Read(buffer)
		r.size += int64(n)
		if _, failure := r.file.Write(buffer[:n]); failure != nil {
			r.lost.CompareAndSwap(nil, &failure)
		}
	}
	r.offset += int64(n)
	return n, err
}

// Again starts another reading, or says why the copy is lost.
func (r *Replay) Again() (io.Reader, error) {
	if lost := r.lost.Load(); lost != nil {
		return nil, *lost
	}
	return &Replay{record: r.record}, nil
}

// Forget drops the copy. A reading that is ahead of all others goes on.
func (r *Replay) Forget() {
	if r.file.Close() == nil {
		r.lost.CompareAndSwap(nil, &fs.ErrClosed)
		_ = os.Remove(r.file.Name()) // It may be gone already.
	}
}
