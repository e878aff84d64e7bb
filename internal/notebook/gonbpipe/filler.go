package gonbpipe

import (
	"bytes"
	"encoding/binary"
	"os"
	"slices"
)

// firstFillerType lies far above the type numbers that a gob encoder hands out.
const firstFillerType = 1 << 20

// filler returns a gob message that shows nothing: it defines an unused slice
// type with a very long name. The kernel does not drain the pipe when a program
// ends, but the filler is larger than the pipe and the kernel's buffer
// together, so writing it ends only after all before it was published. GoNB's
// own handshake would do the same, but cannot be used beside gonbui.
func filler(serial int) []byte {
	const pipePages, intType = 16, 2
	name := bytes.Repeat([]byte{'x'}, (pipePages+4)*os.Getpagesize())
	id := uint64(firstFillerType + serial)
	body := slices.Concat(
		gobUint(2*id-1),                  // A negative number announces a definition.
		[]byte{2, 1, 1},                  // wireType.SliceT, its CommonType, its Name
		gobUint(uint64(len(name))), name, //
		[]byte{1}, gobUint(2*id), []byte{0}, // CommonType.Id
		[]byte{1, 2 * intType, 0, 0}, // SliceT.Elem
	)
	return append(gobUint(uint64(len(body))), body...)
}

// gobUint encodes a number of at least 128: its negated length, then its bytes.
func gobUint(x uint64) []byte {
	digits := bytes.TrimLeft(binary.BigEndian.AppendUint64(nil, x), "\x00")
	return append([]byte{byte(-len(digits))}, digits...)
}
