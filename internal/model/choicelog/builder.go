package choicelog

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
)

// Builder collects choices. Its zero value is ready for use.
type Builder struct {
	log     Log
	numbers map[string]int32
	// positions finds a distinct choice of several items, and alone one of a
	// single item. Both count from 1.
	positions map[string]int
	alone     []int
	key       []byte
	nameBytes int64
	users     userRecords
}

// Item returns the provisional number of the named item.
func (b *Builder) Item(name string) int32 {
	number, known := b.numbers[name]
	if !known {
		if b.numbers == nil {
			b.numbers = map[string]int32{}
			b.positions = map[string]int{}
		}
		name = strings.Clone(name) // It may be a small part of a large buffer.
		number = int32(len(b.log.Names))
		b.numbers[name] = number
		b.log.Names = append(b.log.Names, name)
		b.alone = append(b.alone, 0)
		b.nameBytes += int64(len(name))
	}
	return number
}

// Add records one choice of at least one item. It reorders members.
func (b *Builder) Add(members []int32) { b.add(members) }

// add returns the number of the distinct choice.
func (b *Builder) add(members []int32) int {
	if len(members) == 1 {
		position := &b.alone[members[0]]
		if *position == 0 {
			b.log.append(members, 0)
			*position = len(b.log.Counts)
		}
		b.log.Counts[*position-1]++
		return *position - 1
	}
	slices.Sort(members)
	b.key = b.key[:0]
	for _, item := range members {
		b.key = binary.AppendUvarint(b.key, uint64(item))
	}
	position := b.positions[string(b.key)]
	if position == 0 {
		b.log.append(members, 0)
		position = len(b.log.Counts)
		b.positions[string(b.key)] = position
	}
	b.log.Counts[position-1]++
	return position - 1
}

// PeakBytes estimates the most memory that the choices so far take, while they
// are gathered, filtered and fitted.
func (b *Builder) PeakBytes() int64 {
	// These are measured. They cover a slice or a map while it grows, the copy
	// that a filter makes, and a model's tables.
	const perItem, perChoice, perMember = 220, 110, 14
	log := &b.log
	return b.nameBytes + perItem*int64(len(log.Names)) + perChoice*int64(len(log.Counts)) +
		perMember*int64(len(log.members)) + b.users.peakBytes()
}

// Build ends the builder's use. It numbers the items in the order of their
// names, so that a fit does not depend on the order of the choices.
func (b *Builder) Build() *Log {
	log := b.log
	slices.SortFunc(log.Names, compareNames)
	numbers := make([]int32, len(log.Names))
	for item, name := range log.Names {
		numbers[b.numbers[name]] = int32(item)
	}
	log.renumber(numbers)
	b.users.finish(&log)
	return &log
}

// compareNames puts whole numbers first, by value, and other names after them.
func compareNames(a, b string) int {
	switch numberA, numberB := isNumber(a), isNumber(b); {
	case numberA && numberB:
		x, y := strings.TrimLeft(a, "0"), strings.TrimLeft(b, "0")
		return cmp.Or(len(x)-len(y), strings.Compare(x, y), strings.Compare(a, b))
	case numberA:
		return -1
	case numberB:
		return 1
	}
	return strings.Compare(a, b)
}

func isNumber(name string) bool { return strings.Trim(name, "0123456789") == "" }
