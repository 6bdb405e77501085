package strategy

import (
	"fmt"
	"strconv"
	"strings"
)

// Command returns the check-sat-using command that stands in for check-sat. Like Flag and Python, it is Guarded.
func (s *Strategy) Command() string {
	var out strings.Builder
	out.WriteString("(check-sat-using\n  ")
	s.Guarded().writeIndented(&out, 2)
	return out.String() + ")"
}

// Flag returns an argument for the z3 command, quoted for a POSIX shell, that
// makes s the meaning of check-sat. Z3 ignores it after a push.
func (s *Strategy) Flag() string {
	return "'" + strings.ReplaceAll("tactic.default_tactic="+s.Guarded().String(), "'", `'\''`) + "'"
}

// pythonModule hands Z3 the text: z3py's With cannot pass the rational parameters that add-bounds takes.
const pythonModule = `"""A Z3 strategy from fastsmt. Use make_solver() where you would use z3.Solver()."""
import sys

import z3

STRATEGY = " ".join([
%s])


def make_solver(ctx=None):
    """Returns a solver that runs the strategy at each check.

    The strategy also becomes the default of this process's other solvers.
    """
    z3.set_param("tactic.default_tactic", STRATEGY)
    # Without this, Z3 turns to its incremental solver after a push or a first check.
    solver = z3.Solver(ctx=ctx)
    solver.set("combined_solver.ignore_solver1", False, "combined_solver.solver2_timeout", 1,
               "combined_solver.solver2_unknown", 2)
    return solver


if __name__ == "__main__":
    for path in sys.argv[1:]:
        solver = make_solver()
        solver.add(z3.parse_smt2_file(path))
        print(solver.check())
`

// Python returns a module for z3py with a function make_solver. Run as a script, it solves the files that it is given.
func (s *Strategy) Python() string {
	var lines strings.Builder
	for line := range strings.SplitSeq(s.Guarded().Indented(), "\n") {
		lines.WriteString("    " + strconv.QuoteToASCII(line) + ",\n")
	}
	return fmt.Sprintf(pythonModule, lines.String())
}

// Dot returns the Outline in Graphviz's language.
func (s *Strategy) Dot() string {
	var out strings.Builder
	out.WriteString("digraph strategy {\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica];\n")
	s.Outline().writeDot(&out, new(int))
	return out.String() + "}\n"
}

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", " ", " → ", `\l`)

func (o *Outline) writeDot(out *strings.Builder, count *int) (id int) {
	*count++
	id = *count
	style := ""
	if o.Leaf == 0 {
		style = ", style=rounded"
	}
	fmt.Fprintf(out, "  n%d [label=\"%s\\l\"%s];\n", id, dotEscapes.Replace(o.Label), style)
	for i, child := range o.Children {
		edge := child.Edge
		if edge == "" {
			edge = strconv.Itoa(i + 1)
		}
		childID := child.writeDot(out, count)
		fmt.Fprintf(out, "  n%d -> n%d [label=%q];\n", id, childID, edge)
	}
	return id
}
