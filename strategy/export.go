package strategy

import (
	_ "embed" // for the Python module
	"fmt"
	"strconv"
	"strings"
)

// Command is Z3.Command for every supported Z3.
func (s *Strategy) Command() string { return Z3{}.Command(s) }

// Flag is Z3.Flag for every supported Z3.
func (s *Strategy) Flag() string { return Z3{}.Flag(s) }

// Python is Z3.Python for every supported Z3.
func (s *Strategy) Python() string { return Z3{}.Python(s) }

// Command returns the check-sat-using command that stands in for check-sat. Like Flag and Python, it is
// Guarded, and sets the strategy's global options first.
func (z Z3) Command(s *Strategy) string {
	var out strings.Builder
	s, options := s.exportedGlobals()
	out.WriteString(setOptions(options) + "(check-sat-using\n  ")
	z.Guarded(s).writeIndented(&out, 2)
	return out.String() + ")"
}

// Flag returns an argument for the z3 command, quoted for a POSIX shell, that makes s the meaning
// of check-sat. Z3 ignores it after a push. Before it comes one argument for each global option.
func (z Z3) Flag(s *Strategy) string {
	s, options := s.exportedGlobals()
	var arguments []string
	for _, option := range append(options, Param{"tactic.default_tactic", z.Guarded(s.silent()).String()}) {
		arguments = append(arguments, "'"+strings.ReplaceAll(option.Name+"="+option.Value, "'", `'\''`)+"'")
	}
	return strings.Join(arguments, " ")
}

// silent returns s with skip for each echo. In tactic.default_tactic, an echo writes to an interpreter that is gone, and Z3 crashes.
func (s *Strategy) silent() *Strategy {
	if s.head == echo {
		return Tactic("skip")
	}
	return s.mapParts((*Strategy).silent)
}

// pythonModule hands Z3 the text: z3py's With cannot pass the rational parameters that add-bounds takes.
//
//go:embed export.py
var pythonModule string

// Python returns a module for z3py with a function make_solver. Run as a script, it solves the files that it is given.
func (z Z3) Python(s *Strategy) string {
	s, options := s.exportedGlobals()
	// After an unknown, Z3's solver takes what the tactic has left for its assertions, even if that has lost models.
	harmless := OrElse(Deciding(z.Guarded(s.silent())), Tactic("skip"))
	var lines, settings strings.Builder
	for line := range strings.SplitSeq(harmless.Indented(), "\n") {
		lines.WriteString("    " + strconv.QuoteToASCII(line) + ",\n")
	}
	for _, option := range options {
		settings.WriteString(strconv.QuoteToASCII(option.Name) + ": " + strconv.QuoteToASCII(option.Value) + ", ")
	}
	return strings.NewReplacer("    # The strategy's lines go here.\n", lines.String(), "OPTIONS = {}", "OPTIONS = {"+strings.TrimSuffix(settings.String(), ", ")+"}").Replace(pythonModule)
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
