package xlsx

import (
	"archive/zip"
	"errors"
	"path"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	// maxUnpacked bounds the time that a workbook can take. A full sheet of 30 columns is smaller.
	maxUnpacked = 4 << 30
	// perEntry is the memory of an entry in one of the workbook's lists, beside its text, while the list grows.
	perEntry = 96
)

// book holds what all the sheets of a workbook share.
type book struct {
	file textfile.Binary
	// parts holds the archive's files by their names in lower case.
	parts  map[string]*zip.File
	sheets []sheet
	// texts are the shared strings, and styles the kind of number that each style shows.
	texts  []string
	styles []numberKind
	// from1904 says that dates count from 1904, and uncalculated that the writer asks for formulas to be calculated.
	from1904, uncalculated bool
	// held is the memory that the lists take.
	held float64
}

type sheet struct {
	name, part string
	hidden     bool
}

func openBook(file textfile.Binary) (*book, error) {
	archive, err := zip.NewReader(file.Content, file.Content.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, err
	}
	b := &book{file: file, parts: map[string]*zip.File{}}
	var unpacked float64
	for _, part := range archive.File {
		b.parts[strings.ToLower(part.Name)] = part
		unpacked += float64(part.UncompressedSize64)
	}
	if unpacked > maxUnpacked {
		return nil, refuse("the workbook unpacks to more than the limit of %d GiB; save the sheet as CSV", maxUnpacked>>30)
	}
	links, err := b.readLinks()
	if err == nil {
		err = b.readSheets(links)
	}
	if err == nil {
		err = b.readTexts(links["sharedStrings"])
	}
	if err == nil {
		err = b.readStyles(links["styles"])
	}
	return b, err
}

// hold counts an entry against the memory limit.
func (b *book) hold(text string) error {
	b.held += perEntry + float64(len(text))
	return b.file.CheckMemory("opening the workbook", b.held+b.file.Limit.Overhead(), "save the sheet as CSV")
}

// readLinks returns the name of each part under its id and under its kind. A kind has its usual name by default.
func (b *book) readLinks() (map[string]string, error) {
	links := map[string]string{"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
	return links, b.walk("xl/_rels/workbook.xml.rels", func(e *element) error {
		if e.name != "Relationship" {
			return nil
		}
		target, absolute := strings.CutPrefix(strings.ReplaceAll(e.attribute("Target"), `\`, "/"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		links[e.attribute("Id")] = target
		links[path.Base(e.attribute("Type"))] = target
		return b.hold(target + e.attribute("Id") + e.attribute("Type"))
	})
}

func (b *book) readSheets(links map[string]string) error {
	return b.walk("xl/workbook.xml", func(e *element) error {
		switch e.name {
		case "workbookPr":
			b.from1904 = b.from1904 || e.isSet("date1904")
		case "calcPr":
			b.uncalculated = e.isSet("fullCalcOnLoad")
		case "sheet":
			hidden := strings.HasSuffix(strings.ToLower(e.attribute("state")), "hidden")
			b.sheets = append(b.sheets, sheet{e.attribute("name"), links[e.attribute("id")], hidden})
			return b.hold(e.attribute("name"))
		}
		return nil
	})
}

func (b *book) readTexts(part string) error {
	var text []byte
	return b.walk(part, func(e *element) error {
		if e.isShownText() {
			text = append(text, e.text...)
		} else if e.name == "si" {
			b.texts = append(b.texts, unescape(string(text)))
			text = text[:0]
			return b.hold(b.texts[len(b.texts)-1])
		}
		return nil
	})
}

func (b *book) readStyles(part string) error {
	custom := map[int]numberKind{}
	return b.walk(part, func(e *element) error {
		id, _ := strconv.Atoi(e.attribute("numFmtId")) // Without one, the format is General.
		switch {
		case e.name == "numFmt" && e.parent == "numFmts":
			custom[id] = kindOfFormat(e.attribute("formatCode"))
		case e.name == "xf" && e.parent == "cellXfs":
			kind, found := custom[id]
			if !found {
				kind = kindOfBuiltIn(id)
			}
			b.styles = append(b.styles, kind)
		default:
			return nil
		}
		return b.hold("")
	})
}
