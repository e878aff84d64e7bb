package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/welmax/welmax/datasets"
)

// feed runs a command line on standard input, with no data set downloaded.
func feed(t *testing.T, stdin, line string) (status int, stdout, stderr string) {
	t.Setenv("WELMAX_DATA", t.TempDir())
	t.Setenv("WELMAX_CACHE", t.TempDir())
	var out, diagnostics strings.Builder
	status = execute(t.Context(), strings.Fields(line), strings.NewReader(stdin), &out, &diagnostics)
	return status, out.String(), diagnostics.String()
}

func TestInfoReportsChoicesAndWarnsOnStandardError(t *testing.T) {
	const follows = "follower;followed\nann;bob\nann;bob\nbob;bob\ncy;bob\n"
	status, stdout, stderr := feed(t, follows, "info - --json")
	var info struct {
		Nodes, Arcs, Repeats int
		SelfLoops            int `json:"self_loops"`
	}
	if err := json.Unmarshal([]byte(stdout), &info); err != nil || status != 0 {
		t.Fatalf("status %d: %v\n%s", status, err, stderr)
	}
	if info.Nodes != 3 || info.Arcs != 2 || info.SelfLoops != 1 || info.Repeats != 1 || !strings.Contains(stderr, "--reverse") {
		t.Errorf("got %+v and %q", info, stderr)
	}
	_, stdout, stderr = feed(t, follows, "info - --undirected --probability 0.1")
	if !strings.Contains(stdout, "4 arcs, undirected") || !strings.Contains(stdout, "semicolon") || !strings.Contains(stdout, "all 0.1") || stderr != "" {
		t.Errorf("got %q and %q", stdout, stderr)
	}
}

func TestInfoGivesAStreamTheKeysOfAFile(t *testing.T) {
	keysOf := func(stdin, source string) (keys map[string]any) {
		status, stdout, stderr := feed(t, stdin, "info --json "+source)
		if err := json.Unmarshal([]byte(stdout), &keys); err != nil || status != 0 {
			t.Fatalf("%s: status %d: %v\n%s", source, status, err, stderr)
		}
		delete(keys, "name")
		return keys
	}
	// The second fails as a table of items, long before its end.
	for header, kind := range map[string]string{"user,item\n": "choices", "name,utility\n,\n": "graph"} {
		content := header + strings.Repeat("ann,tea\nbob,tea\nbob,jam\n", 4_000) + "cy,jam\n"
		path := filepath.Join(t.TempDir(), "input.csv")
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		want := keysOf("", path)
		if got := keysOf(content, "-"); !reflect.DeepEqual(got, want) || got["arcs"] == nil || got["kind"] != kind {
			t.Errorf("standard input gives %v, and a file %v", got, want)
		}
		if runtime.GOOS != "linux" {
			continue
		}
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		go func() {
			_, _ = writer.WriteString(content) // The comparison shows a failure.
			_ = writer.Close()
		}()
		if got := keysOf("", fmt.Sprint("/dev/fd/", reader.Fd())); !reflect.DeepEqual(got, want) {
			t.Errorf("a pipe gives %v, and a file %v", got, want)
		}
		_ = reader.Close()
	}
}

func TestInfoNeedsATemporaryFileOnlyForTheKeysOfAGraph(t *testing.T) {
	absent := filepath.Join(t.TempDir(), "absent")
	t.Setenv("TMPDIR", absent)
	t.Setenv("TMP", absent)
	if status, stdout, stderr := feed(t, "a b\n", "info - --json"); status != 0 || !strings.Contains(stdout, `"arcs"`) || stderr != "" {
		t.Errorf("a graph gives status %d, %s%s", status, stdout, stderr)
	}
	if status, _, stderr := feed(t, "user,item\nann,tea\n", "info - --json"); status != 0 || !strings.Contains(stderr, "--as graph") {
		t.Errorf("a log gives status %d, %s", status, stderr)
	}
}

const purchases = "order,product\n1,tea\n2,tea\n3,cake\n4,tea\n4,cake\n5,jam\n"

func TestLearnReportsAndWritesItems(t *testing.T) {
	out, saved := filepath.Join(t.TempDir(), "items.json"), filepath.Join(t.TempDir(), "model.json")
	status, stdout, stderr := feed(t, purchases, "learn - --corrections 0 --items tea,cake --json --out "+out+" --save "+saved)
	var got learnReport
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != 0 {
		t.Fatalf("status %d: %v\n%s", status, err, stderr)
	}
	if got.Choices != 5 || got.Corrections != 0 || len(got.Items) != 2 || got.Items[0].Probability != 0.5 || len(got.Bundles) != 1 {
		t.Errorf("got %s", stdout)
	}
	items, err := datasets.Items(out)
	if err != nil || math.Abs(items.List()[0].Utility-math.Log(5000)) > 1e-12 {
		t.Errorf("got %v, %v", items, err)
	}
	if _, stdout, _ = feed(t, "", "learn "+saved); !strings.Contains(stdout, "0.500000    8.517") {
		t.Errorf("the saved model gives %q", stdout)
	}
}

func TestReadingCommandsExitWithTheRightStatus(t *testing.T) {
	for line, want := range map[string]struct {
		status int
		text   string
	}{
		"data list":                 {0, "Benson, Kumar, Tomkins"},
		"data get nethep":           {exitFailure, `did you mean "nethept"`},
		"data get":                  {exitMisuse, "at least 1"},
		"data":                      {exitMisuse, "list"},
		"info nethept":              {exitFailure, "welmax data get nethept"},
		"info - --probability 2":    {exitMisuse, "from 0 to 1"},
		"info - --separator colour": {exitMisuse, "separator"},
		"info - --encoding martian": {exitMisuse, "encoding"},
		"learn - --corrections -1":  {exitMisuse, "negative"},
		"learn - --ranking best":    {exitMisuse, "lift"},
		"info - --format dot":       {exitMisuse, "graphml"},
		"learn - --scale 0":         {exitMisuse, "positive"},
		"learn - --items tee":       {exitFailure, `did you mean "tea"`},
	} {
		if status, stdout, stderr := feed(t, purchases, line); status != want.status || !strings.Contains(stdout+stderr, want.text) {
			t.Errorf("%s: status %d, %q", line, status, stdout+stderr)
		}
	}
}
