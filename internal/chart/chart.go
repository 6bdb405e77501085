// Package chart draws the reports' line and scatter plots as SVG.
package chart

import (
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is a plot's content.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Axis is a labelled axis. Values on a logarithmic one must be positive.
type Axis struct {
	Label string
	Log   bool
}

// Series is a line, or a cloud of dots.
type Series struct {
	Name   string
	Points plotter.XYs
	Dots   bool
}

// Add appends a point.
func (s *Series) Add(x, y float64) { s.Points = append(s.Points, plotter.XY{X: x, Y: y}) }

// These colours stay apart for readers who are colour-blind.
var palette = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {90, 90, 90, 255},
}

// SVG returns the chart as an svg element.
func (c Chart) SVG() (string, error) {
	p := plot.New()
	p.Title.Text = c.Title
	for i, series := range c.Series {
		if len(series.Points) == 0 {
			continue
		}
		line, dots, err := plotter.NewLinePoints(series.Points)
		if err != nil {
			return "", err
		}
		line.Color, line.Width, line.Dashes = palette[i%len(palette)], vg.Points(1.5), plotutil.Dashes(i/len(palette))
		dots.Color, dots.Shape, dots.Radius = line.Color, draw.CircleGlyph{}, vg.Points(1.8)
		if series.Dots || len(series.Points) == 1 {
			p.Add(dots)
			p.Legend.Add(series.Name, dots)
		} else {
			p.Add(line)
			p.Legend.Add(series.Name, line)
		}
	}
	c.X.apply(&p.X)
	c.Y.apply(&p.Y)
	for _, style := range []*draw.TextStyle{&p.Title.TextStyle, &p.Legend.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label} {
		style.Font.Variant, style.Font.Size = "Sans", vg.Points(10)
	}
	const beside = 110 // the legend stands there, where it covers nothing
	p.Legend.Top, p.Legend.XOffs = true, beside
	canvas := vgsvg.New(380+beside, 280)
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	p.Draw(draw.Crop(whole, 4, -10-beside, 4, -4))
	var out strings.Builder
	if _, err := canvas.WriteTo(&out); err != nil {
		return "", err
	}
	svg := out.String()[strings.Index(out.String(), "<svg"):]
	return strings.ReplaceAll(svg, "font-family:Liberation Sans", "font-family:Liberation Sans,Arial,sans-serif"), nil
}

func (a Axis) apply(axis *plot.Axis) {
	axis.Label.Text = a.Label
	if !a.Log || axis.Min > axis.Max {
		axis.Min = min(0, axis.Min)
		return
	}
	axis.Min, axis.Max = math.Pow(10, math.Floor(math.Log10(axis.Min))), axis.Max*1.2
	axis.Scale = plot.LogScale{}
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		for power := math.Round(math.Log10(low)); math.Pow(10, power) <= high; power++ {
			value := math.Pow(10, power)
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', max(0, -int(power)), 64)})
		}
		return ticks
	})
}
