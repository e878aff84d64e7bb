package csr

import (
	"slices"
	"strings"
)

// learnedWarning starts the warnings that belong to the probabilities and not to the arcs.
// They go when the graph gets other probabilities.
const learnedWarning = "the arcs' probabilities were learned with a warning: "

// IsLearnedWarning reports whether a warning of a graph's Info is about its learned probabilities.
func IsLearnedWarning(warning string) bool { return strings.HasPrefix(warning, learnedWarning) }

// WithLearnedWarnings returns the same graph with the warnings of the fit that gave it its probabilities.
func (g *Graph) WithLearnedWarnings(warnings []string) *Graph {
	warned := *g
	warned.info = g.Info()
	warned.info.Warnings = slices.DeleteFunc(warned.info.Warnings, IsLearnedWarning)
	for _, warning := range warnings {
		warned.info.Warnings = append(warned.info.Warnings, learnedWarning+warning)
	}
	return &warned
}

// LearnedWarnings returns what WithLearnedWarnings was given.
func (g *Graph) LearnedWarnings() (warnings []string) {
	for _, warning := range g.info.Warnings {
		if text, found := strings.CutPrefix(warning, learnedWarning); found {
			warnings = append(warnings, text)
		}
	}
	return warnings
}
