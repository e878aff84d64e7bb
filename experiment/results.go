package experiment

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/format/strictjson"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// Results has a row for each combination of a sweep, by network, then
// configuration, then budget, then solver, then repetition.
type Results struct {
	// Simulations and Seed name the worlds in which the rows were scored. Each
	// repetition after the first has the Seed of the one before, plus 1.
	Simulations int
	Seed        uint64
	// Warnings concern the sweep as a whole.
	Warnings []string
	Rows     []Row
	// Baseline is the solver from which the rows' differences are taken, or empty.
	Baseline string
}

// Status says how a run ended.
type Status string

// Only a row that is Done has welfare and adopters.
const (
	Done     Status = "done"
	TimedOut Status = "timed out"
	// Failed means that the solver cannot serve the problem, or returned something wrong.
	Failed Status = "failed"
	// Pending means that the run is yet to be made.
	Pending Status = "pending"
)

// Row is one solver's run on one problem.
type Row struct {
	Network       string `json:"network"`
	Configuration string `json:"configuration"`
	Budget        Budget `json:"budget"`
	Solver        string `json:"solver"`
	// Repetition counts from 1. It is zero in a sweep without Repetitions.
	Repetition int `json:"repetition,omitempty"`

	Status Status `json:"status"`
	// Reason says why a run failed or timed out.
	Reason string `json:"reason,omitempty"`

	// Items are the items' names in listed order.
	Items    []string                `json:"items"`
	Welfare  uic.Estimate            `json:"welfare,omitzero"`
	Adopters map[string]uic.Estimate `json:"adopters,omitzero"`
	// Difference is Welfare less the baseline's, with the standard error of their difference in
	// the same worlds. It is nil without a baseline, or if either run has no result.
	Difference *uic.Estimate `json:"difference,omitempty"`
	// Spent is what the new seeds cost, or zero if the problem has neither costs nor sums.
	Spent float64 `json:"spent,omitempty"`
	// Seconds is the solver's time, without the scoring. Cached marks it as
	// measured in an earlier run, perhaps on another machine.
	Seconds float64 `json:"seconds"`
	Cached  bool    `json:"cached,omitempty"`

	// The rest is as in solvers.Result.
	Samples     int                  `json:"samples,omitempty"`
	Guarantee   solvers.Guarantee    `json:"guarantee,omitzero"`
	Certificate *solvers.Certificate `json:"certificate,omitempty"`
	Floors      *solvers.FloorReport `json:"floors,omitempty"`
	Warnings    []string             `json:"warnings,omitempty"`
	Allocation  uic.Allocation       `json:"allocation,omitzero"`
}

const resultsFormat = 1

type resultsFile struct {
	Format      int      `json:"format"`
	Simulations int      `json:"simulations"`
	Seed        uint64   `json:"seed"`
	Baseline    string   `json:"baseline,omitempty"`
	Warnings    []string `json:"warnings,omitempty"`
	Rows        []Row    `json:"rows"`
}

// Save writes the results as the extension of path says. A .json file holds
// everything, and every later release can [Load] it. A .csv file holds the
// columns of [Results.Cells], and .md, .tex and .txt the table that a notebook
// shows, which has the means over repetitions, with each problem's highest
// welfare in bold. The file is replaced only by a complete one.
func (r *Results) Save(path string) error {
	if r == nil {
		return errors.New("there are no results to save; get them from Run")
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return r.full().Save(path)
	case ".json":
		content, err := r.JSON()
		if err != nil {
			return err
		}
		return atomicfile.WriteBytes(path, content)
	}
	table := r.brief()
	if !strings.EqualFold(filepath.Ext(path), ".txt") {
		boldHighestWelfare(table)
	}
	table.Note = strings.Join(append([]string{table.Note}, r.Remarks()...), " ")
	return table.Save(path)
}

// JSON returns what Save writes to a .json file.
func (r *Results) JSON() ([]byte, error) {
	if r == nil {
		r = &Results{}
	}
	return strictjson.Marshal(resultsFile{resultsFormat, r.Simulations, r.Seed, r.Baseline, r.Warnings, append([]Row{}, r.Rows...)})
}

// Load reads results that were saved as JSON.
func Load(path string) (*Results, error) {
	var file resultsFile
	if err := readJSON(path, resultsFormat, "rows", &file); err != nil {
		return nil, err
	}
	return &Results{file.Simulations, file.Seed, file.Warnings, file.Rows, file.Baseline}, nil
}

// readJSON reads a file of the kind that has the key telltale.
func readJSON(path string, newest int, telltale string, target any) error {
	content, err := provenance.ReadFile(path)
	if err != nil {
		return err
	}
	keys, err := strictjson.Keys(content, newest)
	if err == nil {
		err = strictjson.Unmarshal(content, target)
	}
	if err == nil && keys[telltale] == nil {
		err = fmt.Errorf("the key %q is missing", telltale)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
