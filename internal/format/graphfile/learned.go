package graphfile

import (
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

// warningMark starts a comment that holds one warning about learned probabilities, as a
// quoted string. Such comments come right after ownMark. A reader may ignore them.
const warningMark = "# Warning: "

// warningLines returns the comments that carry the warnings.
func warningLines(warnings []string) string {
	var lines strings.Builder
	for _, warning := range warnings {
		lines.WriteString(warningMark + strconv.Quote(warning) + "\n")
	}
	return lines.String()
}

// peekWarnings returns the warnings at the start of a file that Write made.
func peekWarnings(file *textfile.File) (warnings []string) {
	const maxBytes = 64 << 10
	if head, _, _ := file.Peek(1); !strings.HasPrefix(head, ownMark+"\n") {
		return nil
	}
	head, _, _ := file.Peek(maxBytes)
	for line := range strings.Lines(head[len(ownMark)+1 : min(len(head), maxBytes)]) {
		warning, found := strings.CutPrefix(strings.TrimSpace(line), warningMark)
		if !found {
			break
		}
		if unquoted, err := strconv.Unquote(warning); err == nil {
			warning = unquoted
		}
		warnings = append(warnings, warning)
	}
	return warnings
}
