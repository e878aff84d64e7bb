package textfile

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/provenance"
)

// part is one of the files of a table that Spark, Dask or the like wrote as a folder.
type part struct {
	path string
	// keys and values come from folders such as year=2024, which hold a column that the files leave out.
	keys, values []string
	// firstLine is where the part starts in the whole text, and offset turns such a line into the part's own.
	firstLine, offset int
}

// listParts passes over hidden files and those such as _SUCCESS.
func (f *File) listParts(folder part) (parts []part, err error) {
	entries, err := provenance.ReadDir(folder.path)
	for _, entry := range entries {
		name := entry.Name()
		p := part{path: filepath.Join(folder.path, name), keys: folder.keys, values: folder.values}
		key, value, partitioned := strings.Cut(name, "=")
		switch {
		case name == "_delta_log" || name == "_temporary":
			return nil, f.Errorf(0, "the folder holds %s, so its files may be outdated or incomplete; export the table again", name)
		case name[0] == '.' || name[0] == '_' && !partitioned || leaflet.MatchString(name):
		case entry.IsDir() && partitioned:
			if plain, err := url.PathUnescape(value); err == nil {
				value = strings.TrimPrefix(plain, "__HIVE_DEFAULT_PARTITION__")
			}
			p.keys, p.values = append(slices.Clip(p.keys), key), append(slices.Clip(p.values), value)
			inner, err := f.listParts(p)
			if err != nil {
				return nil, err
			}
			parts = append(parts, inner...)
		case entry.IsDir():
			return nil, f.Errorf(0, notParts)
		default:
			parts = append(parts, p)
		}
	}
	return parts, err
}

const notParts = "this is a folder, and not one of numbered part files; name a file"

// openParts reads a folder as one text. Its checksum is that of the parts' checksums.
func (f *File) openParts(ctx context.Context) error {
	parts, err := f.listParts(part{path: f.name})
	if err != nil {
		return err
	}
	// Parts' names differ only in a number or a random id.
	serial := regexp.MustCompile(`[[:xdigit:]]*\d[[:xdigit:]-]*`)
	shape := func(p part) string { return serial.ReplaceAllString(filepath.Base(p.path), "0") }
	if len(parts) == 0 || slices.ContainsFunc(parts, func(p part) bool {
		return filepath.Ext(p.path) != ".parquet" && (shape(p) != shape(parts[0]) || !strings.Contains(shape(p), "0"))
	}) {
		return f.Errorf(0, notParts)
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(len(a.path), len(b.path)) })
	f.Notef("the folder's part files (%d) were read as one table", len(parts))
	f.member = filepath.Base(parts[0].path)
	f.raw = &meter{ctx: ctx, hash: sha256.New()}
	f.stated = true
	f.Origin = func(line int) (string, int) {
		at := len(parts) - 1
		for at > 0 && (parts[at].firstLine == 0 || parts[at].firstLine > line) {
			at--
		}
		return parts[at].path, line + parts[at].offset
	}
	f.text = f.pull(func(yield func([]byte) bool) (err error) {
		joined := joinedParts{whole: f, yield: yield}
		for at := 0; at < len(parts) && err == nil && !joined.stopped; at++ {
			err = joined.add(&parts[at])
		}
		return err
	})
	return nil
}

// joinedParts passes on the text of one part after another.
type joinedParts struct {
	whole   *File
	yield   func([]byte) bool
	stopped bool
	lines   int
	// top is the first line of all, and topRecurs says that it occurs again in its part, so it is no header.
	top       string
	topRecurs bool
}

func (j *joinedParts) add(p *part) error {
	f := j.whole
	options := f.options
	options.part = p
	file, err := OpenWith(f.raw.ctx, p.path, options)
	if err != nil {
		return err
	}
	defer file.Close()
	head, _, _ := file.Peek(1)
	top, rest, _ := strings.Cut(head, "\n")
	recurs := strings.Contains("\n"+rest, "\n"+top+"\n")
	p.firstLine, p.offset = j.lines+1, -j.lines
	switch {
	case head == "":
	case j.lines == 0:
		j.top, j.topRecurs = top, recurs
		f.converted, f.named = file.converted, file.named
		if p.keys != nil && !f.named {
			f.Doubtf("the columns in the folders' names (%.80s) were not read; write the parts as Parquet, "+
				"or without partitions", strings.Join(p.keys, ", "))
		}
	case file.named != f.named || f.named && top != j.top:
		return f.Errorf(0, "%.80q has the columns %.80q, and the first part %.80q; name one file, or give all the same columns",
			file.Name(), top, j.top)
	case top == j.top && (f.named || !recurs && !j.topRecurs && !strings.HasPrefix(top, "{")):
		file.Line() // Each part repeats the header.
		p.offset++
	case top != j.top && strings.Contains(top, ",") && !strings.ContainsAny(top, "0123456789{") &&
		slices.Equal(slices.Sorted(strings.SplitSeq(top, ",")), slices.Sorted(strings.SplitSeq(j.top, ","))):
		f.Doubtf("%.80q starts with %.80q, and the first part with %.80q; if those are headers, put the columns in one order",
			file.Name(), top, j.top)
	}
	for chunk, ok := file.Chunk(nil); ok && !j.stopped; chunk, ok = file.Chunk(chunk.Text) {
		j.lines += chunk.Lines
		j.stopped = !j.yield(chunk.Text)
	}
	for _, warning := range file.Warnings {
		f.Warnf("%s: %s", file.Name(), warning)
	}
	fmt.Fprintln(f.raw.hash, file.Checksum(), p.values)
	return file.Err()
}

// addPartition gives a table whose first row names its columns those of the part's folders.
func (p *part) addPartition(cells Cells) Cells {
	return func(emit func([]Cell) error) error {
		var names, values, row []Cell
		return cells(func(own []Cell) error {
			if row != nil {
				row = append(append(row[:0], own...), values...)
				return emit(row)
			}
			for at, key := range p.keys {
				if !slices.ContainsFunc(own, func(name Cell) bool { return name.Text == key }) {
					names = append(names, Cell{Text: key, Literal: true})
					values = append(values, Cell{Text: p.values[at], Literal: true})
				}
			}
			row = slices.Concat(own, names)
			return emit(row)
		})
	}
}
