package delimited

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	sampleBytes = 128 << 10
	sampleRows  = 1000
	// maxPreamble bounds the leading comments that are kept.
	maxPreamble = 100
)

// Preview is the start of a table and the dialect in which it is read. It is
// plain data with no tie to a file, so detection can try changes on a copy.
type Preview struct {
	Options Options
	// Typed says that the cells come from a workbook or another container. Named says
	// that the container itself puts the columns' names in the first row.
	Typed, Named bool
	// Preamble holds the comment lines above the first row.
	Preamble []string
	// Header holds the columns' names once the sample is below them.
	Header []string
	// Sample holds the first rows, and Complete says whether they are all.
	Sample   []Row
	Complete bool
	// Width is the commonest number of fields in the sample.
	Width int

	dialect dialect
	// head is the sampled text, whose first line has the number headLine.
	head        string
	headLine    int
	headIsWhole bool
	// comments counts the comment lines above head.
	comments int
	// marked holds the sampled lines that start like comments but may be rows.
	marked  []Row
	decimal byte
	// missing holds the words of Options.Missing.
	missing []string
	// ragged says that rows are lists of any length.
	ragged bool
	// passed counts the rows above the sample. If the last is a header, headerRow holds it as written.
	passed    int
	headerRow []string
	// commentedOut is the first marked line that fills the header but whose name occurs unmarked too, or 0.
	commentedOut int
}

// PreviewOf returns the preview of a whole text.
func PreviewOf(text string, options Options) Preview {
	p := newPreview(options)
	p.cutPreamble(text, 1, true)
	p.detectDialect()
	return p
}

// Peek returns the preview of a file, and leaves the file unread.
func Peek(file *textfile.File, options Options) Preview {
	p := newPreview(options)
	p.describeContainer(file)
	p.cutPreamble(file.Peek(sampleBytes))
	p.detectDialect()
	return p
}

func newPreview(options Options) Preview {
	p := Preview{Options: options, missing: missingWords(options.Missing)}
	if options.Comments != None {
		p.dialect.marks = cmp.Or(options.Comments, "#%/")
	}
	return p
}

func (p *Preview) describeContainer(file *textfile.File) {
	p.Typed = file.Converted()
	p.Named = file.HasColumnNames()
	if p.Typed {
		p.Options.Separator = ","
	}
	if p.Named {
		p.Options.Header = HeaderYes
	}
}

var (
	excelSeparator = regexp.MustCompile(`^"?sep=([^"\d])"?[,;\t]*$`)
	// tupleRow matches a first row of two tuples, which NetworkX has for the nodes of a grid.
	tupleRow = regexp.MustCompile(`^\([^()\n]*,[^()\n]*\)([ \t,;|])\([^()\n]*,[^()\n]*\)`)
)

// cutPreamble makes a text the head, less its leading comments and empty lines, whose number it returns.
func (p *Preview) cutPreamble(text string, firstLine int, whole bool) (lines int) {
	for text != "" {
		line, rest, _ := strings.Cut(text, "\n")
		comment, marked := p.dialect.mark(line)
		// Above a certain comment, a line such as "#Title" is one too.
		if next, _, _ := strings.Cut(rest, "\n"); marked && !strings.ContainsAny(line, signs) {
			comment, _ = p.dialect.mark(next)
		}
		if stated := excelSeparator.FindStringSubmatch(line); stated != nil {
			p.Options.Separator = cmp.Or(p.Options.Separator, stated[1])
		} else if comment {
			p.comments++
			if len(p.Preamble) < maxPreamble {
				p.Preamble = append(p.Preamble, line)
			}
		} else if strings.TrimSpace(line) != "" {
			break
		}
		text = rest
		lines++
	}
	p.head, p.headLine, p.headIsWhole = text, firstLine+lines, whole
	return lines
}

func (p *Preview) detectDialect() {
	if p.Options.Separator == "" && startsWithList(p.head) {
		p.Options.Separator = string(wholeLines)
	}
	separator := p.Options.separator()
	p.dialect.long = p.Options.Separator
	if row := tupleRow.FindStringSubmatch(p.head); row != nil {
		p.dialect.tuples = true
		separator = cmp.Or(separator, row[1][0])
	}
	if separator == 0 {
		separator = p.detectSeparator()
		if p.dialect.long = p.detectLongSeparator(separator); p.dialect.long != "" {
			separator = severalSigns
		}
	}
	p.Separate(separator)
}

// Separator returns the separator in force. One of several signs has a code of its own.
func (p *Preview) Separator() byte { return p.dialect.separator }

// SeparatorText returns the separator as it stands in the file.
func (p *Preview) SeparatorText() string {
	if p.Separator() == severalSigns {
		return p.dialect.long
	}
	return string(p.Separator())
}

// Separate samples the head afresh with another separator.
func (p *Preview) Separate(separator byte) {
	p.dialect.separator = separator
	p.Sample, p.marked, p.Complete = p.sample(separator)
	p.Width, _ = commonestWidth(p.Sample)
	if len(p.Sample) == 0 {
		p.Width, _ = commonestWidth(p.marked)
	}
	p.decimal = cmp.Or(p.Options.decimal(), p.detectDecimal())
}

func (p *Preview) sample(separator byte) (rows, marked []Row, complete bool) {
	d := p.dialect
	d.separator = separator
	scanner := d.over(p.head, p.headLine)
	for len(rows)+len(marked) < sampleRows {
		row, ok := scanner.next(nil)
		switch {
		case !ok:
			return rows, marked, p.headIsWhole
		case row.decoration:
		case row.Marked && !d.keepMarked:
			marked = append(marked, row)
		default:
			rows = append(rows, row)
		}
	}
	return rows, marked, false
}

// Marked returns the sample's lines that start like comments but may be rows.
func (p *Preview) Marked() []Row { return p.marked }

// Keep makes such lines rows, unless the options say what a comment is.
func (p *Preview) Keep() {
	p.dialect.keepMarked = p.Options.Comments == ""
	p.Separate(p.Separator())
}

// Pass moves the sample below its first rows.
func (p *Preview) Pass(rows int) {
	p.passed += rows
	p.Sample = p.Sample[rows:]
}

// PassHeader makes the first row the header. Marked lines that fill it join the sample.
func (p *Preview) PassHeader() {
	header := p.Sample[0]
	p.Header, p.headerRow = header.Fields, header.Fields
	p.Pass(1)
	unmarked := p.Sample
	rows := slices.Clone(unmarked)
	for _, row := range p.marked {
		if row.Line < header.Line || !p.fillsHeader(row) {
			continue
		}
		name := strings.TrimLeft(row.Fields[0], p.dialect.marks)
		if p.commentedOut == 0 && slices.ContainsFunc(unmarked, func(other Row) bool { return other.Fields[0] == name }) {
			p.commentedOut = row.Line
		}
		rows = append(rows, row)
	}
	if len(rows) > len(unmarked) {
		slices.SortFunc(rows, func(a, b Row) int { return a.Line - b.Line })
		p.Sample = rows
		p.Width, _ = commonestWidth(rows)
		p.decimal = cmp.Or(p.Options.decimal(), p.detectDecimal())
	}
}

// fillsHeader reports whether a marked line has a field for each column of the
// header, which makes it a row with an id such as #1001.
func (p *Preview) fillsHeader(row Row) bool {
	return p.Options.Comments == "" && len(p.headerRow) > 1 && row.Width == len(p.headerRow) && p.Separator() != Blanks
}

// StartsQuoted reports whether the first field of a sampled row stands in quotes.
func (p *Preview) StartsQuoted(row Row) bool {
	return strings.Contains(p.head, "\n\""+row.Fields[0]+"\"")
}

// Cells returns the sample's fields in a column, less the missing ones.
func (p *Preview) Cells(column int) (cells []string) {
	for _, row := range p.Sample {
		if !p.IsMissing(row, column) {
			cells = append(cells, row.Fields[column])
		}
	}
	return cells
}

// ColumnNamed returns the position of a column that is given by name or by number from 1, or Absent.
func (p *Preview) ColumnNamed(name string) int {
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= max(p.Width, len(p.Header)) {
		return number - 1
	}
	return FindName(p.Header, name)
}

// FindName returns the column of a header that has a name, in any case, or Absent.
func FindName(header []string, name string) int {
	if column := slices.Index(header, name); column != Absent {
		return column
	}
	return slices.IndexFunc(header, func(field string) bool { return Key(field) == Key(name) })
}
