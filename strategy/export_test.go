package strategy

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// narrow cannot solve growing, and wide can. So the answer shows that the strategy ran, with its parameters.
var exported = map[string]string{
	"(then (using-params add-bounds :add_bound_lower -1 :add_bound_upper 7) smt)":   "unknown",
	"(then (using-params add-bounds :add_bound_lower -1 :add_bound_upper 999) smt)": "sat",
	`(or-else (then (echo "leaf") fail) (then (echo "other" size) smt))`:            "sat",
}

func output(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Errorf("%s: %v", name, err)
	}
	return strings.TrimSpace(string(out))
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCommandAndFlagRunInStockZ3(t *testing.T) {
	for text, want := range exported {
		s := parsed(t, text)
		if got := output(t, "z3", write(t, "f.smt2", growing+s.Command())); !strings.HasSuffix("\n"+got, "\n"+want) {
			t.Errorf("%s: got %s", s.Command(), got)
		}
		if got := output(t, "sh", "-c", "z3 "+s.Flag()+` "$0"`, write(t, "f.smt2", growing+"(check-sat)")); got != want {
			t.Errorf("%s: got %s", s.Flag(), got)
		}
	}
}

func z3py(t *testing.T) string {
	t.Helper()
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import z3").Run() == nil {
			return python
		}
	}
	t.Skip("z3py is not installed")
	return ""
}

func TestPythonRunsInZ3py(t *testing.T) {
	python := z3py(t)
	for text, want := range exported {
		if got := output(t, python, write(t, "strategy.py", parsed(t, text).Python()), write(t, "f.smt2", growing)); got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestPythonTakesOnlyWhatItShould(t *testing.T) {
	// This strategy gives up where Z3 answers sat or searches for ever, which shows where it has run.
	module := parsed(t, "(then (using-params add-bounds :add_bound_lower 0 :add_bound_upper 0) smt)").Python()
	const program = `
x, y, z = z3.Ints("x y z")
def check(solver, formula):
    solver.add(formula)
    print(solver.check(), end=" ")
ours = make_solver()
check(ours, x > 5)
check(z3.Solver(), z3.And(ours.assertions()))
ours.reset()
check(ours, x > 5)
ours.push()
check(ours, y > 5)
ours = make_solver(lead=0.01)
ours.push()
check(ours, x*x*x + y*y*y + z*z*z == 33)
ours.pop()
check(ours, x == 7)
print(ours.model()[x])
`
	if got := output(t, z3py(t), write(t, "strategy.py", module+program)); got != "unknown sat unknown sat unknown sat 7" {
		t.Errorf("got %s", got)
	}
}

func TestPythonLeavesTheDefaultTacticAsItWas(t *testing.T) {
	const program = `
def horn():
    solver = z3.SolverFor("HORN")
    solver.set("rlimit", 1000000)
    solver.from_string("""(declare-fun even (Int) Bool)(assert (even 0))
        (assert (forall ((n Int) (m Int)) (=> (and (even n) (even m)) (even (+ n m 2)))))(assert (forall ((n Int)) (=> (and (even n) (< n 0)) false)))""")
    return solver.check(), "SPACER" in " ".join(solver.statistics().keys())
before = horn()
make_solver().reset()
print(before, horn())
z3.set_param("tactic.default_tactic", "skip")
make_solver()
print(z3.get_param("tactic.default_tactic"))
`
	if got := output(t, z3py(t), write(t, "strategy.py", Tactic("smt").Python()+program)); got != "(sat, True) (sat, True)\nskip" {
		t.Errorf("got %s", got)
	}
}

func TestDotQuotesItsLabels(t *testing.T) {
	dot := parsed(t, `(if (> size 3) (echo "a\b") (then simplify smt))`).Dot()
	for _, want := range []string{`[label="if (> size 3)\l"`, `(echo \"a\\b\")`, `n1 -> n3 [label="no"]`, `simplify\lsmt`} {
		if !strings.Contains(dot, want) {
			t.Errorf("%s lacks %s", dot, want)
		}
	}
}
