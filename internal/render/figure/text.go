package figure

import (
	"math"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/welmax/welmax/internal/base/escape"
)

const (
	margin     vg.Length = 5
	lineHeight vg.Length = 14
	fontSize   vg.Length = 9.5
	// maxLabelLength, in characters, keeps a name from crowding out the picture.
	maxLabelLength = 32
)

// textStyle is left-aligned and centred on its height.
func textStyle(size vg.Length, colour rgb) text.Style {
	return text.Style{
		Color:   colour,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		YAlign:  text.YCenter,
		Handler: plot.DefaultTextHandler,
	}
}

func centred(style text.Style) text.Style {
	style.XAlign = text.XCenter
	return style
}

func noteStyle() text.Style { return textStyle(8, dimInk) }

func titleStyle() text.Style {
	style := textStyle(10.5, ink)
	style.Font.Weight = xfont.WeightBold
	return style
}

// label is a name as it appears on an axis or in a legend. A long one loses
// its middle, since names often differ only at the end.
func label(name string) string {
	letters := []rune(escape.OneLine(name))
	if len(letters) > maxLabelLength {
		return string(letters[:maxLabelLength/2]) + "…" + string(letters[len(letters)-maxLabelLength/2+1:])
	}
	return string(letters)
}

func labels(names []string) []string {
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = label(name)
	}
	return shown
}

// paragraph is a drawing of text.
type paragraph struct {
	text  string
	style text.Style
}

// lines breaks the text to fit a width.
func (p paragraph) lines(width vg.Length) (lines []string) {
	for word := range strings.FieldsSeq(escape.OneLine(p.text)) {
		if last := len(lines) - 1; last >= 0 && p.style.Width(lines[last]+" "+word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (p paragraph) height(width vg.Length) vg.Length {
	return lineHeight * vg.Length(len(p.lines(width)))
}

func (p paragraph) draw(c draw.Canvas) {
	x := c.Min.X - vg.Length(p.style.XAlign)*c.Size().X
	for i, line := range p.lines(c.Size().X) {
		c.FillText(p.style, vg.Point{X: x, Y: c.Max.Y - lineHeight*(vg.Length(i)+0.5)}, line)
	}
}

func widest(texts []string) vg.Length {
	var maxWidth vg.Length
	for _, text := range texts {
		maxWidth = max(maxWidth, textStyle(fontSize, ink).Width(text))
	}
	return maxWidth
}

// newPlot returns empty axes in the house style.
func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text = escape.OneLine(xLabel)
	p.Y.Label.Text = escape.OneLine(yLabel)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		face := textStyle(fontSize, ink).Font
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = face, face
		axis.Label.TextStyle.Color, axis.Tick.Label.Color = ink, ink
		axis.Color, axis.Tick.Color = dimInk, dimInk
		axis.Label.Padding = 5
		axis.Tick.Length = 4
		axis.Padding = 0
	}
	return p
}

// categorise puts names at 0, 1, 2… on an axis with so much room, leaving some
// out when they would overlap.
func categorise(axis *plot.Axis, names []string, room vg.Length) {
	stride := 1 + int(vg.Length(len(names))*fontSize/room)
	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += stride {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: label(names[i])})
	}
	axis.Min = -0.5
	axis.Max = float64(len(names)) - 0.5
	axis.Tick.Marker = ticks
}

// tiltHeight is the extra height that names take under an axis with so much
// room: none when they fit side by side.
func tiltHeight(names []string, room vg.Length) vg.Length {
	if longest := widest(labels(names)); (longest+4)*vg.Length(len(names)) > room {
		return longest*math.Sqrt2/2 + 1
	}
	return 0
}

// categoriseX is categorise with labels that tilt when they must.
func categoriseX(p *plot.Plot, names []string, room vg.Length) {
	categorise(&p.X, names, room)
	if tiltHeight(names, room) > 0 {
		p.X.Tick.Label.Rotation = math.Pi / 4
		p.X.Tick.Label.XAlign = text.XRight
		p.X.Tick.Label.YAlign = text.YCenter
	}
}

const keyWidth vg.Length = 20

// legendBox is a drawing of the names of series, each after its key.
type legendBox struct {
	names []string
	// drawKey draws the key of the name with that index.
	drawKey func(c draw.Canvas, i int, centre vg.Point)
}

// layOut flows the names into rows. It returns where each key starts,
// measured from the top left, and the height of it all.
func (l legendBox) layOut(width vg.Length) (places []vg.Point, height vg.Length) {
	if len(l.names) == 0 || len(l.names) == 1 && l.names[0] == "" {
		return nil, 0
	}
	at := vg.Point{Y: -lineHeight / 2}
	for _, name := range labels(l.names) {
		length := keyWidth + 4 + widest([]string{name})
		if at.X > 0 && at.X+length > width {
			at = vg.Point{Y: at.Y - lineHeight}
		}
		places = append(places, at)
		at.X += length + 10
	}
	return places, lineHeight - at.Y
}

func (l legendBox) height(width vg.Length) vg.Length {
	_, height := l.layOut(width)
	return height
}

func (l legendBox) draw(c draw.Canvas) {
	places, _ := l.layOut(c.Size().X)
	for i, place := range places {
		at := vg.Point{X: c.Min.X, Y: c.Max.Y}.Add(place)
		l.drawKey(c, i, at.Add(vg.Point{X: keyWidth / 2}))
		c.FillText(textStyle(fontSize, ink), at.Add(vg.Point{X: keyWidth + 4, Y: 1}), label(l.names[i]))
	}
}

// drawOnTop draws d at the top of the canvas, and returns the canvas beneath it.
func drawOnTop(c draw.Canvas, d drawing) draw.Canvas {
	d.draw(c)
	c.Max.Y -= d.height(c.Size().X)
	return c
}
