package memory

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

func adviseHugePages(raw []byte) {
	_ = unix.Madvise(raw, unix.MADV_HUGEPAGE) // Only advice: without it things are slower, not wrong.
}

// mappedBytes returns how much of the resident memory is files: the program
// itself and cached graphs, which are read whole when they are mapped.
func mappedBytes() int64 {
	text, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0
	}
	var size, resident, filePages int64
	if _, err := fmt.Sscan(string(text), &size, &resident, &filePages); err != nil {
		return 0
	}
	return filePages * int64(os.Getpagesize())
}
