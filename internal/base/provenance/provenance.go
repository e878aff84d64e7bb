// Package provenance lets the program of a notebook cell tell `welmax run`
// which data and seeds it used, for the report's notice and footer. Anywhere
// else its calls do nothing.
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

// Source is a data set that was read.
type Source struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// Substitute is built-in data used for want of the named data set.
type Substitute struct {
	Name string `json:"name"`
	// Command gets the real data.
	Command string `json:"command"`
}

// Record is what a run used, without repeats and in order of first use.
type Record struct {
	Data     []Source     `json:"data,omitempty"`
	StandIns []Substitute `json:"stand_ins,omitempty"`
	Seeds    []uint64     `json:"seeds,omitempty"`
}

// Data notes that a data set was read. The name is shown to readers of the
// report, so give a file's base name and not its path.
func Data(name, sha256 string) { note(Record{Data: []Source{{name, sha256}}}) }

// StandIn notes that built-in data replaced the named data set, which command gets.
func StandIn(name, command string) { note(Record{StandIns: []Substitute{{name, command}}}) }

// Seed notes a random seed.
func Seed[N ~int | ~int64 | ~uint64](n N) { note(Record{Seeds: []uint64{uint64(n)}}) }

// noted spares a loop of calls from writing the same fact again.
var noted sync.Map

func note(fact Record) {
	tellWatchers(fact.Seeds)
	path := os.Getenv(Variable)
	if path == "" {
		return
	}
	line, _ := json.Marshal(fact) // Strings and integers always encode.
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
		var fact Record
		if err := json.Unmarshal(line, &fact); err != nil {
			return all, fmt.Errorf("reading which data the cells used: %w", err)
		}
		all.Data = addNew(all.Data, fact.Data)
		all.StandIns = addNew(all.StandIns, fact.StandIns)
		all.Seeds = addNew(all.Seeds, fact.Seeds)
	}
	return all, nil
}

func addNew[T comparable](list, more []T) []T {
	for _, value := range more {
		if !slices.Contains(list, value) {
			list = append(list, value)
		}
	}
	return list
}
