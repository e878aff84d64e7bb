//go:build unix

package subprocess

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// largestPipe is the most that Linux lets a pipe hold by default.
const largestPipe = 1 << 20

// Channel is a named pipe between a program and this process.
type Channel struct {
	// Writer is a writing end. Being open, it keeps the pipe from ending
	// when a program closes its own.
	Writer *os.File
	reader int
	buffer []byte
}

// NewChannel creates a channel at path.
func NewChannel(path string) (*Channel, error) {
	if err := unix.Mkfifo(path, 0o600); err != nil {
		return nil, &os.PathError{Op: "mkfifo", Path: path, Err: err}
	}
	reader, err := unix.Open(path, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, &os.PathError{Op: "open", Path: path, Err: err}
	}
	// Opened by os, the descriptor would not block, which programs do not expect of their output.
	writer, err := unix.Open(path, unix.O_WRONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, errors.Join(&os.PathError{Op: "open", Path: path, Err: err}, unix.Close(reader))
	}
	return &Channel{Writer: os.NewFile(uintptr(writer), path), reader: reader}, nil
}

// Close removes the channel.
func (c *Channel) Close() error {
	return errors.Join(c.Writer.Close(), unix.Close(c.reader), os.Remove(c.Writer.Name()))
}

// available reads without waiting.
func (c *Channel) available(p []byte) int {
	n, _ := unix.Read(c.reader, p) // The only error is that nothing waits.
	return max(n, 0)
}

// waiting returns all that the channel holds, valid until the next call.
func (c *Channel) waiting() []byte {
	if c.buffer == nil {
		c.buffer = make([]byte, largestPipe)
	}
	return c.buffer[:c.available(c.buffer)]
}

// await returns when a channel has bytes, or after a short while.
func await(channels []*Channel) {
	polled := make([]unix.PollFd, len(channels))
	for i, c := range channels {
		polled[i] = unix.PollFd{Fd: int32(c.reader), Events: unix.POLLIN}
	}
	_, _ = unix.Poll(polled, int(patience.Milliseconds())) // An early return does no harm.
}
