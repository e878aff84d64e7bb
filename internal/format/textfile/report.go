package textfile

import (
	"fmt"
	"regexp"
	"strings"
)

// Error is a failure to read a file.
type Error struct {
	// File is the file's path, and Line counts from 1. Line is 0 for the whole file.
	File string
	Line int
	// Option is the first flag that the message offers as a cure, such as "--columns". It may be empty.
	Option string
	Err    error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s: line %d: %v", e.File, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an *Error about a line, or about the whole file for line 0. A
// failure to read the file takes its place, since that is the cause.
func (f *File) Errorf(line int, format string, args ...any) error {
	if f.err != nil {
		return f.err
	}
	e := &Error{File: f.name, Line: line, Err: fmt.Errorf(format, args...)}
	quotedOrFlag := regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\B--[a-z][a-z-]*`)
	for _, match := range quotedOrFlag.FindAllString(e.Err.Error(), -1) {
		if e.Option == "" && match[0] == '-' {
			e.Option = match
		}
	}
	if f.doubts != nil {
		e.Err = fmt.Errorf("%w (%s)", e.Err, strings.Join(f.doubts, "; and "))
	}
	if f.Origin != nil && line > 0 {
		e.File, e.Line = f.Origin(line)
	}
	return e
}

// Notef records a choice made in reading.
func (f *File) Notef(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// Warnf records a doubt.
func (f *File) Warnf(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

// Doubtf is Warnf for something that could cause a later error, which then repeats it.
func (f *File) Doubtf(format string, args ...any) {
	f.Warnf(format, args...)
	f.doubts = append(f.doubts, fmt.Sprintf(format, args...))
}

// CheckRows refuses the row on a line if a list would then have too many rows, or pass the memory limit.
func (f *File) CheckRows(line, rows int, bytesPerRow float64) error {
	const cure = "check that it is the right file"
	if rows > MaxRows {
		return f.Errorf(line, "the list is over the limit of %d rows; %s", MaxRows, cure)
	}
	if bytes := float64(rows)*bytesPerRow + f.Limit().Overhead(); bytes > float64(f.Limit()) {
		return f.Errorf(line, "%w", f.Limit().Check(fmt.Sprintf("a list of %d entries or more", rows), bytes, cure))
	}
	return nil
}
