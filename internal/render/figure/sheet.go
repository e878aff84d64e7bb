package figure

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/escape"
)

const (
	pngDPI = 300
	// gutter lies between panels.
	gutter vg.Length = 8
	// Panels narrower than roomyPanel are drawn smaller, text and all, down to minScale, which gives 7-point text.
	roomyPanel, minScale = 200, 0.74
	// A panel below this size, before scaling, has no room for its axes.
	minPanelWidth, minPanelHeight vg.Length = 75, 50
)

// parts is a picture taken apart.
type parts struct {
	body           drawing
	legend         legendBox
	xLabel, yLabel string
}

// Sheet is a figure as it is saved: panels in a grid, under one title and one legend, with the
// axes named once. The panels must have the same series and axes, and there must be at least one.
type Sheet struct {
	Title, Note string
	Panels      []Panel
	// Columns is the number of panels side by side. Zero means two or three charts, and one of any other picture.
	Columns int
	// Width and Height are those of the file. Zero means a width of about 6 inches, and a height that suits the panels.
	Width, Height vg.Length
}

// Save writes the sheet in the form that the extension of path names.
func (s Sheet) Save(path string) error {
	size := naturalSize(s, cmp.Or(s.Width, pageWidth))
	size.Y = cmp.Or(s.Height, size.Y)
	if err := s.checkRoom(size.Sub(vg.Point{X: 2 * margin, Y: 2 * margin})); err != nil {
		return err
	}
	var file io.WriterTo
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		file = bytes.NewReader(svg(s, size))
	case ".png":
		file = paint(s, vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(pngDPI))})
	case ".pdf":
		file = paint(s, newPDF(size))
	default:
		return fmt.Errorf("cannot tell a figure's format from the name %q; end it in .svg, .png or .pdf", path)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := file.WriteTo(w)
		return err
	})
}

func (s Sheet) checkRoom(size vg.Point) error {
	scale := s.scale(size.X)
	g := s.grid(size.X / scale)
	switch {
	case g.panelWidth < minPanelWidth:
		return fmt.Errorf("the figure is too narrow for %d panels side by side; make it wider with Sized, "+
			"or give Grid fewer columns", g.columns)
	case s.Height > 0 && g.bodyHeight(size.Y/scale) < minPanelHeight:
		least := (g.frameHeight()+g.rows*minPanelHeight)*scale + 2*margin
		return fmt.Errorf("the figure is too low for its panels and text; give Sized a height of at least %.1f inches, "+
			"or 0 for one that suits them", math.Ceil(float64(10*least/vg.Inch))/10)
	}
	return nil
}

func (s Sheet) columns() int {
	count := len(s.Panels)
	_, isChart := s.Panels[0].Picture.(Chart)
	switch {
	case s.Columns > 0:
		return min(s.Columns, count)
	case !isChart:
		return 1
	case count == 4 || s.Width > 0 && s.Width < pageWidth:
		return min(count, 2)
	}
	return min(count, 3)
}

func (s Sheet) scale(width vg.Length) vg.Length {
	return min(1, max(minScale, width/vg.Length(s.columns())/roomyPanel))
}

func (s Sheet) height(width vg.Length) vg.Length {
	scale := s.scale(width)
	g := s.grid(width / scale)
	var tallest vg.Length
	for _, body := range g.bodies {
		tallest = max(tallest, body.height(g.panelWidth))
	}
	return (g.frameHeight() + g.rows*tallest) * scale
}

func (s Sheet) draw(c draw.Canvas) {
	scale := s.scale(c.Size().X)
	c.Push()
	defer c.Pop()
	c.Scale(float64(scale), float64(scale))
	c.Rectangle = vg.Rectangle{Min: c.Min.Scale(1 / scale), Max: c.Max.Scale(1 / scale)}
	s.grid(c.Size().X).draw(c)
}

// grid is a sheet laid out for one width.
type grid struct {
	width, panelWidth vg.Length
	columns           int
	rows              vg.Length
	// above and below span the whole width.
	above, below []drawing
	xLabel       paragraph
	// yLabel stands in a strip of that width to the left of the panels.
	yLabel string
	strip  vg.Length
	bodies []drawing
	// Each body has a title, and all titles get the height of the tallest.
	titles      []paragraph
	titleHeight vg.Length
}

func (s Sheet) grid(width vg.Length) grid {
	shared := s.Panels[0].parts()
	g := grid{width: width, columns: s.columns(), yLabel: shared.yLabel}
	g.rows = vg.Length((len(s.Panels) + g.columns - 1) / g.columns)
	if g.yLabel != "" {
		g.strip = lineHeight
	}
	g.panelWidth = (width-g.strip+gutter)/vg.Length(g.columns) - gutter
	g.above = []drawing{paragraph{s.Title, titleStyle()}, shared.legend}
	g.xLabel = paragraph{shared.xLabel, centred(textStyle(fontSize, ink))}
	titleLook := centred(titleStyle())
	titleLook.Font.Size = fontSize
	for i, panel := range s.Panels {
		g.bodies = append(g.bodies, panel.parts().body)
		g.titles = append(g.titles, paragraph{panel.Title, titleLook})
		g.titleHeight = max(g.titleHeight, g.titles[i].height(g.panelWidth))
		if panel.Note != "" {
			g.below = append(g.below, paragraph{strings.TrimPrefix(panel.Title+". "+panel.Note, ". "), noteStyle()})
		}
	}
	g.below = append(g.below, paragraph{s.Note, noteStyle()})
	return g
}

func totalHeight(drawings []drawing, width vg.Length) (total vg.Length) {
	for _, d := range drawings {
		total += d.height(width)
	}
	return total
}

// frameHeight is the height of all but the panels' bodies.
func (g grid) frameHeight() vg.Length {
	return totalHeight(g.above, g.width) + g.rows*(g.titleHeight+gutter) - gutter +
		g.xLabel.height(g.width-2*g.strip) + totalHeight(g.below, g.width)
}

// bodyHeight is what each panel's body gets of a whole height.
func (g grid) bodyHeight(height vg.Length) vg.Length { return (height - g.frameHeight()) / g.rows }

func (g grid) draw(c draw.Canvas) {
	panelHeight := g.titleHeight + g.bodyHeight(c.Size().Y)
	for _, d := range g.above {
		c = drawOnTop(c, d)
	}
	for i, body := range g.bodies {
		cell := c
		cell.Min.X += g.strip + vg.Length(i%g.columns)*(g.panelWidth+gutter)
		cell.Max.X = cell.Min.X + g.panelWidth
		cell.Max.Y -= vg.Length(i/g.columns) * (panelHeight + gutter)
		cell.Min.Y = cell.Max.Y - panelHeight
		g.titles[i].draw(cell)
		cell.Max.Y -= g.titleHeight
		body.draw(cell)
	}
	allRows := g.rows*(panelHeight+gutter) - gutter
	upright := centred(textStyle(fontSize, ink))
	upright.Rotation = math.Pi / 2
	c.FillText(upright, vg.Point{X: c.Min.X + fontSize/2, Y: c.Max.Y - allRows/2}, escape.OneLine(g.yLabel))
	c.Max.Y -= allRows
	// The first panel's ticks take about another strip, and the name is centred on the rest.
	c.Max.Y = drawOnTop(draw.Crop(c, 2*g.strip, 0, 0, 0), g.xLabel).Max.Y
	for _, d := range g.below {
		c = drawOnTop(c, d)
	}
}
