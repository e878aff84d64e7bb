package graphfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"
	"strings"
	"sync"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

const (
	// maxFastWorkers is about as many as one reader of the file can feed.
	maxFastWorkers = 8
	// slabPairs is how many arcs share an allocation, which is large enough for huge pages.
	slabPairs = 1 << 21
)

// plainRows describes rows that start with two plain numbers and need nothing else.
type plainRows struct {
	separator byte
	// width is the number of fields.
	width int
	// comments says that "# " starts a comment.
	comments bool
	// nonzero says that a row whose third field is zero is not plain.
	nonzero bool
}

// mayBePlain reports whether a row's first two fields are all that matters of it.
func (e *edgeList) mayBePlain() bool {
	valued := e.usesValues() && e.value != delimited.Absent
	special := e.direction != delimited.Absent || e.bipartite || e.events != nil || e.targets.Active() ||
		e.table.Options.Where != nil
	// A number such as -1 or 0 may have been named as the sign of a missing node.
	missingNumbers := strings.ContainsAny(e.table.Options.Missing, "0123456789")
	narrowHeader := e.Header != nil && len(e.Header) < e.width
	return e.source == 0 && e.target == 1 && e.width >= 2 && !valued && !special && !missingNumbers && !narrowHeader
}

// readPlainRows reads chunks of plain rows on every core, until a chunk holds
// anything else. That one goes back to the general reader, with all after it.
func (e *edgeList) readPlainRows() error {
	if !e.mayBePlain() {
		return nil
	}
	shape := plainRows{e.table.Separator(), e.width, e.table.Options.Comments == "", e.dropsZeros}
	var (
		turn    sync.Mutex
		stopped bool
	)
	workers := min(parallel.Workers(e.options.Workers), maxFastWorkers)
	return parallel.For(e.ctx, workers, workers, func(_, _ int) error {
		var chunk textfile.Chunk
		var slab []csr.Pair
		turn.Lock()
		defer turn.Unlock()
		for !stopped {
			var more bool
			chunk, more = e.file.Chunk(chunk.Text)
			if !more {
				return e.file.Err()
			}
			size := max(chunk.Lines, int(min(e.rows, slabPairs)))
			turn.Unlock()
			if len(slab) < chunk.Lines {
				slab = memory.Make[csr.Pair](size)
			}
			found, plain := shape.parse(chunk.Text, slab)
			turn.Lock()
			if !plain {
				stopped = true
				e.file.Unread(chunk)
				break
			}
			e.blocks = append(e.blocks, slab[:found.rows:found.rows])
			slab = slab[found.rows:]
			e.firstLine = cmp.Or(e.firstLine, chunk.Line)
			e.rows += int64(found.rows)
			e.largest = max(e.largest, found.largest)
			e.table.CountPassed(found.rows, found.comments)
			if err := e.checkMemory(); err != nil {
				stopped = true
				return err
			}
		}
		return nil
	})
}

type parsed struct {
	rows, comments int
	largest        uint32
}

// parse takes text that ends in a line feed, and room for a pair on each line.
func (p plainRows) parse(text []byte, pairs []csr.Pair) (found parsed, plain bool) {
	for at := 0; at < len(text); at++ {
		if text[at]-'0' > 9 {
			at = p.skipBlanks(text, at)
			if text[at] == '\n' {
				continue
			} else if p.comments && text[at] == '#' && text[at+1] == ' ' {
				found.comments++
				at += bytes.IndexByte(text[at:], '\n')
				continue
			}
		}
		from, end := leadingNumber(text, at)
		at = end + 1
		if text[end] != p.separator || text[at]-'0' > 9 {
			at = p.skipSeparator(text, end)
			if at == end {
				return found, false
			}
		}
		var to uint32
		to, at = leadingNumber(text, at)
		if text[at] != '\n' || p.width != 2 {
			at, plain = p.skipRest(text, at)
			if !plain {
				return found, false
			}
		}
		if from|to >= firstNamed {
			return found, false
		}
		pairs[found.rows] = csr.Pair{From: from, To: to}
		found.rows++
		found.largest = max(found.largest, from, to)
	}
	return found, true
}

func (p plainRows) skipBlanks(text []byte, at int) int {
	for text[at] == ' ' || text[at] == '\t' && p.separator != '\t' {
		at++
	}
	return at
}

// skipSeparator stays where it is if no separator is there.
func (p plainRows) skipSeparator(text []byte, at int) int {
	switch end := p.skipBlanks(text, at); {
	case p.separator == delimited.Blanks:
		return end
	case text[end] == p.separator:
		return p.skipBlanks(text, end+1)
	}
	return at
}

// skipRest passes the fields after the first two, which must be the right count of
// numbers or times, up to the line's end.
func (p plainRows) skipRest(text []byte, at int) (end int, plain bool) {
	for range p.width - 2 {
		start := p.skipSeparator(text, at)
		if start == at {
			return at, false
		}
		for at = start; text[at] != p.separator && (text[at]-'-' <= ':'-'-' || text[at] == 'e'); {
			at++
		}
		if at == start || p.nonzero && isZero(text[start:at]) {
			return at, false
		}
	}
	at = p.skipBlanks(text, at)
	return at, text[at] == '\n'
}

// isZero reports whether a number has only zeros before any exponent.
func isZero(number []byte) bool {
	for _, c := range number {
		if c == 'e' {
			break
		} else if c > '0' && c <= '9' {
			return false
		}
	}
	return true
}

// leadingNumber reads the digits at a place, eight bytes at a time. It returns
// firstNamed for anything that is not a plain number.
func leadingNumber(text []byte, at int) (number uint32, end int) {
	if at+8 <= len(text) {
		digits := binary.LittleEndian.Uint64(text[at:]) ^ 0x3030303030303030
		length := bits.TrailingZeros64((digits+0x7676767676767676|digits)&0x8080808080808080) / 8
		if length > 0 && length < 8 && byte(digits) != 0 {
			digits <<= (64 - 8*length) & 63
			digits = digits * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
			digits = digits * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
			return uint32(digits * (10000<<32 + 1) >> 32), at + length
		}
	}
	for end = at; text[end]-'0' <= 9; {
		end++
	}
	if number, plain := plainNumber(text[at:end]); plain {
		return number, end
	}
	return firstNamed, end
}
