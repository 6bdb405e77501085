// Package solvertest gives tests other solvers: the real cvc5, and fakes that lie, hang and crash.
package solvertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// CVC5 returns the cvc5 on PATH, or skips the test.
func CVC5(t testing.TB) solver.Program {
	t.Helper()
	if _, err := exec.LookPath("cvc5"); err != nil {
		t.Skip("there is no cvc5 on PATH")
	}
	programs, err := solver.Named([]string{"cvc5"})
	if err != nil {
		t.Fatal(err)
	}
	return programs[0]
}

// Fake returns the spec of a solver with this name that runs the lines of a shell script.
func Fake(t testing.TB, name, lines string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "solver")
	if err := os.WriteFile(path, []byte(lines+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	return name + "=sh " + path
}
