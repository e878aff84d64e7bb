package graphfile

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

type pajek struct {
	*nodeTable
	// section is the keyword in force, in lower case.
	section string
	// vertices is the count on verticesLine.
	vertices     int64
	verticesLine int
	// firstMode is the number of nodes on one side of a two-mode network, or 0.
	firstMode int64
	// cell counts the entries of a matrix so far.
	cell int64
	// relation is the number of the section's relation, or "". Options.Attribute may name the only one to read.
	relation string
	// relations holds the name of each relation that has arcs or a name, by its number.
	relations map[string]string
	timed     bool
}

var pajekField = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|"[^"]*"|\S+`)

// pajekInterval matches the times at which a node or an arc exists, such as [1-5,9-*].
var pajekInterval = regexp.MustCompile(`^\[[-\d,*]+\]$`)

func pajekFields(line string) []string {
	if !strings.Contains(line, `"`) {
		return strings.Fields(line)
	}
	fields := pajekField.FindAllString(line, -1)
	for i, field := range fields {
		if len(field) > 1 && field[0] == '"' && field[len(field)-1] == '"' {
			fields[i] = strings.ReplaceAll(field[1:len(field)-1], `\"`, `"`)
		}
	}
	return fields
}

func readPajek(b *builder) error {
	b.noteFormat("Pajek")
	b.weightsDefaultToOne = true
	p := &pajek{nodeTable: newNodeTable(b), relations: map[string]string{}}
	for line, number := b.file.Line(); number > 0; line, number = b.file.Line() {
		var err error
		line = strings.TrimSpace(line)
		switch {
		case line == "" || line[0] == '%' || line[0] == '#' || strings.HasPrefix(line, "/*"):
		case line[0] == '*':
			err = p.startSection(number, pajekFields(line))
		default:
			err = p.readRow(number, pajekFields(line))
		}
		if err != nil {
			return err
		}
	}
	if err := p.checkMatrixEnd(); err != nil {
		return err
	}
	if p.timed {
		b.file.Warnf(timedWarning)
	}
	if err := p.checkRelations(); err != nil {
		return err
	}
	if err := p.checkDeclared(p.verticesLine, p.vertices); err != nil {
		return err
	}
	// Nodes need no line of their own. Some writers count from 0.
	first := int64(1)
	if _, fromZero := p.listed[0]; fromZero {
		first = 0
	}
	for id := first; id < first+p.vertices; id++ {
		if _, listed := p.listed[uint32(id)]; !listed {
			p.listed[uint32(id)] = ""
			p.declared = append(p.declared, uint32(id))
			delete(p.unlisted, uint32(id))
		}
	}
	if err := p.checkListed(); err != nil {
		return err
	}
	p.statedNodes = p.vertices
	p.useLabels()
	return nil
}

func (p *pajek) startSection(line int, fields []string) error {
	if err := p.checkMatrixEnd(); err != nil {
		return err
	}
	previous := p.section
	p.section = strings.ToLower(fields[0])
	p.relation = ""
	p.cell = 0
	switch p.section {
	case "*network":
	case "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix":
		if rest, numbered := strings.CutPrefix(strings.Join(fields[1:], " "), ":"); numbered {
			number, name, _ := strings.Cut(strings.TrimSpace(rest), " ")
			p.relation = number
			p.addRelation(number, name)
		}
	case "*partition", "*vector", "*permutation", "*cluster", "*hierarchy":
		p.file.Notef("the section %s on line %d was ignored", p.section, line)
		p.section = ignoredSection
	case "*vertices":
		if previous == ignoredSection {
			p.section = previous
			break
		}
		if p.verticesLine > 0 || len(fields) < 2 || !delimited.IsWhole(fields[1]) {
			return p.file.Errorf(line, "a file needs one *Vertices line, with the count of nodes; keep one network in it")
		}
		p.vertices = count(fields[1])
		p.verticesLine = line
		if len(fields) > 2 && count(fields[2]) > 0 && count(fields[2]) < p.vertices {
			p.firstMode = count(fields[2])
		}
	default:
		return p.file.Errorf(line, "the section %.40q is unknown; "+
			"use *Vertices, *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix", fields[0])
	}
	return nil
}

func (p *pajek) addRelation(number, name string) {
	if old, known := p.relations[number]; !known && len(p.relations) < maxAttributes || old == number {
		p.relations[strings.Clone(number)] = strings.Clone(cmp.Or(name, number))
	}
}

func (p *pajek) isAsked(relation string) bool {
	return relation == p.options.Attribute || strings.EqualFold(p.relations[relation], p.options.Attribute)
}

// checkRelations warns if several relations have become one network.
func (p *pajek) checkRelations() error {
	names := strings.Join(slices.Sorted(maps.Values(p.relations)), ", ")
	switch asked := p.options.Attribute; {
	case asked == "" && len(p.relations) > 1:
		p.file.Warnf("the relations %.200s were read as one network; pass --attribute with the name of one "+
			"to read it alone", names)
	case slices.ContainsFunc(slices.Collect(maps.Keys(p.relations)), p.isAsked):
		p.file.Notef("only the relation %.40q was read", asked)
		p.options.Attribute = ""
	case asked != "" && len(p.relations) > 0:
		return p.file.Errorf(0, "the file has no relation %.40q; give --attribute one of %.200s", asked, names)
	}
	return nil
}

// These stand for sections without a keyword.
const ignoredSection, preamble = "ignored", "preamble"

func (p *pajek) readRow(line int, fields []string) error {
	relation := p.relation
	if number, stated := strings.CutSuffix(fields[0], ":"); stated && len(fields) > 1 && delimited.IsWhole(number) {
		relation, fields = number, fields[1:] // An arc may state its own relation.
		p.addRelation(number, "")
	}
	if len(p.relations) > 0 && p.options.Attribute != "" && !p.isAsked(relation) && p.section != "*vertices" {
		p.cell += int64(len(fields))
		return nil
	}
	if last := fields[len(fields)-1]; len(fields) > 2 && last != "" && last[0] == '[' && pajekInterval.MatchString(last) {
		p.timed = true
		fields = fields[:len(fields)-1]
	}
	row := delimited.Row{Fields: fields}
	twoWay := strings.HasPrefix(p.section, "*edges")
	switch p.section {
	case ignoredSection:
	case "":
		p.file.Notef("the text from line %d to the first section was skipped", line)
		p.section = preamble
	case preamble:
	case "*vertices":
		if strings.HasPrefix(row.Field(1), `"`) && !strings.HasSuffix(row.Field(1)[1:], `"`) ||
			!delimited.IsWhole(row.Field(0)) {
			return p.file.Errorf(line, `a node's line is its number and then its label, as in 1 "Ann Lee"; correct it`)
		}
		return p.list(line, row.Field(0), row.Field(1))
	case "*arcs", "*edges":
		value := row.Field(2)
		if len(fields) > 3 && !delimited.IsNumber(value) && !textfile.IsMissing(value) {
			value = "" // Drawing attributes come in pairs, such as "c Blue".
		}
		p.setWeight(line, value)
		return p.connect(line, row.Field(0), row.Field(1), twoWay)
	case "*arcslist", "*edgeslist":
		for at := 1; at < len(fields); at++ {
			// Pajek itself ignores the sign of a number in a list.
			from, to := strings.TrimPrefix(fields[0], "-"), strings.TrimPrefix(fields[at], "-")
			if err := p.connect(line, from, to, twoWay); err != nil {
				return err
			}
		}
	case "*matrix":
		return p.readCells(line, fields)
	default:
		return p.file.Errorf(line, "the line is in no section; put *Vertices, *Arcs or *Edges above it")
	}
	return nil
}

// shape returns the size of a matrix. With two modes, its rows are the nodes of
// the first and its columns the rest.
func (p *pajek) shape() (rows, columns int64) {
	return cmp.Or(p.firstMode, p.vertices), p.vertices - p.firstMode
}

func (p *pajek) readCells(line int, fields []string) error {
	rows, columns := p.shape()
	for _, field := range fields {
		value, err := delimited.Number(field)
		if err != nil || columns == 0 || p.cell/columns >= rows {
			return p.file.Errorf(line, "the matrix must hold %d rows of %d numbers; correct it", rows, columns)
		}
		if value != 0 {
			from, to := p.cell/columns+1, p.firstMode+p.cell%columns+1
			p.setWeight(line, field)
			if err := p.connect(line, strconv.FormatInt(from, 10), strconv.FormatInt(to, 10), p.firstMode > 0); err != nil {
				return err
			}
		}
		p.cell++
	}
	return nil
}

func (p *pajek) checkMatrixEnd() error {
	if rows, columns := p.shape(); p.section == "*matrix" && (columns == 0 || p.cell/columns != rows) {
		return p.file.Errorf(0, "the matrix has fewer than %d rows of %d numbers; check that the file is complete",
			rows, columns)
	}
	return nil
}
