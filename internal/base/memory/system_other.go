//go:build !linux

package memory

import "math"

func adviseHugePages([]byte) {}

func installed() int64 { return math.MaxInt64 }
