// Package gocell turns the cells of a GoNB notebook into Go programs. It parts
// commands from code, remembers declarations from cell to cell, and marks every
// line so that the compiler and the runtime name the cell it came from.
package gocell

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// Cell is the source of a code cell, taken apart.
type Cell struct {
	// Number counts the code cells from 1.
	Number int
	// Commands are the % and ! lines, which all run before the code.
	Commands []Command
	// Warnings say what GoNB would not run as it runs here.
	Warnings []string
	// code is the Go text, line for line.
	code string
}

// Command is a line that starts with % or !, with its continuation lines.
type Command struct {
	Line int
	// Name is "!", "!*", or the first word, such as "%env".
	Name string
	// Rest is what follows the name.
	Rest string
	// Body is the remainder of a cell that starts with a command such as %%bash.
	Body string
}

// commentPrefix lets a command pass for a comment in a Go editor.
const commentPrefix = "//gonb:"

// packageClause matches the lines that GoNB means to drop. It drops all that begin with the word.
var packageClause = regexp.MustCompile(`^package\s+\w+\s*(;\s*)?(//.*|/\*.*\*/\s*)?$`)

// Split takes a cell apart. As in GoNB, the first character alone makes a line a command.
func Split(number int, source string) Cell {
	cell := Cell{Number: number}
	lines := strings.Split(strings.ReplaceAll(source, "\r\n", "\n"), "\n")
	inMain := false
	hasOwnCode := false
	for i := 0; i < len(lines); i++ {
		text := strings.TrimPrefix(lines[i], commentPrefix)
		if len(text) < 2 || (text[0] != '%' && text[0] != '!') {
			hasOwnCode = hasOwnCode || strings.TrimSpace(lines[i]) != ""
			lines[i] = cell.withoutPackage(i+1, lines[i])
			continue
		}
		first := i
		lines[i] = ""
		for strings.HasSuffix(text, `\`) && i+1 < len(lines) {
			i++
			text = text[:len(text)-1] + " " + strings.TrimPrefix(lines[i], commentPrefix)
			lines[i] = ""
		}
		command := newCommand(first+1, text)
		switch {
		case command.TakesCell() && first == 0:
			command.Body = strings.Join(lines[i+1:], "\n")
			return Cell{Number: number, Commands: []Command{command}}
		case command.Name == "%%" || command.Name == "%main":
			lines[first] = "func main() { flag.Parse()"
			inMain = true
		case command.Name == "%exec" && len(command.Words()) > 0:
			lines[first] = "func main() { flag.Parse(); " + command.Words()[0] + "() }"
		}
		cell.Commands = append(cell.Commands, command)
	}
	cell.code = strings.Join(lines, "\n")
	if cell.HasCode() && !hasOwnCode {
		cell.Warnings = append(cell.Warnings,
			"GoNB runs nothing for a cell that holds only commands; add a line of Go, or a comment")
	}
	if inMain {
		cell.code += fmt.Sprintf("\n%s}", cell.mark(len(lines), 1))
	}
	return cell
}

// withoutPackage returns a line of Go, or nothing for a package clause.
func (c *Cell) withoutPackage(number int, line string) string {
	if packageClause.MatchString(line) {
		return ""
	}
	if strings.HasPrefix(line, "package") {
		c.Warnings = append(c.Warnings,
			fmt.Sprintf(`GoNB would drop line %d, as it begins with "package"; indent it`, number))
	}
	return line
}

func newCommand(line int, text string) Command {
	if text[0] == '!' {
		script, inBuildFolder := strings.CutPrefix(strings.TrimSpace(text[1:]), "*")
		if inBuildFolder {
			return Command{Line: line, Name: "!*", Rest: script}
		}
		return Command{Line: line, Name: "!", Rest: script}
	}
	text = strings.TrimSpace(text[1:])
	end := strings.IndexAny(text+" ", " \t")
	return Command{Line: line, Name: "%" + text[:end], Rest: strings.TrimSpace(text[end:])}
}

// TakesCell reports whether the command, like %%bash, is about the whole cell.
func (c Command) TakesCell() bool { return len(c.Name) > 2 && strings.HasPrefix(c.Name, "%%") }

var (
	word   = regexp.MustCompile(`(?:[^\s"]|"(?:[^"\\]|\\.)*"?)+`)
	quoted = regexp.MustCompile(`"((?:[^"\\]|\\.)*)"?`)
	escape = strings.NewReplacer(`\n`, "\n", `\t`, "\t", `\"`, `"`, `\\`, `\`)

	knownEscape = regexp.MustCompile(`\\[nt"\\]`)
)

// Words splits Rest at spaces outside double quotes.
func (c Command) Words() []string {
	words := word.FindAllString(c.Rest, -1)
	for i := range words {
		words[i] = quoted.ReplaceAllStringFunc(words[i], func(part string) string {
			return escape.Replace(quoted.FindStringSubmatch(part)[1])
		})
	}
	return words
}

// Unquoted returns Rest without the parts in double quotes.
func (c Command) Unquoted() string { return quoted.ReplaceAllString(c.Rest, "") }

// Garbled reports whether GoNB would read other words than Words does: it drops
// the backslash of an unknown escape, and takes each byte for a character.
func (c Command) Garbled() bool {
	for _, part := range quoted.FindAllString(c.Rest, -1) {
		if strings.Contains(knownEscape.ReplaceAllString(part, ""), `\`) {
			return true
		}
	}
	return strings.ContainsFunc(c.Rest, func(r rune) bool { return r > unicode.MaxASCII })
}

// HasCode reports whether there is anything to compile.
func (c Cell) HasCode() bool { return strings.TrimSpace(c.code) != "" }

// mark is a directive that gives the next line its place in the cell.
func (c Cell) mark(line, column int) string {
	return fmt.Sprintf("//line cell-%d.go:%d:%d\n", c.Number, line, column)
}

// Place is a line of a cell, both counted from 1.
type Place struct{ Cell, Line int }

func (p Place) String() string {
	if p.Line == 0 {
		return fmt.Sprintf("cell %d", p.Cell)
	}
	return fmt.Sprintf("cell %d, line %d", p.Cell, p.Line)
}

var marked = regexp.MustCompile(`(?:[^\s(]*[/\\])?\bcell-(\d+)\.go:(\d+)(?::\d+| \+0x[0-9a-f]+)?`)

// Locate spells out the places that a message of the compiler or a stack trace
// names, and returns them in order.
func Locate(message string) (string, []Place) {
	var places []Place
	message = marked.ReplaceAllStringFunc(message, func(match string) string {
		numbers := marked.FindStringSubmatch(match)
		cell, _ := strconv.Atoi(numbers[1])
		line, _ := strconv.Atoi(numbers[2])
		places = append(places, Place{cell, line})
		return Place{cell, line}.String()
	})
	return message, places
}

// syntax is a cell's parsed code.
type syntax struct {
	Cell
	file   *ast.File
	tokens *token.File
	text   string
}

func (c Cell) parse() (syntax, error) {
	text := "package main\n" + c.mark(1, 1) + c.code
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "main.go", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return syntax{}, err
	}
	return syntax{c, file, files.File(file.Pos()), text}, nil
}

func (s syntax) between(from, to token.Pos) string {
	return s.text[s.tokens.Offset(from):s.tokens.Offset(to)]
}

// position is a place in the cell, whatever line directives the cell has of its own.
func (s syntax) position(pos token.Pos) token.Position {
	const linesAdded = 2
	position := s.tokens.PositionFor(pos, false)
	position.Line -= linesAdded
	return position
}

func (s syntax) markAt(pos token.Pos) string {
	position := s.position(pos)
	return s.mark(position.Line, position.Column)
}
