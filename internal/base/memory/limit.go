// Package memory allocates large arrays cheaply and enforces the memory limit.
package memory

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
)

// Limit is a number of bytes that a job may not pass.
type Limit int64

// CeilingVariable is the environment variable with a number of bytes that no limit may
// pass. A rerun sets it, so that a report cannot lift its reader's limit.
const CeilingVariable = "WELMAX_MEMORY_CEILING"

// Resolve turns a setting into a Limit. Zero means $WELMAX_MEMORY, or else the
// memory of the machine, the container or the Slurm job, whichever is least.
func Resolve(setting int64) (Limit, error) {
	limit, err := requested(setting)
	if ceiling, err := strconv.ParseInt(os.Getenv(CeilingVariable), 10, 64); err == nil && ceiling > 0 {
		limit = min(limit, Limit(ceiling))
	}
	return limit, err
}

func requested(setting int64) (Limit, error) {
	switch text := os.Getenv("WELMAX_MEMORY"); {
	case setting < 0:
		return 0, fmt.Errorf("the memory limit is %d; give a number of bytes, or 0 for the machine's memory", setting)
	case setting > 0:
		return Limit(setting), nil
	case text != "":
		bytes, err := Parse(text)
		if err != nil {
			return 0, fmt.Errorf("WELMAX_MEMORY: %w", err)
		}
		return Limit(bytes), nil
	}
	return Limit(available()), nil
}

// Check returns an error, ending in cure, if a job needs more than the limit.
func (l Limit) Check(job string, bytes float64, cure string) error {
	if bytes <= float64(l) {
		return nil
	}
	return fmt.Errorf("%s would need about %s, over the memory limit of %s; %s, "+
		"or raise the limit (--memory or WELMAX_MEMORY)",
		job, Format(bytes), Format(float64(l)), cure)
}

// Overhead returns what a job must leave for the program's code, the runtime and
// garbage. It is not measured, so that the same limit always gives the same result.
func (l Limit) Overhead() float64 {
	const usual, largestShare = 40e6, 0.4
	return min(usual, largestShare*float64(l))
}

const prefixes = "KMGT"

// Parse reads a size such as 512MB, 8G or 1.5GiB. KB is 1000 bytes and KiB 1024.
func Parse(text string) (int64, error) {
	number := strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text)), "B")
	base := 1000.0
	scale := 1.0
	if trimmed, binary := strings.CutSuffix(number, "I"); binary {
		number = trimmed
		base = 1024
	}
	if last := len(number) - 1; last > 0 {
		if power := strings.IndexByte(prefixes, number[last]); power >= 0 {
			number = number[:last]
			scale = math.Pow(base, float64(power+1))
		}
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if bytes := value * scale; err == nil && bytes >= 1 && bytes < 1<<62 {
		return int64(bytes), nil
	}
	return 0, fmt.Errorf("%q is not a size; write one such as 512MB or 8GB", text)
}

// Format writes a number of bytes for people.
func Format(bytes float64) string {
	unit := "bytes"
	for _, prefix := range prefixes {
		if bytes < 999.5 {
			break
		}
		bytes /= 1000
		unit = string(prefix) + "B"
	}
	return fmt.Sprintf("%.3g %s", bytes, unit)
}
