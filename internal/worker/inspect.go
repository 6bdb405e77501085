package worker

import (
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// Printing a goal costs Z3 ten times as much as simplifying it. So only a goal
// of up to maxPrinted expressions is known by its text, and a larger one by its probes.
const maxPrinted = 400

const probeMark = "probe "

// inspectCommand uses apply, not Z3's goal API, which cannot pass the rational
// parameters that add-bounds takes.
func inspectCommand(strategy string) string {
	var command strings.Builder
	command.WriteString("(set-option :rlimit 0)(set-option :timeout 4294967295)") // the query's own limits are for solving it
	command.WriteString(`(apply (then skip ` + strategy + "\n")
	for _, probe := range Probes {
		command.WriteString(` (echo "` + probeMark + `" ` + probe + `)`)
	}
	command.WriteString(" (fail-if (> num-exprs " + strconv.Itoa(maxPrinted) + "))))")
	return command.String()
}

func readGoal(result *Result) {
	output := result.Output
	for line := range strings.Lines(output) {
		if text, ok := strings.CutPrefix(line, probeMark); ok && len(result.Probes) < len(Probes) {
			value, _ := strconv.ParseFloat(strings.TrimSpace(text), 64) // Z3 printed it
			result.Probes = append(result.Probes, value)
		}
	}
	if len(result.Probes) < len(Probes) {
		result.Probes = nil
		result.Status, result.Output = solver.FailureIn(output)
		return
	}
	// The depth counts tactics, whether or not they changed anything.
	if depth := strings.LastIndex(output, ":depth"); depth >= 0 {
		output = output[:depth]
	}
	output, _, _ = strings.Cut(output, "(error ")
	result.Output, result.Goal = "", Text(output).Hash()
}
