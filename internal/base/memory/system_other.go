//go:build !linux

package memory

func adviseHugePages([]byte) {}

func mappedBytes() int64 { return 0 }
