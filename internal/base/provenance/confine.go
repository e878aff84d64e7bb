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

// MovedVariable is the environment variable that lists, a line each, the inputs
// that a rerun will ask for by a path of the author's machine, in order of first use.
const MovedVariable = "WELMAX_RERUN_MOVED"

// locate returns where to read a path. During a rerun, a path of the author's
// machine, such as one inside a sweep's spec, leads to the copy of that input.
// A caller that goes on to read the copy takes it, so that the next path of that name gets the next copy.
func locate(path string, take bool) (string, error) {
	if !Confined() {
		return path, nil
	}
	if permitted(path) {
		if _, err := os.Lstat(path); err == nil || filepath.IsAbs(path) {
			return path, nil
		}
	}
	if found := copyOf(filepath.Clean(path), take); found != "" {
		return found, nil
	}
	if permitted(path) {
		return path, nil
	}
	return "", fmt.Errorf("%s is not among the report's inputs, and %w", path, errOutside)
}

// taken holds the copy that each path was given, in the rerun whose work folder is named.
var taken struct {
	sync.Mutex
	work   string
	copies map[string]string
}

// copyOf returns the input that a path most likely means, or "".
func copyOf(path string, take bool) string {
	taken.Lock()
	defer taken.Unlock()
	if work := filepath.Join(os.Getenv(ConfineVariable), WorkFolder); work != taken.work {
		taken.work = work
		taken.copies = map[string]string{}
	}
	uses := map[string]int{}
	for given, found := range taken.copies {
		if rest, err := filepath.Rel(given, path); err == nil && filepath.IsLocal(rest) {
			return filepath.Join(found, rest)
		}
		uses[found]++
	}
	candidates := sameNamed(path)
	if len(candidates) == 0 {
		return ""
	}
	best := slices.MinFunc(candidates, func(a, b string) int {
		return cmp.Or(sharedEnd(b, path)-sharedEnd(a, path), uses[filepath.Join(taken.work, a)]-uses[filepath.Join(taken.work, b)])
	})
	found := filepath.Join(taken.work, best)
	if take {
		taken.copies[path] = found
	}
	return found
}

// sameNamed lists the files and folders of the work folder that have the base name of path, the moved ones first.
func sameNamed(path string) []string {
	names := strings.Split(os.Getenv(MovedVariable), "\n")
	// What cannot be listed cannot be matched.
	_ = fs.WalkDir(os.DirFS(taken.work), ".", func(name string, _ fs.DirEntry, _ error) error {
		names = append(names, name)
		return nil
	})
	return slices.DeleteFunc(names, func(name string) bool {
		return !filepath.IsLocal(name) || name == "." || filepath.Base(name) != filepath.Base(path)
	})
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
