// Package provenance records what a computation used: the files that it read and
// wrote, named and built-in data, and random seeds. A report lists them, and
// `welmax rerun` confines the computation to them.
//
// Every file of the user's must be opened through this package, and written
// through atomicfile. Facts go to each [Watch] in this process and, in a
// notebook's cell, to the file that [Variable] names. Otherwise they are dropped.
package provenance

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"sync"
)

// Variable is the environment variable that names the file of facts.
const Variable = "WELMAX_PROVENANCE"

// Record is what a run used, without repeats and in order of first use.
type Record struct {
	Read    []File `json:"read,omitempty"`
	Written []File `json:"written,omitempty"`
	// Folders are the absolute paths of the folders that were read as a whole.
	Folders  []string     `json:"folders,omitempty"`
	Named    []NamedFile  `json:"named,omitempty"`
	StandIns []Substitute `json:"stand_ins,omitempty"`
	// MadeUp describes the data that came from no file and stand in for none.
	MadeUp []string `json:"made_up,omitempty"`
	Seeds  []uint64 `json:"seeds,omitempty"`
}

// NamedFile is a file of a named data set.
type NamedFile struct {
	Set    string `json:"set"`
	Credit string `json:"credit"`
	// Name is the file's path within the data folder, and Path is where it was found.
	Name string `json:"name"`
	Path string `json:"path"`
}

// Substitute is built-in data used for want of the named data set.
type Substitute struct {
	Name string `json:"name"`
	// Command gets the real data.
	Command string `json:"command"`
}

// Named notes that a file belongs to a named data set. Reports credit it and never pack it.
func Named(file NamedFile) {
	file.Path = absolute(file.Path)
	Note(Record{Named: []NamedFile{file}})
}

// StandIn notes that built-in data replaced the named data set, which command gets.
func StandIn(name, command string) { Note(Record{StandIns: []Substitute{{name, command}}}) }

// MadeUp notes invented or built-in data. The description is a noun phrase for
// readers of the report, such as "a generated network of 300 nodes".
func MadeUp(description string) { Note(Record{MadeUp: []string{description}}) }

// Seed notes a random seed.
func Seed[N ~int | ~int64 | ~uint64](n N) { Note(Record{Seeds: []uint64{uint64(n)}}) }

// noted spares a loop of calls from writing the same fact again.
var noted sync.Map

// Note notes every fact of a record.
func Note(facts Record) {
	tellWatchers(facts)
	path := os.Getenv(Variable)
	if path == "" {
		return
	}
	line, _ := json.Marshal(facts) // Strings and integers always encode.
	if _, repeated := noted.LoadOrStore(path+string(line), true); repeated {
		return
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err == nil {
		_, err = file.Write(append(line, '\n'))
		_ = file.Close() // Nothing is buffered.
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "welmax: the report will not list %s: %v\n", line, err)
	}
}

// Read gathers the facts noted in path. A missing file holds none.
func Read(path string) (Record, error) {
	var all Record
	content, err := os.ReadFile(path)
	if err != nil && !os.IsNotExist(err) {
		return all, err
	}
	for line := range bytes.Lines(content) {
		var facts Record
		if err := json.Unmarshal(line, &facts); err != nil {
			return all, fmt.Errorf("reading which data the cells used: %w", err)
		}
		all.Add(facts)
	}
	return all, nil
}

// Add adds the facts that r does not hold yet.
func (r *Record) Add(facts Record) {
	r.Read = addNew(r.Read, facts.Read)
	r.Written = addNew(r.Written, facts.Written)
	r.Folders = addNew(r.Folders, facts.Folders)
	r.Named = addNew(r.Named, facts.Named)
	r.StandIns = addNew(r.StandIns, facts.StandIns)
	r.MadeUp = addNew(r.MadeUp, facts.MadeUp)
	r.Seeds = addNew(r.Seeds, facts.Seeds)
}

func addNew[T comparable](list, more []T) []T {
	for _, value := range more {
		if !slices.Contains(list, value) {
			list = append(list, value)
		}
	}
	return list
}
