package endtoend

import (
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/cache/embedsrc"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

var release = module.Version{Path: embedsrc.Module, Version: "v0.1.0"}

// archive packs the repository as a module proxy would.
func archive(t *testing.T, path string) {
	t.Helper()
	must(t, atomicfile.Write(path, func(w io.Writer) error { return zip.CreateFromDir(w, release, testenv.Root(t)) }))
}

// clone returns a copy of the repository's files.
func clone(t *testing.T) string {
	t.Helper()
	packed := filepath.Join(t.TempDir(), "welmax.zip")
	folder := filepath.Join(t.TempDir(), "welmax")
	archive(t, packed)
	must(t, zip.Unzip(folder, release, packed))
	// In a linked work tree .git is a file, and a copy of it would lead git to the real repository.
	must(t, os.RemoveAll(filepath.Join(folder, ".git")))
	return folder
}

func fileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// importer is a program of another module, which uses every public package.
func importer() string {
	source := "package main\n\nimport (\n\"context\"\n\"fmt\"\n"
	for _, path := range embedsrc.Packages() {
		source += "_ \"" + path + "\"\n"
	}
	for _, name := range []string{"datasets", "solvers", "uic"} {
		source += "\"" + embedsrc.Module + "/" + name + "\"\n"
	}
	return source + `)

func main() {
	star, _ := datasets.Graph("star.txt")
	items, _ := datasets.Items("c1")
	problem := uic.Problem{Graph: star, Items: items, Budgets: uic.Each(1)}
	result, err := solvers.SeqGRD(context.Background(), problem, nil)
	fmt.Println(result.Allocation["i"], err)
}
`
}

// The installs share a module cache of their own, filled from this machine's.
// It holds only what installing fetched, and no made-up release enters the real one.
func TestInstalledWelmaxNeedsNoCheckout(t *testing.T) {
	t.Parallel()
	newcomer(t).needModuleGraph()
	dependencies := fileURL(filepath.Join(newcomer(t).run("go", "env", "GOMODCACHE"), "cache", "download"))
	modules := t.TempDir()
	stranger := func(t *testing.T) user { return newcomer(t).with("GOMODCACHE="+modules, "GOFLAGS=-modcacherw") }

	// publish makes a module proxy that serves the release.
	publish := func(u user) (proxy string) {
		u = u.in(u.t.TempDir())
		const versions = embedsrc.Module + "/@v/"
		archive(u.t, u.path(versions+release.Version+".zip"))
		u.write(versions+release.Version+".mod", read(u.t, filepath.Join(testenv.Root(u.t), "go.mod")))
		u.write(versions+release.Version+".info", `{"Version": "`+release.Version+`"}`)
		u.write(versions+"list", release.Version+"\n")
		return fileURL(u.folder) + "," + dependencies
	}

	// Each way installs, then deletes all that it installed from.
	for _, way := range []struct {
		name, version string
		install       func(u user)
	}{
		{"from the clone", "development version", func(u user) {
			folder := clone(u.t)
			u.in(folder).with("GOPROXY="+dependencies).run("go", "install", "./cmd/welmax")
			must(u.t, os.RemoveAll(folder))
		}},
		{"from a module zip", release.Version, func(u user) {
			u.with("GOPROXY="+publish(u)).run("go", "install", embedsrc.Module+"/cmd/welmax@"+release.Version)
		}},
		{"from a git URL", "v0.2.0", func(u user) {
			git := testenv.Tool(u.t, "git")
			origin := u.in(clone(u.t)).with("GIT_CONFIG_GLOBAL=" + os.DevNull)
			for _, command := range []string{
				"init -q", "add -A", "-c user.name=test -c user.email=test@localhost commit -qm Release", "tag v0.2.0",
			} {
				origin.run(git, strings.Fields(command)...)
			}
			u.with("GOPROXY="+dependencies, "GOPRIVATE="+embedsrc.Module, "GIT_ALLOW_PROTOCOL=file",
				"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url."+fileURL(origin.folder)+".insteadOf",
				"GIT_CONFIG_VALUE_0=https://"+embedsrc.Module,
			).run("go", "install", embedsrc.Module+"/cmd/welmax@latest")
			must(u.t, os.RemoveAll(origin.folder))
		}},
	} {
		t.Run(way.name, func(t *testing.T) {
			bin := t.TempDir()
			u := stranger(t).withPath(bin)
			way.install(u.with("GOBIN=" + bin))
			must(t, os.RemoveAll(filepath.Join(modules, filepath.Dir(embedsrc.Module))))
			u.runQuickly("lastfm", "lastfm")
			top, rest, _ := strings.Cut(u.read("out/lastfm.html"), "<h1")
			if !strings.Contains(top, standInNotice) || !strings.Contains(top, "welmax data get") ||
				!strings.Contains(u.read("out/lastfm.ipynb"), notebookNotice) {
				t.Error("the report or the notebook does not say that its data is built in")
			}
			if !strings.Contains(rest, figureTag) || !strings.Contains(rest, "welmax "+way.version) {
				t.Errorf("the report lacks figures, or the version %s", way.version)
			}
		})
	}

	t.Run("another module imports it", func(t *testing.T) {
		u := stranger(t)
		u = u.with("GOPROXY=" + publish(u))
		u.write("main.go", importer())
		u.write("star.txt", "hub a\nhub b\nhub c\n")
		u.run("go", "mod", "init", "example.com/study")
		u.run("go", "mod", "edit", "-require", release.String())
		if got := u.run("go", "run", "-mod=mod", "."); got != "[hub] <nil>" {
			t.Errorf("the program printed %q", got)
		}
	})
}
