// Package recipe is the stored format that lets anyone repeat a report: the
// version of welmax, the command or notebook, each input's name and checksum,
// any packed files, and the results at full precision.
//
// A recipe is JSON in the last script element of its report. Reports come from
// other people, so [Read] trusts nothing in it.
package recipe

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/results"
)

// Format is the version of the stored format. Keys may be added without raising it.
const Format = 1

// Recipe says how a report was made. It holds no path of its author's machine.
type Recipe struct {
	Format int `json:"format"`
	// Version is what `welmax --version` printed. Source is the checksum of the library's source within it.
	Version  string `json:"version"`
	Source   string `json:"source"`
	Platform string `json:"platform"`
	// Memory is the value of WELMAX_MEMORY, which can change a result.
	Memory string `json:"memory,omitempty"`
	// Command is the words after "welmax".
	Command []string `json:"command"`
	// Notebook is nil for the report of any command but run.
	Notebook *Notebook `json:"notebook,omitempty"`

	// Inputs are sorted by name, the named data first.
	Inputs []Input `json:"inputs"`
	// Moved lists the inputs, and folders of inputs, that another input names by a
	// path that leads elsewhere on the author's machine. They are in order of first use.
	Moved    []string                `json:"moved,omitempty"`
	StandIns []provenance.Substitute `json:"stand_ins,omitempty"`
	MadeUp   []string                `json:"made_up,omitempty"`
	// Derived names the files that a notebook wrote and then read. They are not inputs.
	Derived []string `json:"derived,omitempty"`
	Seeds   []uint64 `json:"random_seeds,omitempty"`
	// Obstacles say why the report cannot be rerun.
	Obstacles []string `json:"obstacles,omitempty"`

	Results []results.Result `json:"results"`
	// PageSHA256 is the checksum of the report without its recipe. White space does not change it.
	PageSHA256 string `json:"page_sha256"`
}

// Notebook is a notebook as it ran, without its outputs.
type Notebook struct {
	// Name ends in .ipynb.
	Name    string          `json:"name"`
	Content json.RawMessage `json:"content"`
	// Settings are the name=value pairs that were applied to Content before it ran.
	Settings []string `json:"settings,omitempty"`
}

// Input is a file that was read.
type Input struct {
	// Name is a relative path with forward slashes. For named data it is the path within the data folder.
	Name   string `json:"name"`
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
	// Set and Credit are those of a named data set.
	Set    string `json:"set,omitempty"`
	Credit string `json:"credit,omitempty"`
	// Stdin marks what came from standard input.
	Stdin bool `json:"stdin,omitempty"`
	// Gzip is the compressed file, if it is packed.
	Gzip []byte `json:"gzip,omitempty"`
}

// Packed reports whether the report carries the file.
func (i Input) Packed() bool { return len(i.Gzip) > 0 }

// isIn reports whether the input has the given name, or lies in a folder of that name.
func (i Input) isIn(name string) bool { return strings.HasPrefix(i.Name+"/", name+"/") }

// PackedInputs returns the files that the report carries.
func (r *Recipe) PackedInputs() []Input {
	return slices.DeleteFunc(slices.Clone(r.Inputs), func(i Input) bool { return !i.Packed() })
}

var plainWord = regexp.MustCompile(`^[\pL\pN_@%+=:,./-]+$`)

func shellLine(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range quoted {
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// CommandLine is the command as one would type it in a POSIX shell.
func (r *Recipe) CommandLine() string {
	line := "welmax " + shellLine(r.Command...)
	for _, input := range r.Inputs {
		if input.Stdin {
			line += " < " + shellLine(input.Name)
		}
	}
	return line
}

// RerunLine is the command that repeats the report of the given name.
func (r *Recipe) RerunLine(name string) string {
	words := []string{"welmax", "rerun", name}
	if r.Notebook != nil {
		words = append(words, "--trust")
	}
	if slices.ContainsFunc(r.Inputs, func(i Input) bool { return i.Set == "" && !i.Packed() }) {
		words = append(words, "--data", "FOLDER_OF_THE_INPUTS")
	}
	return shellLine(words...)
}

// Warnings tell the author why the report cannot be rerun.
func (r *Recipe) Warnings() (warnings []string) {
	for _, obstacle := range r.Obstacles {
		if obstacle != Unfinished {
			warnings = append(warnings, "the report cannot be rerun: "+obstacle)
		}
	}
	return warnings
}

// Unfinished is the obstacle of a notebook that stopped early.
const Unfinished = "the run is unfinished"

var checksum = regexp.MustCompile(`^[0-9a-f]{64}$`)

// check refuses a recipe that welmax cannot have written, and any name that could lead out of a folder.
func (r *Recipe) check() error {
	if len(r.Command) == 0 || !checksum.MatchString(r.PageSHA256) {
		return errors.New("it lacks its command or its page's checksum")
	}
	var own, named []string
	if r.Notebook != nil {
		if path.Ext(r.Notebook.Name) != ".ipynb" || strings.Contains(r.Notebook.Name, "/") {
			return fmt.Errorf("%.80q is no name for a notebook", r.Notebook.Name)
		}
		own = append(own, r.Notebook.Name)
	}
	for _, input := range r.Inputs {
		switch {
		case input.Size < 0 || !checksum.MatchString(input.SHA256):
			return fmt.Errorf("the input %.80q lacks its size or its checksum", input.Name)
		case input.Set == "":
			own = append(own, input.Name)
		case input.Packed() || input.Stdin:
			return fmt.Errorf("it carries the named data %.80q, which are never packed", input.Set)
		default:
			named = append(named, input.Name)
		}
	}
	return errors.Join(checkNames(own), checkNames(named), checkNames(r.Moved))
}

// checkNames makes sure that the files can lie side by side within one folder.
func checkNames(names []string) error {
	const longest = 1024
	files := map[string]bool{}
	for _, name := range names {
		drive := len(name) > 1 && name[1] == ':'
		if !fs.ValidPath(name) || name == "." || len(name) > longest || drive ||
			strings.Contains(name, `\`) || escape.OneLine(name) != name {
			return fmt.Errorf("%.80q is not a plain name within a folder", name)
		}
		if files[name] {
			return fmt.Errorf("two files are named %.80q", name)
		}
		files[name] = true
	}
	for _, name := range names {
		for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
			if files[folder] {
				return fmt.Errorf("%.80q is both a file and a folder", folder)
			}
		}
	}
	return nil
}
