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

// These lengths are in points, of which an inch has 72.
const (
	chartWidth vg.Length = 380
	plotHeight vg.Length = 240 // The legend comes below this.
	margin     vg.Length = 8
)

const pngDotsPerInch = 300

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// drawing is a chart that is being drawn in one format.
type drawing struct {
	*chart
	format string
}

// render draws the chart as svg, pdf or png.
func (c *chart) render(format string) ([]byte, error) {
	d := drawing{chart: c, format: format}
	p := d.newPlot()
	legend := d.newLegend(draw.TextStyle{
		Color: color.Black, Font: sans(9), YAlign: draw.YCenter, Handler: p.TextHandler,
	})
	out, err := newCanvas(format, plotHeight+legend.height)
	if err != nil {
		return nil, err
	}
	canvas := draw.New(out)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	p.Draw(draw.Crop(canvas, 2, -margin, legend.height+4, -4))
	legend.draw(canvas)

	var content bytes.Buffer
	if _, err := out.WriteTo(&content); err != nil {
		return nil, err
	}
	if format == "svg" {
		return fitText(content.Bytes()), nil
	}
	return content.Bytes(), nil
}

func newCanvas(format string, height vg.Length) (vg.CanvasWriterTo, error) {
	if format == "png" {
		image := vgimg.NewWith(vgimg.UseWH(chartWidth, height), vgimg.UseDPI(pngDotsPerInch))
		return vgimg.PngCanvas{Canvas: image}, nil
	}
	return draw.NewFormattedCanvas(chartWidth, height, format)
}

// printable spells out control codes. PDF and PNG have only the built-in font, so there it also spells out the
// characters which that font lacks.
func (d drawing) printable(text string) string {
	text = summary.Text(text)
	if d.format == "svg" {
		return text
	}
	var out strings.Builder
	face := font.DefaultCache.Lookup(sans(9), 9).Face
	for _, r := range text {
		if glyph, _ := face.GlyphIndex(nil, r); glyph == 0 {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func (d drawing) newPlot() *plot.Plot {
	p := plot.New()
	p.Title.Text = d.printable(shorten(d.title, 66))
	p.Title.TextStyle.Font = sans(11)
	p.Title.Padding = 6
	d.setAxis(&p.X, d.x)
	d.setAxis(&p.Y, d.y)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = faint, faint
	grid.Vertical.Width, grid.Horizontal.Width = 0.5, 0.5
	p.Add(grid, d)
	return p
}

func (d drawing) setAxis(side *plot.Axis, a axis) {
	a.names = slices.Clone(a.names)
	for i, name := range a.names {
		a.names[i] = d.printable(name)
	}
	side.Min, side.Max = a.place(a.from), a.place(a.to)
	side.Padding = 0
	side.Label.Text = d.printable(shorten(a.label, 60))
	side.Label.TextStyle.Font = sans(10)
	side.Label.Padding = 3
	side.Tick.Marker = a
	side.Tick.Label.Font = sans(9)
	side.Tick.Length = 4
}

// Plot implements [plot.Plotter].
func (d drawing) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	at := func(x, y float64) vg.Point { return vg.Point{X: toX(d.x.place(x)), Y: toY(d.y.place(y))} }
	for _, s := range d.series {
		line := make([]vg.Point, len(s.points))
		for i, point := range s.points {
			line[i] = at(point.x, point.y)
			if point.hasInterval() {
				bar := []vg.Point{at(point.x, max(point.low, d.y.from)), at(point.x, point.high)}
				canvas.StrokeLines(draw.LineStyle{Color: s.colour, Width: 0.6}, canvas.ClipLinesXY(bar)...)
			}
		}
		if s.width > 0 {
			canvas.StrokeLines(s.line(), canvas.ClipLinesXY(simplify(line))...)
		}
		if s.mark != nil {
			drawMarks(canvas, s.style, line)
		}
	}
}

// drawMarks leaves out each mark that would overlap the last one drawn.
func drawMarks(canvas draw.Canvas, s style, centres []vg.Point) {
	last := vg.Point{X: -100} // This is off the canvas, so the first mark is drawn.
	for _, centre := range centres {
		if vg.Length(length(centre.Sub(last))) > 1.8*s.radius {
			canvas.DrawGlyph(s.glyph(), centre)
			last = centre
		}
	}
}

func length(v vg.Point) float64 { return math.Hypot(float64(v.X), float64(v.Y)) }

// simplify keeps files small by leaving out the points without which a line moves by at most a tenth of a point.
// It is the method of Douglas and Peucker: keep the point farthest from the chord, and repeat on either side of it.
func simplify(line []vg.Point) []vg.Point {
	if len(line) < 3 {
		return line
	}
	last := len(line) - 1
	chord := line[last].Sub(line[0])
	chordLength := length(chord)
	farthest, greatest := 0, 0.1
	for i, p := range line {
		p = p.Sub(line[0])
		distance := math.Abs(float64(p.X*chord.Y-p.Y*chord.X)) / chordLength // |p × chord| / |chord|
		// A line that ends where it starts has no chord, so it is split at its second point.
		if distance > greatest || chordLength == 0 && i == 1 {
			farthest, greatest = i, distance
		}
	}
	if farthest == 0 || farthest == last {
		return []vg.Point{line[0], line[last]}
	}
	return slices.Concat(simplify(line[:farthest+1]), simplify(line[farthest:])[1:])
}
