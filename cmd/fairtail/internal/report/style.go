package report

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours are Okabe and Ito's, which stay apart with colour blindness. Dashes and marks keep them apart in grey.
var (
	blue    = color.RGBA{0x00, 0x72, 0xB2, 0xFF}
	orange  = color.RGBA{0xE6, 0x9F, 0x00, 0xFF}
	green   = color.RGBA{0x00, 0x9E, 0x73, 0xFF}
	red     = color.RGBA{0xD5, 0x5E, 0x00, 0xFF}
	purple  = color.RGBA{0xCC, 0x79, 0xA7, 0xFF}
	sky     = color.RGBA{0x56, 0xB4, 0xE9, 0xFF}
	black   = color.RGBA{0x00, 0x00, 0x00, 0xFF}
	grey    = color.RGBA{0x77, 0x77, 0x77, 0xFF}
	faint   = color.RGBA{0xE4, 0xE4, 0xE4, 0xFF}
	palette = []color.RGBA{blue, red, green, purple, orange, sky, grey}

	dashed = []vg.Length{6, 3}
	dotted = []vg.Length{2, 2}
	dashes = [][]vg.Length{dashed, dotted, {7, 2, 1.5, 2}, {4, 4}, {10, 2}, {1, 3}}
	shapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{},
		draw.PlusGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{},
	}
)

// style is how a series is drawn. It has a line unless its width is 0.
type style struct {
	colour color.RGBA
	width  vg.Length
	dashes []vg.Length
	mark   draw.GlyphDrawer
	radius vg.Length
}

var (
	idealStyle = style{colour: black, width: 0.7}
	aloneStyle = style{colour: grey, width: 1.2}
	fitStyle   = style{colour: black, width: 0.9, dashes: dotted}
)

// measuredStyle is that of the nth scheduler, or run.
func measuredStyle(n int) style {
	s := style{colour: palette[n%len(palette)], width: 2}
	if n > 0 {
		s.width = 1.6
		s.dashes = dashes[(n+3)%len(dashes)]
	}
	return s
}

// theoryStyle is that of the nth result of theory, in a chart whose measured series use the first colours.
func theoryStyle(n, coloursUsed int) style {
	colours := palette[:len(palette)-1] // Grey is kept for the flow alone.
	return style{colour: colours[(n+coloursUsed)%len(colours)], width: 1.1, dashes: dashes[n%len(dashes)]}
}

func markStyle(n int) style {
	return style{colour: palette[n%len(palette)], mark: shapes[n%len(shapes)], radius: 2.8}
}

func dotStyle(radius vg.Length) style {
	return style{colour: blue, mark: draw.CircleGlyph{}, radius: radius}
}

func (s style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.colour, Width: s.width, Dashes: s.dashes}
}

func (s style) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.colour, Radius: s.radius, Shape: s.mark}
}

func (s style) isHollow() bool { return s.mark == draw.RingGlyph{} }

// hollow is the style of the points of a tail that rest on few busy periods.
func (s style) hollow() style {
	return style{colour: s.colour, mark: draw.RingGlyph{}, radius: 1.1 + s.width/2}
}
