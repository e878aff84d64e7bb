package nbexec

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// scrubber replaces the folders that a run brings with it by names, so that
// outputs say nothing of the machine and stay the same from run to run.
type scrubber []hidden

type hidden struct {
	folder, name string
	// pattern matches the folder unless it is part of a longer name.
	pattern *regexp.Regexp
}

func (s *scrubber) hide(folder, name string) {
	if filepath.Dir(folder) == folder || !filepath.IsAbs(folder) {
		return
	}
	// Stack traces have forward slashes on every system.
	for _, form := range slices.Compact([]string{folder, filepath.ToSlash(folder)}) {
		pattern := regexp.MustCompile(`(^|[^\w./+-])` + regexp.QuoteMeta(form) + `($|[^\w+-])`)
		*s = append(*s, hidden{form, name, pattern})
	}
	// One folder may lie within another.
	slices.SortStableFunc(*s, func(a, b hidden) int { return len(b.folder) - len(a.folder) })
}

func (s *scrubber) scrub(text string) string {
	for _, h := range *s {
		// Two mentions may share the character between them, and then take two passes.
		for pass := 0; pass < 2 && strings.Contains(text, h.folder); pass++ {
			text = h.pattern.ReplaceAllString(text, "${1}"+strings.ReplaceAll(h.name, "$", "$$")+"${2}")
		}
	}
	return text
}
