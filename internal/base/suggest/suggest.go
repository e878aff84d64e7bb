// Package suggest finds the name that a user probably meant.
package suggest

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// maxCompared keeps the quadratic edit distance away from runaway input.
const maxCompared = 256

// Hint returns `; did you mean "x"?` for the known name nearest to name, or ""
// when none is near. It is meant to end an error message.
func Hint(name string, known iter.Seq[string]) string {
	if len(name) > maxCompared {
		return ""
	}
	typed := strings.ToLower(strings.TrimSpace(name))
	length := utf8.RuneCountInString(typed)
	// A near name is within two edits, or within half the length of a longer one.
	nearest := ""
	minDistance := max(2, length/2) + 1
	for candidate := range known {
		if gap := utf8.RuneCountInString(candidate) - length; gap >= minDistance || -gap >= minDistance {
			continue
		}
		if d := levenshtein.ComputeDistance(typed, strings.ToLower(candidate)); d < minDistance {
			nearest = candidate
			minDistance = d
		}
	}
	if nearest == "" {
		return ""
	}
	if nearest != name && norm.NFC.String(nearest) == norm.NFC.String(name) {
		return fmt.Sprintf("; its accents are encoded as %+q, so retype it as %+q", name, nearest)
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}
