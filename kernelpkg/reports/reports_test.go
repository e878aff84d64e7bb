package reports

import (
	"os"
	"testing"

	"github.com/welmax/welmax/internal/base/appdirs"
)

// TestMain keeps the example out of the user's cache.
func TestMain(m *testing.M) {
	cache, err := os.MkdirTemp("", "welmax-test-")
	if err != nil || os.Setenv(appdirs.CacheVariable, cache) != nil {
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(cache) }()
	m.Run()
}
