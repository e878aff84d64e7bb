package recipe

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/welmax/welmax/internal/base/charset"
	"github.com/welmax/welmax/internal/notebook/results"
)

// The recipe stands between these. JSON from encoding/json holds no "<", so it can hold neither.
const (
	opening = `<script type="application/json" id="welmax-recipe">`
	closing = `</script>`
)

// Slot is the empty element that a page must hold for its recipe.
const Slot = opening + closing

// Report is a parsed report.
type Report struct {
	Recipe
	// Shown is what its page shows.
	Shown results.Page
	// Altered says that the page is not the one that the recipe was written for.
	Altered bool
}

// WriteInto writes a page with the recipe in its Slot, after adding the page's results and checksum to the recipe.
func (r *Recipe) WriteInto(w io.Writer, page []byte) error {
	page = bytes.ToValidUTF8(page, []byte("\uFFFD")) // Parse would take other bytes for another encoding.
	at := bytes.LastIndex(page, []byte(Slot))
	if at < 0 {
		return errors.New("the page has no place for its recipe")
	}
	at += len(opening)
	shown, err := results.Read(page)
	r.Results = shown.Results
	r.PageSHA256 = pageChecksum(page)
	if err = errors.Join(err, r.check()); err != nil {
		r.Obstacles = append(r.Obstacles, err.Error())
	}
	encoded, err := json.Marshal(r)
	if err != nil {
		return err
	}
	for _, part := range [][]byte{page[:at], encoded, page[at:]} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// pageChecksum ignores line ends and indentation, which mail, editors and version control may change.
func pageChecksum(page []byte) string {
	hash := sha256.New()
	for word := range bytes.FieldsFuncSeq(page, func(r rune) bool { return r <= ' ' }) {
		hash.Write(word)
		hash.Write([]byte{' '})
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// ReadOwn reads a report that this program has just written, and so applies no limits.
func ReadOwn(path string) (*Report, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(content)
}

// Parse reads a report. It unpacks nothing.
func Parse(content []byte) (*Report, error) {
	if text, _, err := charset.ToUTF8(content); err == nil { // Anything else has no recipe.
		content = text
	}
	start := bytes.LastIndex(content, []byte(opening))
	if start < 0 {
		return nil, withoutRecipe(content)
	}
	start += len(opening)
	encoded, _, closed := bytes.Cut(content[start:], []byte(closing))
	if !closed {
		return nil, errCutShort
	}
	var header struct{ Format int }
	if err := json.Unmarshal(encoded, &header); err != nil {
		return nil, Damaged(fmt.Errorf("its recipe is not valid JSON: %w", err))
	}
	if header.Format > Format {
		return nil, fmt.Errorf("its recipe has format %d, and this welmax reads format %d; install a newer welmax",
			header.Format, Format)
	} else if header.Format < 1 {
		return nil, Damaged(errors.New("its recipe has no format"))
	}
	report := new(Report)
	if err := json.Unmarshal(encoded, &report.Recipe); err != nil {
		return nil, Damaged(fmt.Errorf("its recipe cannot be read: %w", err))
	}
	err := report.check()
	if err != nil && len(report.Obstacles) > 0 {
		return nil, report.Obstacle()
	} else if err != nil {
		return nil, Damaged(err)
	}
	page := bytes.Join([][]byte{content[:start], content[start+len(encoded):]}, nil)
	report.Altered = pageChecksum(page) != report.PageSHA256
	if report.Shown, err = results.Read(page); err != nil && len(report.Obstacles) == 0 {
		return nil, Damaged(err)
	}
	return report, nil
}

// Obstacle returns the reason why the report cannot be rerun, or nil.
func (r *Recipe) Obstacle() error {
	if len(r.Obstacles) == 0 {
		return nil
	}
	return fmt.Errorf("it cannot be rerun, and its author must make it again: %.300q", r.Obstacles[0])
}

const anotherCopy = "ask its author for the file as welmax wrote it"

var errCutShort = errors.New("the report is cut short; " + anotherCopy)

// Damaged is the error for a report that is not as welmax wrote it.
func Damaged(cause error) error {
	return fmt.Errorf("the report is damaged (%w); %s", cause, anotherCopy)
}

func withoutRecipe(content []byte) error {
	switch {
	case !bytes.Contains(content, []byte(`<meta name="generator" content="welmax`)):
		return errors.New("this is not a report of welmax; give the HTML file that `welmax run` or --report wrote")
	case !bytes.Contains(content, []byte("</html>")):
		return errCutShort
	}
	return errors.New("the report has no recipe, because an earlier welmax made it or its scripts were removed; " +
		"ask its author to make it again")
}
