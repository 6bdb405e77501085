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
	out.WriteString("\n" + totalsTable(r.Z3, "learned", r.Learned))
	const speedups = "%-14s%10s%10s%14s\n"
	fmt.Fprintf(&out, "\n"+speedups, "speedup", "10th", "50th", "90th")
	rlimit, wall := r.RlimitSpeedup.Cells(), r.WallSpeedup.Cells()
	fmt.Fprintf(&out, speedups, "wall time", wall[0], wall[1], wall[2])
	fmt.Fprintf(&out, speedups, "rlimit", rlimit[0], rlimit[1], rlimit[2])
	if r.RlimitNote != "" {
		out.WriteString(r.RlimitNote + "\n")
	}
	for _, row := range r.Rows {
		if row.Learned.Wrong {
			fmt.Fprintf(&out, "\nwrong answer (%s): %q", row.Learned.Answer, row.Name)
		}
	}
	return strings.TrimSuffix(out.String(), "\n") + "\n" + r.Flaky.text() + r.Options.text() + r.Plan.text() + r.Upgrade.text(r.Z3Version) + r.Conversations.text()
}

func totalsTable(baseline Totals, name string, ours Totals) string {
	line := func(name string, t Totals) string {
		return fmt.Sprintf("%-14s%10d%10.1f%14d%10d%10.1f\n", name, t.Solved, t.PAR2, t.Wrong, t.Errors, t.Wall)
	}
	return fmt.Sprintf("%-14s%10s%10s%14s%10s%10s\n", "", "solved", "PAR-2 (s)", "wrong", "errors", "wall (s)") +
		line("Z3's default", baseline) + line(name, ours)
}

func (f *Flakiness) text() string {
	if f == nil {
		return ""
	}
	const line = "%-14s%10v%10v%14v\n"
	text := fmt.Sprintf("\n"+line, fmt.Sprintf("under %d seeds", f.Seeds), "always", "flaky", "never") +
		fmt.Sprintf(line, "Z3's default", f.Z3.Always, f.Z3.Flaky, f.Z3.Never) +
		fmt.Sprintf(line, "learned", f.Learned.Always, f.Learned.Flaky, f.Learned.Never)
	list := func(side string, names []string) string {
		if len(names) == 0 {
			return ""
		}
		var out strings.Builder
		for _, name := range names {
			fmt.Fprintf(&out, "  %q\n", name)
		}
		return "\nflaky with " + side + ":\n" + out.String()
	}
	return text + list("Z3's default", f.Z3.Names) + list("the strategy", f.Learned.Names)
}

func (r *OptionsReport) text() string {
	if r == nil {
		return ""
	}
	text := "\n" + r.Advice() + "\n"
	if r.Verdict != Better {
		return text
	}
	return text + "\n" + totalsTable(r.Z3, "with options", r.WithOptions) +
		"\nPut these lines after your tool's own options:\n  " + strings.Join(r.Lines, "\n  ") +
		"\nOr give z3 these arguments:\n  " + strings.Join(r.Arguments, " ") + "\n"
}

// Cells returns the three percentiles as text, or dashes for nil.
func (p *Percentiles) Cells() [3]string {
	if p == nil {
		return [3]string{"-", "-", "-"}
	}
	return [3]string{fmt.Sprintf("%.1f×", p.P10), fmt.Sprintf("%.1f×", p.P50), fmt.Sprintf("%.1f×", p.P90)}
}
