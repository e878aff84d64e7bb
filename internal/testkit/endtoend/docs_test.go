package endtoend

import (
	"fmt"
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/cache/embedsrc"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

type block struct {
	language, code string
	line           int
}

var fence = regexp.MustCompile("(?ms)^( *)```(\\w*)\n(.*?)^ *```$")

func blocksOf(page string) []block {
	var blocks []block
	for _, at := range fence.FindAllStringSubmatchIndex(page, -1) {
		indent := page[at[2]:at[3]]
		code := strings.ReplaceAll("\n"+page[at[6]:at[7]], "\n"+indent, "\n")[1:]
		blocks = append(blocks, block{page[at[4]:at[5]], code, 1 + strings.Count(page[:at[0]], "\n")})
	}
	return blocks
}

// pages lists the Markdown files at the root and at any depth under docs.
func pages(t *testing.T) []string {
	found := find(t, "*.md")
	must(t, fs.WalkDir(os.DirFS(testenv.Root(t)), "docs", func(name string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(name, ".md") {
			found = append(found, name)
		}
		return err
	}))
	return found
}

// prelude lets a page's commands run in an empty folder. Those that need a clone
// are given the repository, and `go test` only plans, or it would run this test again.
const prelude = `set -euo pipefail
git() {
	[ "$1" = clone ] || { command git "$@"; return; }
	mkdir "$(basename "${3:-$2}" .git)"
}
go() {
	case "$1 ${2:-}" in
	"run ./"*) command go -C "$REPOSITORY" build -o "$PROGRAMS/command" "$2" && "$PROGRAMS/command" "${@:3}" ;;
	"install ./"*) GOBIN="$PROGRAMS" command go -C "$REPOSITORY" "$@" ;;
	"test "*) command go -C "$REPOSITORY" test -n "${@:2}" 2>"$PROGRAMS/plan" >&2 ||
		{ tail "$PROGRAMS/plan" >&2; false; } ;;
	*) command go "$@" ;;
	esac
}
`

const buildAndRun = `command go -C "$PROGRAMS" build -ldflags=-w -o %[1]s/run ./%[1]s
"$PROGRAMS/%[1]s/run"
`

// A page is one shell session, so its blocks may build on each other.
func TestTheManualsCommandsAndProgramsRun(t *testing.T) {
	t.Parallel()
	for _, page := range pages(t) {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			u := analyst(t).withData()
			bash := testenv.Tool(t, "bash")
			outside := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				t.Errorf("the page needs %s; fence that block as text", r.Host)
				w.WriteHeader(http.StatusForbidden)
			}))
			defer outside.Close()
			u.needModuleGraph()
			programs := u.in(t.TempDir())
			programs.run("go", "mod", "init", "example")
			programs.run("go", "work", "init", ".", u.run("welmax", "source"))

			script := prelude
			for _, b := range blocksOf(read(t, filepath.Join(testenv.Root(t), page))) {
				announce := fmt.Sprintf("echo '== %s:%d' >&2\n", page, b.line)
				switch name := fmt.Sprint("line", b.line); b.language {
				case "sh":
					script += announce + b.code
				case "go":
					programs.write(name+"/main.go", b.code)
					script += announce + fmt.Sprintf(buildAndRun, name)
				}
			}
			programs.write("page.sh", script)
			u.with("REPOSITORY="+testenv.Root(t), "PROGRAMS="+programs.folder, "GIT_ALLOW_PROTOCOL=file",
				"HTTPS_PROXY="+outside.URL, "HTTP_PROXY="+outside.URL, "NO_PROXY=",
				"https_proxy="+outside.URL, "http_proxy="+outside.URL, "no_proxy=",
			).run(bash, programs.path("page.sh"))
		})
	}
}

func TestTheManualsBlocksAreFencedToBeRun(t *testing.T) {
	for _, page := range pages(t) {
		for _, b := range blocksOf(read(t, filepath.Join(testenv.Root(t), page))) {
			switch b.language {
			case "", "bash", "shell", "console":
				t.Errorf("%s:%d: fence the block as sh to have it tested, or as text", page, b.line)
			case "go":
				if _, err := parser.ParseFile(token.NewFileSet(), "", b.code, 0); err != nil {
					t.Errorf("%s:%d: make the block a whole program, or fence it as text: %v", page, b.line, err)
				}
			}
		}
	}
}

var link = regexp.MustCompile(`\]\(([^):#\s]+)(#[^)]*)?\)`)

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		path := filepath.Join(testenv.Root(t), page)
		for _, match := range link.FindAllStringSubmatch(fence.ReplaceAllString(read(t, path), ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), match[1])); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, match[1])
			}
		}
	}
}

func TestEveryPublicPackageHasAnExampleThatRuns(t *testing.T) {
	for _, path := range append(embedsrc.Packages(), embedsrc.Module, embedsrc.Module+"/notebooks") {
		var files []*ast.File
		for _, name := range find(t, strings.TrimPrefix(path+"/*.go", embedsrc.Module+"/")) {
			source := filepath.Join(testenv.Root(t), name)
			file, err := parser.ParseFile(token.NewFileSet(), source, nil, parser.ParseComments)
			must(t, err)
			files = append(files, file)
		}
		if !slices.ContainsFunc(doc.Examples(files...), func(e *doc.Example) bool { return e.Output != "" }) {
			t.Errorf("%s has no Example with an Output comment", path)
		}
	}
}
