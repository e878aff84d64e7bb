package provenance

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// ConfineVariable is the environment variable that names the folder of a rerun.
// While it is set, nothing outside that folder is read or written. The rerun
// makes the folder itself, so it holds no links.
const ConfineVariable = "WELMAX_RERUN"

// WorkFolder is the part of a rerun's folder that holds copies of the inputs. The work starts there.
const WorkFolder = "work"

var errOutside = errors.New("a rerun uses no file outside its own folder")

// Confined reports whether this process repeats somebody else's work. It must then start no program that they name.
func Confined() bool { return os.Getenv(ConfineVariable) != "" }

func permitted(path string) bool {
	root := os.Getenv(ConfineVariable)
	return root == "" || filepath.IsLocal(path) || filepath.IsAbs(path) && isWithin(root, path)
}

// locate returns where to read a path. During a rerun, a path of the author's
// machine, such as one inside a sweep's spec, leads to the copy of that input.
func locate(path string) (string, error) {
	if !Confined() {
		return path, nil
	}
	if permitted(path) {
		if _, err := os.Lstat(path); err == nil || filepath.IsAbs(path) {
			return path, nil
		}
	}
	if found := copyOf(path); found != "" {
		return found, nil
	}
	if permitted(path) {
		return path, nil
	}
	return "", fmt.Errorf("%s is not among the report's inputs, and %w", path, errOutside)
}

// matches remembers which copy each path was given, by the rerun's folder and the path.
var matches struct {
	sync.Mutex
	copies map[[2]string]string
}

// copyOf returns the input whose name ends most like path, or "". Inputs of one
// base name are NAME, 2/NAME and so on in order of first use, and are matched in that order.
func copyOf(path string) string {
	work := filepath.Join(os.Getenv(ConfineVariable), WorkFolder)
	key := [2]string{work, filepath.Clean(path)}
	matches.Lock()
	defer matches.Unlock()
	if found, known := matches.copies[key]; known {
		return found
	}
	var candidates []string
	// What cannot be listed cannot be matched.
	_ = filepath.WalkDir(work, func(candidate string, _ fs.DirEntry, _ error) error {
		if candidate != work && filepath.Base(candidate) == filepath.Base(path) {
			candidates = append(candidates, candidate)
		}
		return nil
	})
	if len(candidates) == 0 {
		return ""
	}
	uses := map[string]int{}
	for _, taken := range matches.copies {
		uses[taken]++
	}
	best := slices.MinFunc(candidates, func(a, b string) int {
		return cmp.Or(sharedEnd(b, key[1])-sharedEnd(a, key[1]), uses[a]-uses[b], len(a)-len(b), strings.Compare(a, b))
	})
	if matches.copies == nil {
		matches.copies = map[[2]string]string{}
	}
	matches.copies[key] = best
	return best
}

// sharedEnd counts the elements with which two paths end alike.
func sharedEnd(a, b string) (count int) {
	for filepath.Base(a) == filepath.Base(b) && a != filepath.Dir(a) && b != filepath.Dir(b) {
		count++
		a = filepath.Dir(a)
		b = filepath.Dir(b)
	}
	return count
}
