package subprocess

import (
	"errors"
	"io"
	"os"
	"time"
)

// Channel is a file that a program writes and this process follows, since
// Windows has no named pipes in its file system.
type Channel struct {
	// Writer is a writing end.
	Writer *os.File
	reader *os.File
}

// NewChannel creates a channel at path.
func NewChannel(path string) (*Channel, error) {
	writer, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	reader, err := os.Open(path)
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	return &Channel{Writer: writer, reader: reader}, nil
}

// Close removes the channel.
func (c *Channel) Close() error {
	return errors.Join(c.Writer.Close(), c.reader.Close(), os.Remove(c.Writer.Name()))
}

// available reads without waiting.
func (c *Channel) available(p []byte) int {
	n, _ := c.reader.Read(p) // The only error is that nothing waits.
	return n
}

// waiting returns all that the channel holds.
func (c *Channel) waiting() []byte {
	content, _ := io.ReadAll(c.reader)
	return content
}

func await([]*Channel) { time.Sleep(patience) }
