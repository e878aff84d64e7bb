package slurm

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// JobsError says which jobs of an array did not reach their end, whether they
// failed, were killed or never started.
type JobsError struct {
	// Failed are numbered from 1 to Total.
	Failed []int
	Total  int
	// Logs is the pattern of the paths of the jobs' logs.
	Logs string
}

func (e *JobsError) Error() string {
	if len(e.Failed) == 0 {
		return "sbatch reported a failure after all jobs had finished; their logs are " + e.Logs
	}
	return fmt.Sprintf("%d of %d jobs failed (array tasks %s); their logs are %s",
		len(e.Failed), e.Total, ranges(e.Failed), e.Logs)
}

// ranges writes rising numbers as Slurm does: 1-3,7.
func ranges(numbers []int) string {
	var parts []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := strconv.Itoa(numbers[first])
		if last > first {
			part += "-" + strconv.Itoa(numbers[last])
		}
		parts = append(parts, part)
		first = last + 1
	}
	return strings.Join(parts, ",")
}

// marks is a folder in which each job notes its start and its success. Asking
// Slurm instead would need its accounting, which not every cluster keeps.
type marks string

const startedMark = "started-"

func newMarks(logs string) (marks, error) {
	var name [6]byte
	_, _ = rand.Read(name[:]) // It never fails.
	folder := filepath.Join(logs, fmt.Sprintf("%x", name))
	return marks(folder), os.Mkdir(folder, 0o777)
}

// around returns shell lines that run command between its marks. A job that
// outlives the wait finds no folder, and must not fail for that.
func (m marks) around(command string) string {
	return fmt.Sprintf("mark() { touch %s/\"$1\" 2>/dev/null || true; }\n"+
		"mark \"%s$SLURM_ARRAY_JOB_ID\"\n%s && mark \"$SLURM_ARRAY_TASK_ID\"", Quoted(string(m)), startedMark, command)
}

// read returns nil if no job started.
func (m marks) read(total int) *JobsError {
	entries, _ := os.ReadDir(string(m)) // What cannot be read has no marks.
	if len(entries) == 0 {
		return nil
	}
	present := map[string]bool{}
	arrayID := "*"
	for _, entry := range entries {
		present[entry.Name()] = true
		if id, _ := strings.CutPrefix(entry.Name(), startedMark); id != entry.Name() && id != "" {
			arrayID = id
		}
	}
	outcome := &JobsError{Total: total, Logs: filepath.Join(filepath.Dir(string(m)), "welmax-"+arrayID+"_*.log")}
	for task := 1; task <= total; task++ {
		if !present[strconv.Itoa(task)] {
			outcome.Failed = append(outcome.Failed, task)
		}
	}
	return outcome
}
