package eval

import (
	"slices"
	"strings"
	"testing"
)

func TestVerdicts(t *testing.T) {
	// A negative time stands for a timeout.
	repeat := func(count int, learned, z3 float64) (rows []*Row) {
		for i := range count {
			jitter := 1 + float64(i%5)/20
			rows = append(rows, &Row{Learned: Outcome{Solved: learned > 0, Seconds: learned * jitter}, Z3: Outcome{Solved: z3 > 0, Seconds: z3}})
		}
		return rows
	}
	// Z3 gives up at once, and the strategy after a wait.
	waiting := func(count int, seconds float64) []*Row {
		return slices.Repeat([]*Row{{Learned: Outcome{Answer: "unknown", Seconds: seconds}, Z3: Outcome{Answer: "unknown", Seconds: 0.01}}}, count)
	}
	for name, c := range map[string]struct {
		rows  []*Row
		want  Verdict
		words string
	}{
		"much faster":           {repeat(20, 0.1, 1), Better, "95% interval: 0.1"},
		"solves more":           {append(repeat(30, 0.5, 0.5), repeat(10, 1, -1)...), Better, ""},
		"one lucky formula":     {append(repeat(30, 0.5, 0.5), repeat(1, 1, -1)...), NoGainShown, ""},
		"faster, but loses one": {append(repeat(99, 0.1, 5), repeat(1, -1, 9)...), NoGainShown, ""},
		"microseconds":          {repeat(50, 0.0001, 0.0002), NoGainShown, ""},
		"too few":               {repeat(7, 0.1, 9), NoGainShown, "needs 8 formulas, and 7"},
		"waits":                 {append(repeat(90, 0.1, 1), waiting(30, 9)...), Worse, "270.0 s against Z3's 0.3 s"},
		"gives up as soon":      {append(repeat(20, 0.1, 1), waiting(80, 0.01)...), Better, ""},
		"slower":                {repeat(20, 2, 1), Worse, ""},
		"wrong":                 {append(repeat(99, 0.1, 5), &Row{Learned: Outcome{Wrong: true}}), Worse, "wrong answer"},
	} {
		r := Report{Timeout: 10}
		if r.summarize(c.rows); r.Verdict != c.want || !strings.Contains(r.Advice(), c.words) {
			t.Errorf("%s: %s", name, r.Advice())
		}
	}
}
