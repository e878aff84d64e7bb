package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// rgb is an opaque colour, written 0xRRGGBB.
type rgb uint32

const (
	white    rgb = 0xffffff
	ink      rgb = 0x222222
	dimInk   rgb = 0x666666
	gridGrey rgb = 0xe3e3e3
)

func (c rgb) RGBA() (r, g, b, a uint32) {
	return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 0xff}.RGBA()
}

func (c rgb) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// marker is the outline of a symbol of radius about 1. Nil is a circle.
type marker []vg.Point

func regular(corners int, radius, turn float64) marker {
	outline := make(marker, corners)
	for i := range outline {
		sin, cos := math.Sincos(2 * math.Pi * (turn + float64(i)/float64(corners)))
		outline[i] = vg.Point{X: vg.Length(radius * sin), Y: vg.Length(radius * cos)}
	}
	return outline
}

// The markers are hollow and differ in reach, so that coinciding points all show.
var markers = []marker{
	nil, regular(4, 1.6, 0), regular(4, 1.6, 0.125),
	regular(3, 1.5, 0), regular(3, 1.5, 0.5), regular(3, 1.5, 0.25), regular(3, 1.5, 0.75),
}

func (m marker) path(centre vg.Point, radius vg.Length) vg.Path {
	var path vg.Path
	if m == nil {
		path.Move(centre.Add(vg.Point{X: radius}))
		path.Arc(centre, radius, 0, 2*math.Pi)
	}
	for i, corner := range m {
		if i == 0 {
			path.Move(centre.Add(corner.Scale(radius)))
		} else {
			path.Line(centre.Add(corner.Scale(radius)))
		}
	}
	path.Close()
	return path
}

// symbol is the marker in ECharts' terms.
func (m marker) symbol() string {
	if m == nil {
		return "circle"
	}
	corners := make([]string, len(m))
	for i, corner := range m {
		corners[i] = fmt.Sprintf("%.0f %.0f", 20*corner.X+40, 40-20*corner.Y)
	}
	return "path://M" + strings.Join(corners, "L") + "Z"
}

// span is the marker's width or height, whichever is larger, at radius 1.
func (m marker) span() float64 {
	span := 2.0
	for _, a := range m {
		for _, b := range m {
			span = max(span, float64(a.X-b.X), float64(a.Y-b.Y))
		}
	}
	return span
}

// palette is Okabe and Ito's colours, then some of Paul Tol's, both made for
// colour-blind readers. Each belongs to a solver wherever that solver appears.
var palette = []struct {
	colour rgb
	solver string
}{
	{0x0072b2, "seqgrd-nm"}, {0xd55e00, "search"}, {0x009e73, "maxgrd"}, {0xe69f00, "tcim"}, {0xcc79a7, "round-robin"},
	{0x56b4e9, "seqgrd"}, {0x222222, "greedywm"}, {0x882255, "balance-c"}, {0x999933, "bundle"}, {0x332288, "snake"},
	{0xaa4499, "supgrd"}, {0x117733, "maxseqgrd"}, {0x888888, "degree"}, {0xddcc77, "random"},
}

// solidStyles are those with solid lines. Later ones are dashed, since colour alone no longer tells them apart.
const solidStyles = 4

// style is how one series looks.
type style struct {
	colour rgb
	marker marker
	dashed bool
}

// styles gives solvers their own styles and other names the first free ones.
func styles(names []string) []style {
	slots := make([]int, len(names))
	for i := range slots {
		slots[i] = -1
	}
	for slot, entry := range palette {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, entry.solver) }); i >= 0 {
			slots[i] = slot
		}
	}
	chosen := make([]style, len(names))
	free := 0
	for i := range slots {
		for ; slots[i] < 0; free++ {
			if !slices.Contains(slots, free) {
				slots[i] = free
			}
		}
		slot := slots[i]
		// Past the palette's end, a colour returns with another marker.
		shape := markers[(slot+slot/len(palette))%len(markers)]
		chosen[i] = style{palette[slot%len(palette)].colour, shape, slot >= solidStyles}
	}
	return chosen
}

const markerRadius vg.Length = 2.8

func (s style) line() draw.LineStyle {
	line := draw.LineStyle{Color: s.colour, Width: 1.3}
	if s.dashed {
		line.Dashes = []vg.Length{4, 3}
	}
	return line
}

func (s style) mark(c draw.Canvas, points ...vg.Point) {
	var path vg.Path
	for _, point := range points {
		path = append(path, s.marker.path(point, markerRadius)...)
	}
	stroke(c, s.colour, 1.1, path)
}

func stroke(c draw.Canvas, colour rgb, width vg.Length, path vg.Path) {
	if len(path) > 0 {
		c.SetLineStyle(draw.LineStyle{Color: colour, Width: width})
		c.Stroke(path)
	}
}

func fillBox(c draw.Canvas, colour rgb, box vg.Rectangle) {
	c.SetColor(colour)
	c.Fill(box.Path())
}

// segment appends a straight line to a path.
func segment(path *vg.Path, x0, y0, x1, y1 vg.Length) {
	path.Move(vg.Point{X: x0, Y: y0})
	path.Line(vg.Point{X: x1, Y: y1})
}
