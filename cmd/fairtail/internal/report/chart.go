package report

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
)

// chart is a figure that can be drawn in any format.
type chart struct {
	id             string // the name of its file
	title, caption string
	x, y           axis
	series         []series
	ownFont        bool // the format has only the built-in font
}

// text spells out control codes, and what the font lacks.
func (c *chart) text(words string) string {
	if words = summary.Text(words); !c.ownFont {
		return words
	}
	var drawable strings.Builder
	face := font.DefaultCache.Lookup(sans(9), 9).Face
	for _, r := range words {
		if glyph, _ := face.GlyphIndex(nil, r); glyph == 0 {
			fmt.Fprintf(&drawable, `\u%04x`, r)
		} else {
			drawable.WriteRune(r)
		}
	}
	return drawable.String()
}

type series struct {
	name string // "" has no legend
	style
	points []point
	beside bool // it does not widen the axes
}

// point may have an interval in y.
type point struct{ x, y, low, high float64 }

func (c *chart) add(s series) {
	s.points = slices.DeleteFunc(slices.Clone(s.points), func(p point) bool { return !c.x.shows(p.x) || !c.y.shows(p.y) })
	if len(s.points) > 0 {
		c.series = append(c.series, s)
	}
}

// ranged settles the axes, and reports whether there is anything to draw.
func (c *chart) ranged() bool {
	var xs, ys []float64
	for _, s := range c.series {
		for _, p := range s.points {
			if !s.beside {
				if xs, ys = append(xs, p.x), append(ys, p.y); p.high > p.low && c.y.shows(p.high) {
					ys = append(ys, p.high)
				}
			}
		}
	}
	if len(xs) > 0 {
		c.x, c.y = c.x.around(xs), c.y.around(ys)
	}
	return len(xs) > 0
}

// Plot implements [plot.Plotter].
func (c *chart) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	at := func(x, y float64) vg.Point { return vg.Point{X: toX(c.x.place(x)), Y: toY(c.y.place(y))} }
	for _, s := range c.series {
		line := make([]vg.Point, len(s.points))
		for i, point := range s.points {
			if line[i] = at(point.x, point.y); point.high > point.low {
				bar := []vg.Point{at(point.x, max(point.low, c.y.from)), at(point.x, point.high)}
				canvas.StrokeLines(draw.LineStyle{Color: s.colour, Width: 0.6}, canvas.ClipLinesXY(bar)...)
			}
		}
		if s.width > 0 {
			canvas.StrokeLines(s.line(), canvas.ClipLinesXY(thinned(line))...)
		}
		last := vg.Point{X: -100}
		for _, centre := range line {
			if apart := centre.Sub(last); s.mark != nil && vg.Length(math.Hypot(float64(apart.X), float64(apart.Y))) > 1.8*s.radius {
				canvas.DrawGlyph(s.glyph(), centre)
				last = centre
			}
		}
	}
}

// thinned leaves out the points that lie within a tenth of a point of the line without them (Douglas and Peucker).
func thinned(line []vg.Point) []vg.Point {
	if len(line) < 3 {
		return line
	}
	first, chord := line[0], line[len(line)-1].Sub(line[0])
	length, worst, at := math.Hypot(float64(chord.X), float64(chord.Y)), 0.1, 0
	for i, p := range line {
		p = p.Sub(first)
		if distance := math.Abs(float64(p.X*chord.Y-p.Y*chord.X)) / length; distance > worst || length == 0 && i == 1 {
			worst, at = distance, i
		}
	}
	if at == 0 || at == len(line)-1 {
		return []vg.Point{first, line[len(line)-1]}
	}
	return slices.Concat(thinned(line[:at+1]), thinned(line[at:])[1:])
}

const (
	chartWidth, plotHeight = vg.Length(380), vg.Length(240)
	legendLine, sampleLine = vg.Length(13), vg.Length(20)
	margin                 = vg.Length(8)
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (c *chart) plot() *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = c.text(shorten(c.title, 66)), sans(11), 6
	for side, a := range map[*plot.Axis]axis{&p.X: c.x, &p.Y: c.y} {
		a.names = slices.Clone(a.names)
		for i, name := range a.names {
			a.names[i] = c.text(name)
		}
		side.Label.Text, side.Label.TextStyle.Font, side.Label.Padding, side.Tick.Label.Font = c.text(shorten(a.label, 60)), sans(10), 3, sans(9)
		side.Min, side.Max, side.Tick.Marker, side.Tick.Length, side.Padding = a.place(a.from), a.place(a.to), a, 4, 0
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color, grid.Vertical.Width, grid.Horizontal.Width = faint, faint, 0.5, 0.5
	p.Add(grid, c)
	return p
}

// legend returns where each named series stands, from the top left of the legend, and how high that is.
func (c *chart) legend(text draw.TextStyle) (named []series, places []vg.Point, height vg.Length) {
	at := vg.Point{X: margin}
	for _, s := range c.series {
		if s.name == "" {
			continue
		}
		s.name = c.text(shorten(s.name, 60))
		width := sampleLine + 4 + text.Width(s.name) + 12
		if at.X > margin && at.X+width > chartWidth {
			at = vg.Point{X: margin, Y: at.Y + legendLine}
		}
		named, places, height = append(named, s), append(places, at), at.Y+legendLine+4
		at.X += width
	}
	return named, places, height
}

// render draws the chart as svg, pdf or png.
func (c *chart) render(format string) ([]byte, error) {
	c.ownFont = format != "svg"
	p := c.plot()
	text := draw.TextStyle{Color: color.Black, Font: sans(9), YAlign: draw.YCenter, Handler: p.TextHandler}
	named, places, below := c.legend(text)
	var out vg.CanvasWriterTo
	var err error
	if format == "png" {
		out = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(chartWidth, plotHeight+below), vgimg.UseDPI(300))}
	} else if out, err = draw.NewFormattedCanvas(chartWidth, plotHeight+below, format); err != nil {
		return nil, err
	}
	canvas := draw.New(out)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	p.Draw(draw.Crop(canvas, 2, -margin, below+4, -4))
	for i, s := range named {
		x, y := places[i].X, below-places[i].Y-legendLine/2-2
		if s.width > 0 {
			canvas.StrokeLine2(s.line(), x, y, x+sampleLine, y)
		}
		if s.mark != nil {
			canvas.DrawGlyph(s.glyph(), vg.Point{X: x + sampleLine/2, Y: y})
		}
		canvas.FillText(text, vg.Point{X: x + sampleLine + 4, Y: y}, s.name)
	}
	var content bytes.Buffer
	if _, err = out.WriteTo(&content); format == "svg" {
		return fitText(content.Bytes()), err
	}
	return content.Bytes(), err
}
