// Package calibration tests how often the errors, intervals and confidence levels that
// welmax states are true. Each test repeats an estimate over many random seeds or logs
// with a known truth, and counts with a [Coverage] how often the interval holds it.
package calibration
