//go:build linux

package scale

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

func TestTheMemoryLimitHoldsOrTheJobSaysWhyNot(t *testing.T) {
	const slack = 1.15
	t.Setenv("WELMAX_DATA", filepath.Dir(testenv.Data(t, "soc-Slashdot0902.txt.gz")))
	welmax := newCommand(t)
	const solve = "solve --graph slashdot --items c1 --budget 500 --simulations 100"
	for _, c := range []struct {
		arguments string
		megabytes float64
		mayStop   bool
	}{
		{solve, 200, false},
		{solve, 100, false},
		{solve + " --solver seqgrd-nm", 200, true},
		{solve + " --solver seqgrd-nm --probability 0.01", 100, false},
		{"solve --graph slashdot --probability 0.3 --items c1 --budget 5 --solver degree --simulations 64 --explain --workers 32", 120, false},
		{"solve --graph facebook --items c1 --budget 1500 --hops 1 --solver degree --explain --effort 300", 100, false},
		{"learn lastfm", 100, false},
	} {
		arguments := fmt.Sprintf("%s --memory %vMB", c.arguments, c.megabytes)
		got := welmax.run(arguments)
		if got.peakBytes > slack*1e6*c.megabytes {
			t.Errorf("%s peaks at %.0f MB", arguments, got.peakBytes/1e6)
		}
		if got.failed && (!c.mayStop || !strings.Contains(got.messages, "over the memory limit")) {
			t.Errorf("%s failed: %s", arguments, got.messages)
		}
	}
}
