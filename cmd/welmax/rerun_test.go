package main

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/rerun"
	"github.com/welmax/welmax/internal/notebook/results"
	"github.com/welmax/welmax/internal/testkit/compat"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
)

// authorsFolder holds small inputs for every command. A report must show nothing of its path.
func authorsFolder(t *testing.T) string {
	folder := filepath.Join(t.TempDir(), "secret-client")
	for _, name := range []string{"stars.csv", "friends.csv", "adoptions.csv", "people.csv"} {
		place(t, filepath.Join(folder, name), contentOf(t, compat.Path(t, name)))
	}
	place(t, filepath.Join(folder, "items.csv"), "item,utility\ni,2\nj,0.5\nk,0.25\n")
	place(t, filepath.Join(folder, "seeds.csv"), "node,item\na,i\nb,j\n")
	place(t, filepath.Join(folder, "baskets.txt"), strings.Repeat("tea milk\ntea\ncoffee\ntea\n", 30))
	place(t, filepath.Join(folder, "2023", "net.csv"), twoStars)
	place(t, filepath.Join(folder, "2024", "net.csv"), twoStars+"b,b2\n")
	place(t, filepath.Join(folder, "parts", "part-0.csv"), twoStars)
	place(t, filepath.Join(folder, "parts", "part-1.csv"), "from,to\nb,b2\n")
	place(t, filepath.Join(folder, "spec.json"), `{"format": 1, "networks": ["2023/net.csv", "2024/net.csv"],
		"configurations": ["items.csv"], "budgets": [1, 2], "solvers": ["degree", "random"],
		"simulations": 50, "repetitions": 2, "baseline": "degree"}`)
	return folder
}

const (
	quickProblem = " --items @/items.csv --probability 0.5 --simulations 100 --epsilon 0.5"
	quickLearn   = "learn @/baskets.txt --items tea,milk"
)

// reportLines make every kind of report. @ stands for the author's folder, and the first file after it is an input.
var reportLines = []string{
	"solve --graph @/stars.csv --nodes @/people.csv --spend 4 --effort 0.01 --out @/plan.csv --tables @/tables" + quickProblem,
	"evaluate --graph @/2023/net.csv --allocation @/seeds.csv --effort 0.01" + quickProblem,
	"sensitivity --graph=@/2024/net.csv --allocation @/seeds.csv --solver degree" + quickProblem,
	"influence --graph @/friends.csv --log @/adoptions.csv --replicates 5 --out @/arcs.tsv",
	"sweep @/spec.json --out @/results.csv",
	quickLearn + " --out @/learned.json",
}

func TestEveryCommandWithAReportIsRerun(t *testing.T) {
	for _, cmd := range commands() {
		covered := slices.ContainsFunc(reportLines, func(line string) bool { return strings.HasPrefix(line, cmd.Name()+" ") })
		if cmd.Flags().Lookup(reportFlag) != nil && !covered {
			t.Errorf("reportLines lacks %s", cmd.Name())
		}
	}
}

// makeReport runs a line in an empty folder, and returns the report.
func makeReport(t *testing.T, author, stdin, line string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	line = strings.ReplaceAll(line+" --report @/report.html", "@", author)
	if status, _, stderr := feed(t, stdin, line); status != 0 {
		t.Fatalf("%s: status %d\n%s", line, status, stderr)
	}
	page := contentOf(t, filepath.Join(author, "report.html"))
	if strings.Contains(page, "secret-client") || strings.Contains(page, filepath.Dir(author)) {
		t.Error("the report shows the author's folder")
	}
	return page
}

// rerunPage reruns a report in an empty folder with an empty cache, and stays in that folder.
func rerunPage(t *testing.T, page, flags string) (verdict rerun.Answer) {
	t.Helper()
	t.Chdir(t.TempDir())
	place(t, "report.html", page)
	status, stdout, stderr := feed(t, "", "rerun report.html --json "+flags)
	if err := json.Unmarshal([]byte(stdout), &verdict); err != nil || verdict.Format != 1 {
		t.Fatalf("status %d, %v\n%s%s", status, err, stdout, stderr)
	}
	if verdict.Reproduced != (status == 0) || verdict.Reproduced != (len(verdict.Differences) == 0 && verdict.Error == "") {
		t.Errorf("status %d with %+v", status, verdict)
	}
	return verdict
}

func wantReproduced(t *testing.T, page, flags string) {
	t.Helper()
	if verdict := rerunPage(t, page, flags); !verdict.Reproduced {
		t.Errorf("%+v", verdict)
	}
}

func wantRefused(t *testing.T, page, flags string, words ...string) {
	t.Helper()
	verdict := rerunPage(t, page, flags)
	for _, word := range words {
		if !strings.Contains(verdict.Error, word) {
			t.Errorf("want an error with %q, got %+v", word, verdict)
		}
	}
}

// forged changes a report as someone would who knows its format: the recipe then fits the page.
func forged(t *testing.T, page string, editPage func(string) string, editRecipe func(*recipe.Recipe)) string {
	t.Helper()
	report := uictest.Must(recipe.Parse([]byte(page)))(t)
	page = regexp.MustCompile(`(id="welmax-recipe">)[^<]*`).ReplaceAllString(page, "$1")
	if editPage != nil {
		page = editPage(page)
	}
	if editRecipe != nil {
		editRecipe(&report.Recipe)
	}
	var out strings.Builder
	if err := report.WriteInto(&out, []byte(page)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var shownNumber = regexp.MustCompile(`<td align="\w+">(\d)[\d,. ±]*<`)

// withAnotherNumber puts a 9 before the first number in a table, as readers see it.
func withAnotherNumber(page string) string {
	at := shownNumber.FindStringSubmatchIndex(page)[2]
	return page[:at] + "9" + page[at:]
}

func filesIn(t *testing.T, folder string) (names []string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func TestEveryKindOfReportRerunsUntilAnInputOrAResultIsAltered(t *testing.T) {
	for _, line := range reportLines {
		name, _, _ := strings.Cut(line, " ")
		t.Run(name, func(t *testing.T) {
			if name != "learn" {
				testenv.Slow(t, "computes each report five times")
			}
			author := authorsFolder(t)
			packed := makeReport(t, author, "", line+" --pack")
			wantReproduced(t, packed, "")
			if left := filesIn(t, "."); len(left) != 1 {
				t.Errorf("without --out the rerun left %v", left)
			}
			verdict := rerunPage(t, forged(t, packed, withAnotherNumber, nil), "")
			if d := verdict.Differences; len(d) != 1 || d[0].Row == "" || d[0].Reported != "shown as 9"+d[0].Computed {
				t.Errorf("with another number: %+v", verdict)
			}

			plain := makeReport(t, author, "", line)
			if strings.Contains(plain, `"gzip":`) || strings.Contains(plain, "This file carries") {
				t.Error("files are packed unasked")
			}
			input := regexp.MustCompile(`@/(\S+)`).FindStringSubmatch(line)[1]
			wantReproduced(t, plain, "--data "+author)
			wantRefused(t, plain, "", filepath.Base(input)+" is missing", "--data")
			path := filepath.Join(author, input)
			place(t, path, strings.Replace(contentOf(t, path), "a", "z", 1))
			wantRefused(t, plain, "--data "+filepath.Dir(path), filepath.Base(input)+" has changed", "original")
		})
	}
}

func TestInputsOfEveryShapeArePackedWithoutTheirPaths(t *testing.T) {
	testenv.Slow(t, "makes a report of each shape")
	const evaluate = "evaluate --allocation @/seeds.csv --effort 0.01" + quickProblem
	for name, c := range map[string]struct{ line, inputs string }{
		"standard input":    {evaluate + " --graph -", "items.csv seeds.csv standard-input"},
		"a folder of parts": {evaluate + " --graph @//parts/", "items.csv parts/part-0.csv parts/part-1.csv seeds.csv"},
		"a built-in name":   {evaluate + " --graph @/nethept", "items.csv nethept seeds.csv"},
		"one name twice":    {evaluate + " --graph @/2023/seeds.csv", "2/seeds.csv items.csv seeds.csv"},
		"a sheet":           {evaluate + " --graph @/both.zip#net.csv", "both.zip items.csv seeds.csv"},
		"an attachment":     {quickLearn + " --attach @/2024", "2024/net.csv baskets.txt"},
		"other plans": {"solve --graph @/2024/net.csv --budget 1 --effort 0.01 --against @/seeds.csv --against degree " +
			"--adopted @/adopted.txt" + quickProblem, "adopted.txt items.csv net.csv seeds.csv"},
		"groups": {"solve --graph @/2023/net.csv --budget 1 --effort 0.01 --nodes @/groups.csv --objective maximin " +
			"--tradeoff 2" + quickProblem, "groups.csv items.csv net.csv"},
		"tastes":          {evaluate + " --graph @/2023/net.csv --tastes @/likes.csv", "items.csv likes.csv net.csv seeds.csv"},
		"learned tastes":  {"learn @/orders.csv --user who --items tea,coffee --tastes @/tastes.csv", "orders.csv"},
		"paths in a spec": {"sweep @/specs/far.json", "2/net.csv 3/net.csv far.json items.csv net.csv parts/part-0.csv parts/part-1.csv"},
	} {
		t.Run(name, func(t *testing.T) {
			author := authorsFolder(t)
			place(t, filepath.Join(author, "nethept"), twoStars)
			place(t, filepath.Join(author, "2023", "seeds.csv"), twoStars)
			place(t, filepath.Join(author, "specs", "net.csv"), twoStars+"a,a4\n")
			place(t, filepath.Join(author, "likes.csv"), "node,i\na1,-1\na2,3\n")
			place(t, filepath.Join(author, "adopted.txt"), "a1\n")
			place(t, filepath.Join(author, "groups.csv"), "node,group\na,x\na1,x\na2,x\na3,x\nb,y\nb1,y\n")
			place(t, filepath.Join(author, "orders.csv"), "who,item\n"+strings.Repeat("ann,tea\nbob,coffee\nann,tea\nbob,tea\n", 20))
			place(t, filepath.Join(author, "both.zip"), zipOf(t, "net.csv", twoStars, "other.csv", "x,y\n"))
			place(t, filepath.Join(author, "specs", "far.json"), fmt.Sprintf(`{"format": 1, "budgets": [1], "solvers": ["degree"],
				"networks": [%q, "../2024/net.csv", {"graph": "net.csv", "name": "near"}, "../parts"], "configurations": ["../items.csv"], "simulations": 50}`,
				filepath.Join(author, "2023", "net.csv")))
			page := makeReport(t, author, twoStars, c.line+" --pack")
			if err := os.RemoveAll(author); err != nil {
				t.Fatal(err)
			}
			wantReproduced(t, page, "")
			wantExit(t, "rerun report.html --extract files", 0, "")
			if got := strings.Join(filesIn(t, "files"), " "); got != c.inputs {
				t.Errorf("it carries %s", got)
			}
		})
	}
}

func TestARerunFindsNothingInTheCacheAndSubmitsNoJobs(t *testing.T) {
	author := authorsFolder(t)
	t.Chdir(author)
	t.Setenv("WELMAX_CACHE", t.TempDir())
	wantExit(t, "sweep spec.json --cached --report report.html", 1, "finish the sweep first")
	wantExit(t, "sweep spec.json", 0, "")
	wantExit(t, "sweep spec.json --cached --report report.html", 0, "(cached)")
	wantExit(t, "rerun report.html --out again", 0, "is reproduced")
	if strings.Contains(contentOf(t, "again/report.html"), "(cached)") {
		t.Error("the rerun used the cache")
	}
	// With no program on PATH, any attempt to submit would fail.
	t.Setenv("PATH", t.TempDir())
	onSlurm := forged(t, contentOf(t, "report.html"), func(page string) string {
		return strings.Replace(page, "spec.json --cached", "spec.json --slurm --wait", 1)
	}, func(r *recipe.Recipe) {
		r.Command = strings.Fields("sweep spec.json --slurm --wait --report report.html")
	})
	wantReproduced(t, onSlurm, "--data "+author)
}

func TestNamedDataAreCreditedAndNeverPackedOrReplaced(t *testing.T) {
	data := filepath.Dir(testenv.Data(t, "lastfm-genres-labels.txt"))
	testenv.Slow(t, "fits real data twice")
	t.Chdir(t.TempDir())
	t.Setenv("WELMAX_DATA", data)
	wantExit(t, "learn lastfm --items indie,rock --report report.html --pack", 0, "")
	page := contentOf(t, "report.html")
	if !strings.Contains(page, "Credit: ") || strings.Contains(page, `"gzip":`) || strings.Contains(page, data) {
		t.Error("the report lacks the credit, or holds the data or their path")
	}
	wantExit(t, "rerun report.html", 0, "is reproduced")
	wantRefused(t, page, "", "is missing", "welmax data get lastfm")
}

func TestAStrangersCommandStaysWithinItsFolder(t *testing.T) {
	author := authorsFolder(t)
	page := makeReport(t, author, "", quickLearn+" --pack")
	victim := t.TempDir()
	place(t, filepath.Join(victim, "private.txt"), "tea milk\ntea\n")
	for line, words := range map[string]string{
		"learn @/private.txt --report report.html":                     "no file outside",
		"learn ../../private.txt --report report.html":                 "no file outside",
		"learn baskets.txt --labels @/private.txt --report r.html":     "no file outside",
		"learn baskets.txt --report report.html --attach @":            "no file outside",
		"learn baskets.txt --report @/private.txt":                     "no file outside",
		"learn baskets.txt --report report.html --save ../../new.json": "no file outside",
		"learn baskets.txt --out @/new.json":                           "no file outside",
		"learn baskets.txt --help":                                     "writes no report",
		"cache clear":                                                  "no command",
		"data get nethept":                                             "no command",
		"run lastfm":                                                   "no command",
		"rerun report.html":                                            "no command",
	} {
		command := strings.Fields(strings.ReplaceAll(line, "@", victim))
		wantRefused(t, forged(t, page, nil, func(r *recipe.Recipe) { r.Command = command }), "--out "+victim, words)
		if left := filesIn(t, victim); len(left) != 1 || contentOf(t, filepath.Join(victim, left[0])) != "tea milk\ntea\n" {
			t.Fatalf("after %s the folder holds %v", line, left)
		}
	}

	plain := makeReport(t, author, "", quickLearn)
	if os.Symlink(filepath.Join(author, "baskets.txt"), filepath.Join(victim, "baskets.txt")) == nil {
		wantRefused(t, plain, "--data "+victim, "is a link that leads out")
	}
}

func TestAReportCannotLiftItsReadersMemoryLimit(t *testing.T) {
	author := authorsFolder(t)
	var log strings.Builder
	for item := range 5000 {
		fmt.Fprintf(&log, "tea item%d\n", item)
	}
	place(t, filepath.Join(author, "long.txt"), log.String())
	t.Setenv("WELMAX_MEMORY", "1TB")
	page := makeReport(t, author, "", "learn @/long.txt --format baskets --corrections 0 --save @/model.json --memory 1TB --pack")
	t.Setenv("WELMAX_MEMORY", "2MB")
	wantRefused(t, page, "", "stopped", "memory limit of 2 MB")
}

func TestNothingIsOverwrittenOrHidden(t *testing.T) {
	author := authorsFolder(t)
	page := makeReport(t, author, "", quickLearn+" --pack --out @/.profile")
	wantReproduced(t, page, "--out .")
	if got := filesIn(t, "."); !slices.Equal(got, []string{"_profile", "report-2.html", "report.html"}) ||
		contentOf(t, "report.html") != page {
		t.Errorf("the folder holds %v", got)
	}
	for range 2 {
		wantExit(t, "rerun report.html --extract .", 0, "baskets.txt")
	}
	if contentOf(t, "baskets.txt") != contentOf(t, filepath.Join(author, "baskets.txt")) {
		t.Error("the extracted file is not the packed one")
	}
	place(t, "baskets.txt", "mine")
	wantExit(t, "rerun report.html --extract .", 1, "nothing is overwritten")
	place(t, "report.html", forged(t, page, nil, func(r *recipe.Recipe) { r.Inputs[0].Name = ".config/x" }))
	wantExit(t, "rerun report.html --extract .", 1, "hidden file")
	if contentOf(t, "baskets.txt") != "mine" {
		t.Error("a file was overwritten")
	}
	t.Chdir(author)
	for range 2 {
		wantExit(t, "learn baskets.txt --out items.json --report report.html --attach .", 0, "")
	}
	wantExit(t, "rerun report.html", 0, "is reproduced")
	wantExit(t, "learn baskets.txt --pack", 2, "add --report")
	wantExit(t, "learn baskets.txt --report r.html --attach absent", 1, "cannot attach absent")
}

func TestAnAlteredPageNeverPasses(t *testing.T) {
	page := makeReport(t, authorsFolder(t), "", quickLearn+" --pack")
	wantReproduced(t, "\ufeff"+strings.ReplaceAll(page+"\n", "\n", "\r\n"), "")
	replace := func(old, fresh string) func(string) string {
		return func(page string) string { return strings.Replace(page, old, fresh, 1) }
	}
	for place, edit := range map[string]func(string) string{
		"table":            replace(`["tea",0.`, `["tea",1.`),
		"text":             replace("the higher its utility", "the lower its utility"),
		"the page's order": replace("</style>", "td::before{content:'9'}</style>"),
	} {
		for _, altered := range []string{edit(page), forged(t, page, edit, nil)} {
			if d := rerunPage(t, altered, "").Differences; len(d) == 0 || !strings.HasPrefix(d[0].Place, place) {
				t.Errorf("want a difference in %s, got %+v", place, d)
			}
		}
	}
	at := strings.LastIndex(page, `["tea",0.`)
	inRecipe := page[:at] + strings.Replace(page[at:], `0.`, `1.`, 1)
	if d := rerunPage(t, inRecipe, "").Differences; len(d) != 1 || d[0].Column != "probability" {
		t.Errorf("with another result in the recipe: %+v", d)
	}
}

func TestAnotherVersionIsJudgedByItsStandardErrors(t *testing.T) {
	author := authorsFolder(t)
	sweep := func(probability string, seed int) string {
		place(t, filepath.Join(author, "spec.json"), fmt.Sprintf(`{"format": 1, "configurations": ["items.csv"],
			"networks": [{"graph": "2023/net.csv", "name": "stars", "probability": %q}], "budgets": [1],
			"solvers": ["degree"], "simulations": 400, "settings": {"seed": %d}}`, probability, seed))
		return makeReport(t, author, "", "sweep @/spec.json --pack")
	}
	page := sweep("0.5", 1)
	// Another spec stands for a version that draws other random numbers, or that simulates something else.
	for probability, within := range map[string]bool{"0.5": true, "0.1": false} {
		later := uictest.Must(recipe.Parse([]byte(sweep(probability, 2))))(t)
		verdict := rerunPage(t, forged(t, page, nil, func(r *recipe.Recipe) {
			r.Source = "earlier"
			r.Inputs = later.Inputs
		}), "")
		at := slices.IndexFunc(verdict.Differences, func(d results.Difference) bool { return d.Column == "welfare" })
		if !verdict.OtherVersion || at < 0 || *verdict.Differences[at].WithinStandardErrors != within {
			t.Fatalf("at probability %s: %+v", probability, verdict)
		}
		wantExit(t, "rerun report.html", 1, map[bool]string{true: "as chance allows", false: "are not within 3"}[within])
	}
}

func TestVersionIsWhatReportsShow(t *testing.T) {
	status, version, _ := feed(t, "", "--version")
	page := makeReport(t, authorsFolder(t), "", quickLearn)
	if status != 0 || !strings.Contains(version, "(source ") || !strings.Contains(page, ">"+strings.TrimSpace(version)) {
		t.Errorf("status %d, %q", status, version)
	}
}

func zipOf(t *testing.T, namesAndContents ...string) string {
	var content strings.Builder
	archive := zip.NewWriter(&content)
	for pair := range slices.Chunk(namesAndContents, 2) {
		fmt.Fprint(uictest.Must(archive.Create(pair[0]))(t), pair[1])
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return content.String()
}

// Nothing in the frozen sweep is random, so its welfare holds in every version.
func TestAFrozenCommandReportStillReruns(t *testing.T) {
	verdict := rerunPage(t, contentOf(t, compat.Path(t, "../next/sweep-report.html")), "")
	isWelfare := func(d results.Difference) bool {
		return d.Column == "welfare" || d.Computed == "(nothing)" && d.Place != "text"
	}
	if verdict.Error != "" || slices.ContainsFunc(verdict.Differences, isWelfare) {
		t.Errorf("%+v", verdict)
	}
}
