// Package figure draws charts and networks twice over: as a static image with
// gonum/plot, and as an ECharts option that replaces the image in a browser.
package figure

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/render/tabular"
)

const (
	// width is narrow enough for the text to stay legible when a phone shrinks the image.
	width vg.Length = 430
	// pagePixels is the most that a figure takes of a page's width.
	pagePixels = 660
	pngDPI     = 300
)

type drawing interface {
	height() vg.Length
	draw(draw.Canvas)
}

// Picture is anything that can be drawn both ways.
type Picture interface {
	drawing
	interactive() chartSpec
}

// chartSpec is the ChartSpec of figure.js.
type chartSpec struct {
	Option map[string]any `json:"option"`
	Height int            `json:"height"`
	Unit   float64        `json:"unit,omitempty"`
}

func pixels(length vg.Length) int { return int(length / width * pagePixels) }

//go:embed figure.js
var scriptSource string

// Every figure carries the script, so it goes without comments and indentation.
var script = regexp.MustCompile(`(?s)/\*.*?\*/|\n\s*`).ReplaceAllString(scriptSource, "")

// Panel is a picture with the words above and below it.
type Panel struct {
	Picture
	Title, Note string
}

// HTML returns a figure element with the static image, and a script that makes
// it interactive where ECharts can be had.
func (p Panel) HTML() string {
	// Marshal escapes <, so no name can end the script. It fails only on a
	// number that overflowed, and then the image stands alone.
	spec, err := json.Marshal(p.interactive())
	hash := sha256.Sum256(spec)
	var out strings.Builder
	fmt.Fprintf(&out, `<figure class="welmax-figure" data-chart="%x" style="margin:.6em 0;min-width:0;max-width:%dpx">`,
		hash[:6], pagePixels)
	if p.Title != "" {
		fmt.Fprintf(&out, "<figcaption><b>%s</b></figcaption>", escape.HTML(p.Title))
	}
	fmt.Fprintf(&out, `<img alt="Figure: %s" width="%d" style="max-width:100%%;height:auto;margin:0" `+
		`src="data:image/svg+xml;base64,%s">`,
		escape.HTML(p.Title), pagePixels, base64.StdEncoding.EncodeToString(svg(p.Picture)))
	out.WriteString(tabular.HTMLNote(p.Note))
	if err == nil {
		var defaults opts.Initialization
		defaults.Validate()
		fmt.Fprintf(&out, `<script>(%s)("%x",%q,%s)</script>`, script, hash[:6], defaults.AssetsHost+"echarts.min.js", spec)
	}
	return out.String() + "</figure>"
}

// Save writes the panels one below the other, in the form that the extension of path names.
func Save(path string, panels []Panel, note string) error {
	var p sheet
	for _, panel := range panels {
		p = append(p, paragraph(panel.Title, titleStyle()), panel.Picture, paragraph(panel.Note, noteStyle()))
	}
	p = append(p, paragraph(note, noteStyle()))
	var file io.WriterTo
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		file = bytes.NewReader(svg(p))
	case ".png":
		image := vgimg.NewWith(vgimg.UseWH(width, p.height()+2*margin), vgimg.UseDPI(pngDPI))
		file = paint(p, vgimg.PngCanvas{Canvas: image})
	case ".pdf":
		file = paint(p, newPDF(p.height()+2*margin))
	default:
		return fmt.Errorf("cannot tell a figure's format from the name %q; end it in .svg, .png or .pdf", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := file.WriteTo(w)
		return err
	})
}

func paint(p drawing, canvas vg.CanvasWriterTo) io.WriterTo {
	c := draw.New(canvas)
	fillBox(c, white, c.Rectangle)
	p.draw(draw.Crop(c, margin, -margin, margin, -margin))
	return canvas
}

// These patterns hold a quotation mark, which is escaped in users' text.
var (
	svgFont    = regexp.MustCompile(`style="font-family:[^"]*?font-weight:`)
	svgPath    = regexp.MustCompile(` d="[^"]*"`)
	svgDecimal = regexp.MustCompile(`(\.\d)\d+([ ,"A-Z])`)
)

// svg names fonts that readers have, and drops digits that they cannot see,
// since executed notebooks are stored.
func svg(p drawing) []byte {
	var out bytes.Buffer
	_, _ = paint(p, vgsvg.New(width, p.height()+2*margin)).WriteTo(&out) // A Buffer never fails.
	image := svgFont.ReplaceAll(out.Bytes(), []byte(`style="font-weight:`))
	const withFonts = `<svg font-family="Liberation Sans,Arial,Helvetica,sans-serif" `
	image = bytes.Replace(image, []byte("<svg "), []byte(withFonts), 1)
	return svgPath.ReplaceAllFunc(image, func(path []byte) []byte { return svgDecimal.ReplaceAll(path, []byte("$1$2")) })
}

// sheet is drawings one below the other.
type sheet []drawing

func (s sheet) height() (total vg.Length) {
	for _, part := range s {
		total += part.height()
	}
	return total
}

func (s sheet) draw(c draw.Canvas) {
	for _, part := range s {
		c.Min.Y = c.Max.Y - part.height()
		part.draw(c)
		c.Max.Y = c.Min.Y
	}
}
