package delimited

import (
	"fmt"
	"slices"
	"strings"
)

// All reports whether every element passes a test.
func All[T any](elements []T, test func(T) bool) bool {
	return !slices.ContainsFunc(elements, func(element T) bool { return !test(element) })
}

// Count returns the number of elements that pass a test.
func Count[T any](elements []T, test func(T) bool) (count int) {
	for _, element := range elements {
		if test(element) {
			count++
		}
	}
	return count
}

// Most reports whether more than half of the elements pass a test.
func Most[T any](elements []T, test func(T) bool) bool {
	return 2*Count(elements, test) > len(elements)
}

// Distinct returns the different values, in order.
func Distinct(values []string) []string { return slices.Compact(slices.Sorted(slices.Values(values))) }

// Quote lists the start of the first few values, for a message.
func Quote(values []string) string {
	const maxQuoted = 12
	var parts []string
	for _, value := range values[:min(len(values), maxQuoted)] {
		parts = append(parts, fmt.Sprintf("%.40q", value))
	}
	if len(values) > maxQuoted {
		parts = append(parts, "…")
	}
	return strings.Join(parts, ", ")
}
