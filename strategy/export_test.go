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
		if got := output(t, "z3", write(t, "f.smt2", growing+s.Command())); got != want {
			t.Errorf("%s: got %s", s.Command(), got)
		}
		if got := output(t, "sh", "-c", "z3 "+s.Flag()+` "$0"`, write(t, "f.smt2", growing+"(check-sat)")); got != want {
			t.Errorf("%s: got %s", s.Flag(), got)
		}
	}
}

func TestPythonRunsInZ3py(t *testing.T) {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import z3").Run() != nil {
			continue
		}
		for text, want := range exported {
			if got := output(t, python, write(t, "strategy.py", parsed(t, text).Python()), write(t, "f.smt2", growing)); got != want {
				t.Errorf("%s: got %s", text, got)
			}
		}
		return
	}
	t.Skip("z3py is not installed")
}

func TestDotQuotesItsLabels(t *testing.T) {
	dot := parsed(t, `(if (> size 3) (echo "a\b") (then simplify smt))`).Dot()
	for _, want := range []string{`[label="if (> size 3)\l"`, `(echo \"a\\b\")`, `n1 -> n3 [label="no"]`, `simplify\lsmt`} {
		if !strings.Contains(dot, want) {
			t.Errorf("%s lacks %s", dot, want)
		}
	}
}
