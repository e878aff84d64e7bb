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

// lines is a drawing of text.
type lines struct {
	texts []string
	style text.Style
}

// paragraph breaks text into lines that fit a figure.
func paragraph(text string, style text.Style) lines {
	var texts []string
	for word := range strings.FieldsSeq(escape.OneLine(text)) {
		if last := len(texts) - 1; last >= 0 && style.Width(texts[last]+" "+word) < width-2*margin {
			texts[last] += " " + word
		} else {
			texts = append(texts, word)
		}
	}
	return lines{texts, style}
}

func (l lines) height() vg.Length { return lineHeight * vg.Length(len(l.texts)) }

func (l lines) draw(c draw.Canvas) {
	for i, line := range l.texts {
		c.FillText(l.style, vg.Point{X: c.Min.X, Y: c.Max.Y - lineHeight*(vg.Length(i)+0.5)}, line)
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

// legendLayout flows names into rows. It returns where each key starts,
// measured from the top left, and the height of it all.
func legendLayout(names []string) (places []vg.Point, height vg.Length) {
	if len(names) == 0 || len(names) == 1 && names[0] == "" {
		return nil, 0
	}
	at := vg.Point{Y: -lineHeight / 2}
	for _, name := range labels(names) {
		length := keyWidth + 4 + widest([]string{name})
		if at.X > 0 && at.X+length > width-2*margin {
			at = vg.Point{Y: at.Y - lineHeight}
		}
		places = append(places, at)
		at.X += length + 10
	}
	return places, lineHeight - at.Y
}

// drawLegend calls key with the centre of each name's key, and returns the canvas beneath.
func drawLegend(c draw.Canvas, names []string, key func(i int, centre vg.Point)) draw.Canvas {
	places, height := legendLayout(names)
	for i, place := range places {
		at := vg.Point{X: c.Min.X, Y: c.Max.Y}.Add(place)
		key(i, at.Add(vg.Point{X: keyWidth / 2}))
		c.FillText(textStyle(fontSize, ink), at.Add(vg.Point{X: keyWidth + 4, Y: 1}), label(names[i]))
	}
	c.Max.Y -= height
	return c
}
