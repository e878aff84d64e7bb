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
	"regexp"
	"strings"

	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/render/tabular"
)

const (
	// pageWidth is that of the image in a page, which the browser scales to fit.
	pageWidth vg.Length = 430
	// phoneWidth is that of a second image, whose text a phone then shows at about 12 pixels.
	phoneWidth vg.Length = 280
	// maxPhoneBytes spares a page the second image of a large network, which has hardly any text.
	maxPhoneBytes = 50_000
	// pageRoom is what a picture gets of that.
	pageRoom = pageWidth - 2*margin
	// pagePixels is the most that a figure takes of a page's width.
	pagePixels = 660
)

type drawing interface {
	// height is what suits the drawing at that width.
	height(width vg.Length) vg.Length
	draw(draw.Canvas)
}

// Picture is anything that can be drawn both ways.
type Picture interface {
	drawing
	interactive() chartSpec
	// parts takes the picture apart, for panels that share a legend and the names of their axes.
	parts() parts
}

// chartSpec is the ChartSpec of figure.js.
type chartSpec struct {
	Option map[string]any `json:"option"`
	Height int            `json:"height"`
	Unit   float64        `json:"unit,omitempty"`
}

func pixels(length vg.Length) int { return int(length / pageWidth * pagePixels) }

//go:embed figure.js
var scriptSource string

// Every figure carries the script, so it goes without comments and indentation.
var script = regexp.MustCompile(`(?s)/\*.*?\*/|\n\s*`).ReplaceAllString(scriptSource, "")

// Panel is a picture with the words above and below it.
type Panel struct {
	Picture
	Title, Note string
	// Small gives the picture about half of a page's width, with text of the usual size.
	Small bool
}

// smallSize is that of a small panel's image, which suits a phone too.
var smallSize = vg.Point{X: phoneWidth, Y: 190}

// HTML returns a figure element with the static image, and a script that makes
// it interactive where ECharts can be had.
func (p Panel) HTML() string {
	chart, size := p.interactive(), naturalSize(p.Picture, pageWidth)
	if p.Small {
		size = smallSize
		chart.Height = pixels(size.Y)
	}
	// Marshal escapes <, so no name can end the script. It fails only on a
	// number that overflowed, and then the image stands alone.
	spec, err := json.Marshal(chart)
	hash := sha256.Sum256(spec)
	var out strings.Builder
	fmt.Fprintf(&out, `<figure class="welmax-figure" data-chart="%x" style="margin:.6em 0;min-width:0;max-width:%dpx">`,
		hash[:6], pixels(size.X))
	if p.Title != "" {
		fmt.Fprintf(&out, "<figcaption><b>%s</b></figcaption>", escape.HTML(p.Title))
	}
	out.WriteString(`<picture style="display:block">`)
	image := svg(p.Picture, size)
	if !p.Small && len(image) <= maxPhoneBytes {
		narrow := svg(p.Picture, naturalSize(p.Picture, phoneWidth))
		fmt.Fprintf(&out, `<source media="screen and (max-width:30rem)" srcset="%s">`, dataAddress(narrow))
	}
	fmt.Fprintf(&out, `<img alt="Figure: %s" width="%d" style="max-width:100%%;height:auto;margin:0" src="%s"></picture>`,
		escape.HTML(p.Title), pixels(size.X), dataAddress(image))
	out.WriteString(tabular.HTMLNote(p.Note))
	if err == nil {
		var defaults opts.Initialization
		defaults.Validate()
		fmt.Fprintf(&out, `<script>(%s)("%x",%q,%s)</script>`, script, hash[:6], defaults.AssetsHost+"echarts.min.js", spec)
	}
	return out.String() + "</figure>"
}

func dataAddress(svg []byte) string {
	return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)
}

// naturalSize is that of an image of the drawing, margins included, that is so wide.
func naturalSize(d drawing, width vg.Length) vg.Point {
	return vg.Point{X: width, Y: d.height(width-2*margin) + 2*margin}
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
func svg(p drawing, size vg.Point) []byte {
	var out bytes.Buffer
	_, _ = paint(p, vgsvg.New(size.X, size.Y)).WriteTo(&out) // A Buffer never fails.
	image := svgFont.ReplaceAll(out.Bytes(), []byte(`style="font-weight:`))
	const withFonts = `<svg font-family="Liberation Sans,Arial,Helvetica,sans-serif" `
	image = bytes.Replace(image, []byte("<svg "), []byte(withFonts), 1)
	return svgPath.ReplaceAllFunc(image, func(path []byte) []byte { return svgDecimal.ReplaceAll(path, []byte("$1$2")) })
}
