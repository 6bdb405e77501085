package eval

import (
	"fmt"
	"strings"
)

// Headline returns the result in a sentence.
func (r *Report) Headline() string {
	if r.Formulas == 0 {
		return "No formula was measured."
	}
	text := fmt.Sprintf("The strategy solves %d of %d formulas within %.3g s and Z3's default %d; PAR-2 is %.1f s against %.1f s",
		r.Learned.Solved, r.Formulas, r.Timeout, r.Z3.Solved, r.Learned.PAR2, r.Z3.PAR2)
	if r.WallSpeedup != nil {
		text += fmt.Sprintf(", and the median speedup is %.1f×", r.WallSpeedup.P50)
	}
	if r.Learned.Wrong > 0 {
		text += fmt.Sprintf("; %d of its answers are WRONG", r.Learned.Wrong)
	}
	return text + "."
}

// Table returns the result as plain text.
func (r *Report) Table() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%d formulas, %.3g s each, Z3 %s", r.Formulas, r.Timeout, r.Z3Version)
	if r.Skipped > 0 {
		fmt.Fprintf(&out, " (%d skipped as broken)", r.Skipped)
	}
	const line = "%-14s%10v%10v%14v%10v\n"
	fmt.Fprintf(&out, "\n\n"+line, "", "both", "only Z3", "only learned", "neither")
	fmt.Fprintf(&out, line, "solved by", r.Both, r.OnlyZ3, r.OnlyLearned, r.Neither)
	fmt.Fprintf(&out, "\n"+line, "", "solved", "PAR-2 (s)", "wrong", "errors")
	fmt.Fprintf(&out, line, "Z3's default", r.Z3.Solved, fmt.Sprintf("%.1f", r.Z3.PAR2), r.Z3.Wrong, r.Z3.Errors)
	fmt.Fprintf(&out, line, "learned", r.Learned.Solved, fmt.Sprintf("%.1f", r.Learned.PAR2), r.Learned.Wrong, r.Learned.Errors)
	const speedups = "%-14s%10s%10s%14s\n"
	fmt.Fprintf(&out, "\n"+speedups, "speedup", "10th", "50th", "90th")
	rlimit, wall := r.RlimitSpeedup.Cells(), r.WallSpeedup.Cells()
	fmt.Fprintf(&out, speedups, "wall time", wall[0], wall[1], wall[2])
	fmt.Fprintf(&out, speedups, "rlimit", rlimit[0], rlimit[1], rlimit[2])
	for _, row := range r.Rows {
		if row.Learned.Wrong {
			fmt.Fprintf(&out, "\nwrong answer (%s): %q", row.Learned.Answer, row.Name)
		}
	}
	return strings.TrimSuffix(out.String(), "\n") + "\n"
}

// Cells returns the three percentiles as text, or dashes for nil.
func (p *Percentiles) Cells() [3]string {
	if p == nil {
		return [3]string{"-", "-", "-"}
	}
	return [3]string{fmt.Sprintf("%.1f×", p.P10), fmt.Sprintf("%.1f×", p.P50), fmt.Sprintf("%.1f×", p.P90)}
}
