package experiment

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

const specFormat = 1

// spec is a sweep as a JSON file. In each list an entry may be its first field alone.
type spec struct {
	Format         int                 `json:"format"`
	Networks       []networkSpec       `json:"networks"`
	Configurations []configurationSpec `json:"configurations"`
	Budgets        []budgetSpec        `json:"budgets"`
	Solvers        []solverSpec        `json:"solvers"`
	Settings       settingsSpec        `json:"settings"`
	Simulations    int                 `json:"simulations"`
	TimeLimit      string              `json:"time_limit"`
	Certify        bool                `json:"certify"`
	Repetitions    int                 `json:"repetitions"`
	Baseline       string              `json:"baseline"`
}

type networkSpec struct {
	Graph       string          `json:"graph"`
	Name        string          `json:"name"`
	Undirected  bool            `json:"undirected"`
	Reverse     bool            `json:"reverse"`
	Probability probabilitySpec `json:"probability"`
	Share       *float64        `json:"share"`
	Format      string          `json:"format"`
	Encoding    string          `json:"encoding"`
	Separator   string          `json:"separator"`
	Decimal     string          `json:"decimal"`
	Header      string          `json:"header"`
	Comments    string          `json:"comments"`
	Columns     []string        `json:"columns"`
	Where       whereSpec       `json:"where"`
	Attribute   string          `json:"attribute"`
	Sheet       string          `json:"sheet"`
	Missing     string          `json:"missing"`
	Split       string          `json:"split"`
	ExactNames  bool            `json:"exact_names"`
}

// specPath is a file, counted from the spec's folder, or the name of a data set.
type specPath string

// configurationSpec's fields reach those of the same name in Configuration and in datasets.NodeFiles.
type configurationSpec struct {
	Items   specPath           `json:"items"`
	Name    string             `json:"name"`
	Fixed   specPath           `json:"fixed"`
	Floors  map[string]float64 `json:"floors"`
	Model   uic.Model          `json:"model"`
	Hops    int                `json:"hops"`
	Nodes   specPath           `json:"nodes"`
	Targets specPath           `json:"targets"`
	Allow   specPath           `json:"allow"`
	Tastes  specPath           `json:"tastes"`
	Adopted specPath           `json:"adopted"`
	Exclude specPath           `json:"exclude"`

	Objective   uic.Objective        `json:"objective"`
	GroupFloors byGroupSpec[float64] `json:"group_floors"`
	NodeColumns string               `json:"node_columns"`
	AddNodes    bool                 `json:"add_nodes"`
}

type budgetSpec struct {
	Seeds seedsSpec `json:"seeds"`
	// Spend is a sum for all items, or sums by item.
	Spend        json.RawMessage    `json:"spend"`
	SpendByItem  map[string]float64 `json:"spend_by_item"`
	GroupBudgets byGroupSpec[int]   `json:"group_budgets"`
	X            float64            `json:"x"`
	Label        string             `json:"label"`
}

// seedsSpec is a number of seeds for each item, or numbers by item.
type seedsSpec uic.Budgets

type solverSpec struct {
	Solver   string        `json:"solver"`
	Name     string        `json:"name"`
	Settings *settingsSpec `json:"settings"`
}

type settingsSpec struct {
	Epsilon     float64 `json:"epsilon"`
	Ell         float64 `json:"ell"`
	Delta       float64 `json:"delta"`
	Samples     int     `json:"samples"`
	Simulations int     `json:"simulations"`
	Seed        uint64  `json:"seed"`
	Workers     int     `json:"workers"`
	Memory      string  `json:"memory"`
	Candidates  int     `json:"candidates"`
	Eager       bool    `json:"eager"`
}

// probabilitySpec is a rule's name or a number.
type probabilitySpec graph.Probability

func (p *probabilitySpec) UnmarshalJSON(content []byte) error {
	if json.Unmarshal(content, (*string)(p)) != nil {
		*p = probabilitySpec(content) // The graph's reader judges it.
	}
	return nil
}

// whereSpec is one condition or a list of them.
type whereSpec []string

func (w *whereSpec) UnmarshalJSON(content []byte) error {
	if content[0] == '"' {
		content = slices.Concat([]byte("["), content, []byte("]"))
	}
	return json.Unmarshal(content, (*[]string)(w))
}

func (n *networkSpec) UnmarshalJSON(content []byte) error {
	type long networkSpec
	return shortOrLong(content, &n.Graph, (*long)(n))
}

func (c *configurationSpec) UnmarshalJSON(content []byte) error {
	type long configurationSpec
	return shortOrLong(content, &c.Items, (*long)(c))
}

func (s *solverSpec) UnmarshalJSON(content []byte) error {
	type long solverSpec
	return shortOrLong(content, &s.Solver, (*long)(s))
}

func (b *budgetSpec) UnmarshalJSON(content []byte) error {
	type long budgetSpec
	return shortOrLong(content, &b.Seeds, (*long)(b))
}

func (s *seedsSpec) UnmarshalJSON(content []byte) error {
	var each *int
	err := shortOrLong(content, &each, (*uic.Budgets)(s))
	if each != nil {
		*s = seedsSpec(uic.Each(*each))
	}
	return err
}

// byGroupSpec is a number for every group, or numbers by group.
type byGroupSpec[T int | float64] map[string]T

func (s *byGroupSpec[T]) UnmarshalJSON(content []byte) error {
	var every *T
	err := shortOrLong(content, &every, (*map[string]T)(s))
	if every != nil {
		*s = byGroupSpec[T]{compiled.EveryGroup: *every}
	}
	return err
}

// shortOrLong quotes a faulty entry, since its line in the file is not known here.
func shortOrLong(content []byte, short, long any) error {
	if content[0] != '{' {
		long = short
	}
	err := json.Unmarshal(content, long)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the entry %.80s has a JSON %s where a value of type %s belongs", content, mismatch.Value, mismatch.Type.Kind())
	}
	return err
}
