package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum's vgpdf, which garbles text outside ASCII and
// fails on bold fonts. PDF's own coordinates are those of vg.
type pdfCanvas struct {
	// Canvas is nil: no figure draws images.
	vg.Canvas
	doc   *fpdf.Fpdf
	size  vg.Point
	fonts map[string]bool
}

func newPDF(size vg.Point) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: size.X.Points(), Ht: size.Y.Points()}})
	// The same figure gives the same bytes, so that version control sees no change.
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddPage()
	c := &pdfCanvas{doc: doc, size: size, fonts: map[string]bool{}}
	c.emit("0 J") // Lines end flat, so dashes keep their gaps.
	return c
}

func (c *pdfCanvas) emit(format string, args ...any) { c.doc.RawWriteStr(fmt.Sprintf(format, args...)) }

func (c *pdfCanvas) Size() (vg.Length, vg.Length) { return c.size.X, c.size.Y }
func (c *pdfCanvas) Push()                        { c.emit("q") }
func (c *pdfCanvas) Pop()                         { c.emit("Q") }
func (c *pdfCanvas) SetLineWidth(w vg.Length)     { c.emit("%.2f w", w) }
func (c *pdfCanvas) Translate(by vg.Point)        { c.emit("1 0 0 1 %.2f %.2f cm", by.X, by.Y) }
func (c *pdfCanvas) Scale(x, y float64)           { c.emit("%.5f 0 0 %.5f 0 0 cm", x, y) }
func (c *pdfCanvas) Stroke(path vg.Path)          { c.trace(path, "S") }
func (c *pdfCanvas) Fill(path vg.Path)            { c.trace(path, "f") }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.emit("%.2f %.2f d", pattern, offset)
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.emit("%.5f %.5f %.5f %.5f 0 0 cm", cos, sin, -sin, cos)
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	r, g, b, _ := colour.RGBA()
	shares := fmt.Sprintf("%.3f %.3f %.3f", float64(r)/0xffff, float64(g)/0xffff, float64(b)/0xffff)
	c.emit("%s rg %[1]s RG", shares)
}

func (c *pdfCanvas) trace(path vg.Path, operator string) {
	const arcPieces = 32
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.emit("%.2f %.2f m", part.Pos.X, part.Pos.Y)
		case vg.LineComp:
			c.emit("%.2f %.2f l", part.Pos.X, part.Pos.Y)
		case vg.ArcComp:
			for piece := range arcPieces + 1 {
				at := part.Pos.Add(heading(part.Start + part.Angle*float64(piece)/arcPieces).Scale(part.Radius))
				c.emit("%.2f %.2f l", at.X, at.Y)
			}
		case vg.CloseComp:
			c.emit("h")
		}
	}
	c.emit("%s", operator)
}

// heading is the unit vector at an angle.
func heading(angle float64) vg.Point {
	sin, cos := math.Sincos(angle)
	return vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if !c.fonts[face.Name()] {
		var source bytes.Buffer
		if _, err := face.Face.WriteSourceTo(nil, &source); err != nil {
			c.doc.SetError(err)
		}
		c.fonts[face.Name()] = true
		c.doc.AddUTF8FontFromBytes(face.Name(), "", source.Bytes())
	}
	c.doc.SetFont(face.Name(), "", face.Font.Size.Points())
	// fpdf knows 16-bit characters only.
	c.doc.Text(at.X.Points(), (c.size.Y - at.Y).Points(), strings.Map(func(r rune) rune { return min(r, '\uFFFD') }, text))
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var file bytes.Buffer
	if err := c.doc.Output(&file); err != nil {
		return 0, err
	}
	return file.WriteTo(w)
}
