package memory

import (
	"math"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func adviseHugePages(raw []byte) {
	_ = unix.Madvise(raw, unix.MADV_HUGEPAGE) // Only advice: without it things are slower, not wrong.
}

// installed returns the memory of the machine, or of the container if less.
func installed() int64 {
	bytes := int64(math.MaxInt64)
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		bytes = int64(info.Totalram) * int64(info.Unit)
	}
	if text, err := os.ReadFile("/sys/fs/cgroup/memory.max"); err == nil {
		if allowed, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			bytes = min(bytes, allowed)
		}
	}
	return bytes
}
