package eval

import (
	_ "embed" // for the page
	"html/template"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/chart"
	"github.com/fastsmt/fastsmt/strategy"
)

//go:embed report.html
var pageText string

type page struct {
	*Report
	Charts []template.HTML
	Tree   treeNode
	Lost   []Row
	Reason string

	PlanLines   []planLine
	PlanRemarks []string
}

type treeNode struct {
	*strategy.Outline
	Solved int
	Traced bool
	Nodes  []treeNode
}

// HTML returns the report as one page that makes no outside request.
func (r *Report) HTML() (string, error) {
	view := page{Report: r, PlanLines: r.Plan.lines(), PlanRemarks: r.Plan.remarks()}
	_, view.Reason, _ = strings.Cut(r.Advice(), ". ")
	charts := []chart.Chart{r.cactus(), r.scatter()}
	if r.Training != nil && len(r.Training.Curve) > 0 {
		charts = append(charts, r.Training.learningCurve())
	}
	for _, c := range charts {
		svg, err := c.SVG()
		if err != nil {
			return "", err
		}
		view.Charts = append(view.Charts, template.HTML(svg)) // it holds numbers and our own labels only
	}
	solvedAt := map[int]int{}
	for _, row := range r.Rows {
		if row.Leaf > 0 {
			solvedAt[row.Leaf]++
		}
		if row.Z3.Solved && !row.Learned.Solved || row.Learned.Wrong {
			view.Lost = append(view.Lost, row)
		}
	}
	view.Tree = countedTree(r.Outline, solvedAt)

	layout, err := template.New("report").Parse(pageText)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = layout.Execute(&out, view)
	return out.String(), err
}

func countedTree(outline *strategy.Outline, solvedAt map[int]int) treeNode {
	node := treeNode{Outline: outline, Solved: solvedAt[outline.Leaf], Traced: len(solvedAt) > 0}
	for _, child := range outline.Children {
		node.Nodes = append(node.Nodes, countedTree(child, solvedAt))
	}
	return node
}

func (r *Report) cactus() chart.Chart {
	series := func(name string, side func(Row) Outcome) chart.Series {
		var times []float64
		for _, row := range r.Rows {
			if o := side(row); o.Solved {
				times = append(times, max(o.Seconds, 1e-4))
			}
		}
		slices.Sort(times)
		line := chart.Series{Name: name}
		for i, seconds := range times {
			line.Add(seconds, float64(i+1))
		}
		line.Add(r.Timeout, float64(len(times)))
		return line
	}
	return chart.Chart{
		Title: "Formulas solved within a time", X: chart.Axis{Label: "seconds", Log: true}, Y: chart.Axis{Label: "formulas"},
		Series: []chart.Series{
			series("learned", func(row Row) Outcome { return row.Learned }),
			series("Z3's default", func(row Row) Outcome { return row.Z3 }),
		},
	}
}

func (r *Report) scatter() chart.Chart {
	seconds := func(o Outcome) float64 {
		if !o.Solved {
			return 2 * r.Timeout
		}
		return max(o.Seconds, 1e-4)
	}
	dots, least := chart.Series{Name: "formula", Dots: true}, r.Timeout
	for _, row := range r.Rows {
		dots.Add(seconds(row.Z3), seconds(row.Learned))
		least = min(least, seconds(row.Z3), seconds(row.Learned))
	}
	equal := chart.Series{Name: "equal time"}
	equal.Add(least, least)
	equal.Add(2*r.Timeout, 2*r.Timeout)
	return chart.Chart{
		Title: "Each formula (unsolved ones at twice the timeout)",
		X:     chart.Axis{Label: "Z3's default, seconds", Log: true}, Y: chart.Axis{Label: "learned, seconds", Log: true},
		Series: []chart.Series{dots, equal},
	}
}

func (t *Training) learningCurve() chart.Chart {
	line := chart.Series{Name: "best so far"}
	for _, point := range t.Curve {
		line.Add(point.Seconds, max(point.PAR2/float64(max(1, point.Formulas)), 1e-4))
	}
	return chart.Chart{
		Title: "Learning curve, on the training formulas", Series: []chart.Series{line},
		X: chart.Axis{Label: "seconds of training"}, Y: chart.Axis{Label: "PAR-2 for each formula, seconds", Log: true},
	}
}
