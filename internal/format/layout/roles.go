package layout

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/format/delimited"
)

// Role is a part that a column plays, such as the source of an arc.
type Role struct {
	Name string
	// Names are the headings that show the role.
	Names delimited.Names
	// Fits, if not nil, reports whether a column can play the role, found by name or by position.
	Fits func(*Layout, Column) bool
	// Find, if not nil, looks for the role's columns where no name shows them.
	Find func(*Layout) []int
	// Positional says that the role is needed, and otherwise takes the first free column that fits.
	Positional bool
	// Several says that the option may join several columns with +.
	Several bool
	// Watched says that the role is looked for even when the option lists the other columns.
	Watched bool
}

type assignment struct {
	role    string
	columns []int
	// chosen says that the option gave the columns.
	chosen bool
}

// assignRoles gives each role its columns: those that the option gives, else
// the one with its name, else those that it finds, else the first that is free.
// Roles that are not needed search last, so that they see the others' columns.
func (l *Layout) assignRoles(schema Schema) {
	l.assignChosen(schema)
	if l.Refused() {
		return
	}
	open := slices.DeleteFunc(slices.Clone(schema.Roles), func(role Role) bool { return l.Listed && !role.Watched })
	for _, role := range open {
		if role.Positional {
			l.needed = append(l.needed, role.Name)
		}
	}
	stages := []func(Role){
		l.assignByName,
		func(role Role) {
			if role.Positional {
				l.assignFound(role)
			}
		},
		l.assignByPosition,
		l.assignFound,
	}
	for _, stage := range stages {
		for _, role := range open {
			if l.find(role.Name) == nil {
				stage(role)
			}
		}
	}
}

// cutRole parts an entry of the option, such as group=country. The role is empty if it names none.
func (s Schema) cutRole(entry string) (role, column string) {
	role, column, found := strings.Cut(entry, "=")
	role = strings.ToLower(strings.TrimSpace(role))
	if !found || s.role(role) == nil {
		return "", entry
	}
	return role, strings.TrimSpace(column)
}

func (s Schema) role(name string) *Role {
	if at := slices.IndexFunc(s.Roles, func(role Role) bool { return role.Name == name }); at >= 0 {
		return &s.Roles[at]
	}
	return nil
}

func (l *Layout) assignChosen(schema Schema) {
	var listed, known []string
	for _, role := range schema.Roles {
		known = append(known, role.Name)
	}
	for _, entry := range l.Options.Columns {
		role, name := schema.cutRole(entry)
		switch isColumn := slices.Contains(l.Header, entry); {
		case role != "" && !isColumn && l.find(role) != nil:
			l.Refusef(0, "%s gives the %s twice; give it once", l.option, role)
		case role != "" && !isColumn:
			l.choose(*schema.role(role), name)
		case strings.Contains(entry, "=") && !isColumn:
			l.Refusef(0, "%s has %.40q; before = write one of %s", l.option, entry, strings.Join(known, ", "))
		default:
			listed = append(listed, entry)
		}
	}
	if listed == nil {
		return
	}
	l.Listed = true
	at := slices.IndexFunc(schema.Forms, func(form string) bool { return strings.Count(form, ",")+1 == len(listed) })
	if at < 0 {
		l.Refusef(0, "%s lists %d; give %s", l.option, len(listed), strings.ReplaceAll(strings.ToUpper(strings.Join(schema.Forms, " ")), " ", " or "))
		return
	}
	for i, role := range strings.Split(schema.Forms[at], ",") {
		l.choose(*schema.role(role), listed[i])
	}
}

// choose adds the column that the option gives to a role, or settles that it has none.
func (l *Layout) choose(role Role, text string) {
	names := []string{text}
	switch {
	case slices.Contains(l.Header, text):
	case text == delimited.None:
		names = nil
	case role.Several:
		names = strings.Split(text, "+")
	}
	columns := l.Columns(role.Name)
	for _, name := range names {
		column := l.ColumnNamed(name)
		if column == Absent || l.Taken(column) || slices.Contains(columns, column) {
			l.Refusef(0, "the column %.40q is missing or given twice; give %s names from the header or numbers from 1%s%s",
				name, l.option, l.Listing(), suggest.Hint(name, slices.Values(l.Header)))
			return
		}
		columns = append(columns, column)
	}
	l.Assign(role.Name, columns...)
	l.find(role.Name).chosen = true
}

func (l *Layout) test(role Role) func(Column) bool {
	return func(c Column) bool { return role.Fits == nil || role.Fits(l, c) }
}

func (l *Layout) assignByName(role Role) {
	if column := l.FindNamed(role.Names, l.test(role)); column != Absent {
		l.Assign(role.Name, column)
	}
}

// FindNamed returns the free column with the most telling of the names that passes a test, or Absent.
// The test may be nil.
func (l *Layout) FindNamed(names delimited.Names, fits func(Column) bool) int {
	header := slices.Clone(l.Header[:min(len(l.Header), maxColumns)])
	for {
		column := names.Find(header)
		if column == Absent || !l.Taken(column) && (fits == nil || fits(l.Column(column))) {
			return column
		}
		header[column] = ""
	}
}

func (l *Layout) assignFound(role Role) {
	if role.Find == nil {
		return
	}
	if columns := role.Find(l); len(columns) > 0 && columns[0] != Absent {
		l.Assign(role.Name, columns...)
	}
}

func (l *Layout) assignByPosition(role Role) {
	if !role.Positional {
		return
	}
	if fitting := l.Free(l.test(role)); len(fitting) > 0 {
		l.Assign(role.Name, fitting[0])
		l.Spare = fitting[1:]
	}
}

func (l *Layout) find(role string) *assignment {
	if at := slices.IndexFunc(l.assigned, func(a assignment) bool { return a.role == role }); at >= 0 {
		return &l.assigned[at]
	}
	return nil
}

// Assign gives a role its columns, in place of any that it had.
func (l *Layout) Assign(role string, columns ...int) {
	others := slices.DeleteFunc(slices.Clone(l.assigned), func(a assignment) bool { return a.role == role })
	l.assigned = append(others, assignment{role: role, columns: columns})
}

// Settle records that a role has no column, as if the option had said so.
func (l *Layout) Settle(role string) {
	l.Assign(role)
	l.find(role).chosen = true
}

// Unplaced counts the needed roles that have no column yet.
func (l *Layout) Unplaced() int {
	return delimited.Count(l.needed, func(role string) bool { return l.find(role) == nil })
}

// Columns returns the columns of a role.
func (l *Layout) Columns(role string) []int {
	if a := l.find(role); a != nil {
		return slices.Clone(a.columns)
	}
	return nil
}

// Of returns the first column of a role, or Absent.
func (l *Layout) Of(role string) int { return append(l.Columns(role), Absent)[0] }

// Chosen reports whether the option settled a role.
func (l *Layout) Chosen(role string) bool { return l.find(role) != nil && l.find(role).chosen }

// RoleOf returns the role that a column plays, or "".
func (l *Layout) RoleOf(column int) string {
	for _, a := range l.assigned {
		if slices.Contains(a.columns, column) {
			return a.role
		}
	}
	return ""
}

// Taken reports whether a column plays a role.
func (l *Layout) Taken(column int) bool { return l.RoleOf(column) != "" }

// First returns the first of the columns that Free does, if there is one.
func (l *Layout) First(fits func(Column) bool) []int {
	columns := l.Free(fits)
	return columns[:min(1, len(columns))]
}

// Free returns the columns that play no role and pass a test, which may be nil. It leaves out an index.
func (l *Layout) Free(fits func(Column) bool) (columns []int) {
	for column := range l.Breadth() {
		// A table of two columns has no room for an index, unless pandas left it without a name.
		isIndex := column < len(l.Header) && delimited.IsIndex(l.Header[column]) && (l.Breadth() > 2 || l.Header[column] == "")
		if !l.Taken(column) && !isIndex && (fits == nil || fits(l.Column(column))) {
			columns = append(columns, column)
		}
	}
	return columns
}
