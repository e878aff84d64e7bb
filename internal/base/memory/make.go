package memory

import (
	"sync"
	"unsafe"
)

const hugePage = 2 << 20

// Cached is about the size of an array that stays in a core's own cache.
const Cached = 1 << 20

// Make is make([]T, n) for arrays that may be large, of a T without pointers. It
// asks for huge pages, which make both the first touch and random access several
// times cheaper.
func Make[T any](n int) []T {
	const worthSharing = 64 << 10
	var one T
	bytes := n * int(unsafe.Sizeof(one))
	if worthSharing <= bytes && bytes < hugePage {
		return View[T](shared.take(bytes))
	}
	values := make([]T, n)
	if bytes >= hugePage {
		adviseHugePages(Bytes(values))
	}
	return values
}

// shared serves arrays that are too small for a huge page of their own. A block
// is collected once none of its arrays is in use.
var shared block

type block struct {
	mutex sync.Mutex
	rest  []byte
}

func (b *block) take(bytes int) []byte {
	const pages, cacheLine = 3, 64
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if bytes > len(b.rest) {
		raw := make([]byte, (pages+1)*hugePage)
		b.rest = raw[-uintptr(unsafe.Pointer(&raw[0]))%hugePage:][:pages*hugePage]
		adviseHugePages(b.rest)
	}
	taken := b.rest[:bytes]
	b.rest = b.rest[(bytes+cacheLine-1)&-cacheLine:]
	return taken
}

// Bytes views the memory of values.
func Bytes[T any](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// View is the inverse of Bytes. The bytes must be aligned for T.
func View[T any](raw []byte) []T {
	if len(raw) == 0 {
		return nil
	}
	var one T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(raw))), len(raw)/int(unsafe.Sizeof(one)))
}

// Extend returns values with a length of at least n, keeping the content. Hot
// loops reserve room with it once and then write by index.
func Extend[T any](values []T, n int) []T {
	if n <= len(values) {
		return values
	}
	longer := make([]T, max(n, 2*len(values)))
	copy(longer, values)
	return longer
}
