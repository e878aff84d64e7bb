package itemfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/strictjson"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/uic"
)

const (
	allocationKey = "allocation"
	// perSeed is the memory of a seed beside its names, while the set and the lists grow.
	perSeed = 160
)

// seeds gathers an allocation and checks it against what is known of a problem.
type seeds struct {
	file               *textfile.File
	problem            uic.Problem
	allocation         uic.Allocation
	seen               map[[2]string]bool
	repeats, nameBytes int
	// unnamedItem, if not empty, stands for the item of a bare list.
	unnamedItem string
}

// ReadAllocation reads seeds as JSON or as a table. It checks the names against
// the problem's graph and items, where those are not nil.
func ReadAllocation(file *textfile.File, problem uic.Problem, options delimited.Options) (uic.Allocation, error) {
	s := newSeeds(file, problem)
	if err := s.read(options); err != nil {
		return nil, err
	}
	if len(s.seen) == 0 {
		file.Warnf("the file lists no seeds")
	}
	if s.repeats > 0 {
		file.Warnf("seeds that were listed again for the same item were dropped (%d)", s.repeats)
	}
	return s.allocation, nil
}

// ReadAdopters is ReadAllocation for the adopters of an earlier wave. Their items may be
// left out, which lists them under "*", and they may be listed any number of times.
func ReadAdopters(file *textfile.File, problem uic.Problem, options delimited.Options) (uic.Allocation, error) {
	s := newSeeds(file, problem)
	s.unnamedItem = compiled.EveryItem
	if err := s.read(options); err != nil {
		return nil, err
	}
	if len(s.seen) == 0 {
		file.Warnf("the file lists no adopters, so this is planned as a first wave")
	}
	return s.allocation, nil
}

func newSeeds(file *textfile.File, problem uic.Problem) *seeds {
	return &seeds{file: file, problem: problem, allocation: uic.Allocation{}, seen: map[[2]string]bool{}}
}

func (s *seeds) read(options delimited.Options) error {
	if IsJSON(s.file) {
		return s.readJSON()
	}
	return s.readTable(options)
}

func (s *seeds) checkItem(line func() int, item string) error {
	if s.problem.Items == nil || item == s.unnamedItem && item != "" {
		return nil
	}
	if names := s.problem.Items.Names(); !slices.Contains(names, item) {
		return s.file.Errorf(line(), "there is no item %.40q%s", item,
			cmp.Or(suggest.Hint(item, slices.Values(names)), "; the items are "+strings.Join(names, ", ")))
	}
	return nil
}

func (s *seeds) add(line func() int, node, item string) error {
	if node == "" || item == "" {
		return s.file.Errorf(line(), "a seed needs both a node and an item; complete or remove it")
	}
	if err := s.checkItem(line, item); err != nil {
		return err
	}
	if s.problem.Graph != nil {
		g := (*csr.Graph)(s.problem.Graph)
		v, err := g.Node(node)
		if err != nil {
			return s.file.Errorf(line(), "%w", err)
		}
		node = g.Name(v) // It may have been spelt 11.0 for 11.
	}
	if s.seen[[2]string{node, item}] {
		s.repeats++
		return s.file.CheckRows(0, len(s.seen)+s.repeats, 0)
	}
	s.nameBytes += len(node) + len(item)
	rows := len(s.seen) + 1
	if err := s.file.CheckRows(0, rows, perSeed+float64(s.nameBytes)/float64(rows)); err != nil {
		return err
	}
	node, item = strings.Clone(node), strings.Clone(item) // They would keep the reader's buffer alive.
	s.seen[[2]string{node, item}] = true
	s.allocation[item] = append(s.allocation[item], node)
	return nil
}

func (s *seeds) readJSON() error {
	content, err := s.file.Whole()
	if err != nil {
		return err
	}
	if bytes.HasPrefix(bytes.TrimSpace(content), []byte("[")) {
		return s.readList(string(content))
	}
	keys, err := strictjson.Keys(content, format)
	if err != nil {
		return s.file.Errorf(0, "%w", err)
	}
	var lists map[string][]json.RawMessage
	stated, found := keys[allocationKey]
	if !found {
		for _, key := range slices.Sorted(maps.Keys(keys)) {
			if hint := suggest.Hint(key, slices.Values([]string{allocationKey})); hint != "" {
				return s.file.Errorf(strictjson.Locate(content, key), "unknown key %.40q%s", key, hint)
			}
		}
	}
	if json.Unmarshal(stated, &lists) != nil || lists == nil {
		return s.file.Errorf(strictjson.Locate(content, allocationKey), `the file needs an "allocation" that lists `+
			`each item's nodes, as in {"allocation": {"i": ["100", "474"]}}`)
	}
	for _, item := range slices.Sorted(maps.Keys(lists)) {
		if err := s.checkItem(func() int { return strictjson.Locate(content, allocationKey, item) }, item); err != nil {
			return err
		}
		s.allocation[item] = []string{}
		for i, raw := range lists[item] {
			line := func() int { return strictjson.Locate(content, allocationKey, item, strconv.Itoa(i)) }
			// A whole number is taken by its digits, which a float would round.
			node := string(raw)
			if !wholenumber.Is(node) && json.Unmarshal(raw, &node) != nil || string(raw) == "null" {
				return s.file.Errorf(line(), "%.40s is not a node's name; put the name in quotes", raw)
			}
			if err := s.add(line, node, item); err != nil {
				return err
			}
		}
	}
	return nil
}

var nodeColumn = delimited.NamesOf("node seed user vertex person customer account influencer id")

// itemColumn leaves out "name", which could head the nodes too.
var itemColumn = nameColumn[1:]

// IsSeedHeader reports whether a row names a node and an item.
func IsSeedHeader(fields []string) bool { return nodeColumn.In(fields) && itemColumn.In(fields) }

// SeedSchema describes a table of nodes and their items.
var SeedSchema = layout.Schema{
	IsHeader: IsSeedHeader,
	IsData:   alwaysData,
	Forms:    []string{"node,item"},
	Roles: []layout.Role{
		{Name: "node", Names: nodeColumn, Positional: true},
		{Name: "item", Names: itemColumn, Positional: true},
	},
}

func (s *seeds) readTable(options delimited.Options) error {
	table, err := delimited.New(s.file, options)
	if err != nil {
		return err
	}
	keepHashtags(table)
	l := layout.Detect(table.Preview, SeedSchema)
	var onlyItem string
	switch {
	case IsSeedHeader(l.Header) || options.Columns != nil:
	case s.findOtherColumns(&l, table.Preview):
		if l.Of("item") == layout.Absent {
			onlyItem = s.unnamedItem
		}
	case s.isBareList(table):
		return s.readBareList(table)
	case table.Width != 2 || options.Header == delimited.HeaderYes || table.Named:
		l.Refusef(0, "the file is neither JSON nor a table of seeds; start a table with the header node,item")
	}
	mark := s.findMark(&l)
	if err := l.Begin(table); err != nil {
		return err
	}
	node, item := l.Of("node"), l.Of("item")
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		if err := table.CheckWidth(row); err != nil && options.Columns == nil {
			return err
		}
		if row.Field(node) != "" && s.lacksNode(table, row, node) {
			table.SkipRow(row.Line, delimited.Lacking("a node"))
			continue
		}
		if yes, isTruth := delimited.Truth(row.Field(mark)); mark != layout.Absent && !yes {
			if !isTruth && !table.IsMissing(row, mark) {
				return table.Errorf(row.Line, "%s is %.40q; write yes or no", l.Title(mark), row.Field(mark))
			}
			continue
		}
		line := func() int { return row.Line }
		if err := s.add(line, s.nodeName(row.Field(node)), cmp.Or(onlyItem, escape.UndoFormula(row.Field(item)))); err != nil {
			return err
		}
	}
	return table.Finish()
}

// lacksNode takes a word such as NA for a missing value only if the graph has no such node.
func (s *seeds) lacksNode(table *delimited.Reader, row delimited.Row, column int) bool {
	name := row.Field(column)
	return name == "" || s.problem.Graph != nil && !s.problem.Graph.Has(name) && table.IsMissing(row, column)
}

// nodeName undoes the escape of a formula, unless only the name as typed is a node.
func (s *seeds) nodeName(field string) string {
	name := escape.UndoFormula(field)
	if g := s.problem.Graph; g != nil && !g.Has(name) && g.Has(field) {
		return field
	}
	return name
}
