package nbexec

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/embedsrc"
)

func (s *session) workspaceFile() string { return filepath.Join(s.build, "go.work") }

func (s *session) module() (*modfile.File, error) {
	content, err := os.ReadFile(filepath.Join(s.build, "go.mod"))
	if err != nil {
		return nil, err
	}
	return modfile.Parse("go.mod", content, nil)
}

// linkWorkspace does what the set-up cell does under GoNB, so that a later cell can `go work use` a module.
func (s *session) linkWorkspace() error {
	module, err := s.module()
	if err != nil {
		return err
	}
	workspace := &modfile.WorkFile{Syntax: new(modfile.FileSyntax)}
	if module.Go != nil {
		err = workspace.AddGoStmt(module.Go.Version)
	}
	workspace.AddNewUse(".", "")
	workspace.AddNewUse(s.Library, "")
	s.linkedWorkspace = modfile.Format(workspace.Syntax)
	return errors.Join(err, os.WriteFile(s.workspaceFile(), s.linkedWorkspace, 0o600))
}

// hasOwnWorkspace reports whether the notebook made a workspace, changed that of the set-up cell, or named one.
func (s *session) hasOwnWorkspace() bool {
	content, err := os.ReadFile(s.workspaceFile())
	return err == nil && !bytes.Equal(content, s.linkedWorkspace) || s.variable("GOWORK") != ""
}

func (s *session) hasOwnModules() bool {
	module, err := s.module()
	return s.hasOwnWorkspace() || err == nil && slices.ContainsFunc(module.Replace, func(r *modfile.Replace) bool {
		return r.Old.Path != embedsrc.Module && r.New.Version == ""
	})
}

// localFiles is a template for `go list` that gives the files of each package in a local module of the notebook's own.
const localFiles = `{{with $module := .Module}}` +
	`{{if and (or .Main (and .Replace (not .Replace.Version))) (ne .Path "` + embedsrc.Module + `" ) (ne .Path "` + cellModule + `")}}` +
	`{{println .GoMod}}{{range $.GoFiles}}{{println (print $.Dir "/" .)}}{{end}}` +
	`{{range $.EmbedFiles}}{{println (print $.Dir "/" .)}}{{end}}{{end}}{{end}}`

// noteOwnModules counts the source of the notebook's own modules among its inputs.
func (s *session) noteOwnModules() {
	if !s.hasOwnModules() {
		return
	}
	listed, _ := s.goTool("list", "-buildvcs=false", "-deps", "-f", localFiles, ".").Output() // It was just built.
	for line := range strings.Lines(string(listed)) {
		if file, err := provenance.Describe(filepath.Clean(strings.TrimRight(line, "\r\n"))); err == nil {
			s.moduleFiles = append(s.moduleFiles, file)
		}
	}
}
