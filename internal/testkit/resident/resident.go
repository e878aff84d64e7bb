// Package resident measures the peak memory of a piece of work, as Linux counts it.
package resident

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"testing"
)

// Peak runs the work and returns the most bytes that the process held meanwhile.
// It skips the test on a system that cannot tell.
func Peak(t testing.TB, work func()) float64 {
	t.Helper()
	debug.FreeOSMemory()
	const resetPeak = "5"
	if err := os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0); err != nil {
		t.Skip("needs Linux to measure peak memory: ", err)
	}
	work()
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		t.Fatal(err)
	}
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	if _, err := fmt.Sscan(peak, &kilobytes); err != nil {
		t.Fatal("no peak memory in the status of the process: ", err)
	}
	return kilobytes * 1024
}
