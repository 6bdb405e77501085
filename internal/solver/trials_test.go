package solver

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

func programOfVersion(t *testing.T, version string) string {
	path := filepath.Join(t.TempDir(), "z3")
	if err := os.WriteFile(path, []byte("#!/bin/sh\necho Z3 version "+version+" - 64 bit\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTrialsRunOnTheProgramsVersion(t *testing.T) {
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	same, newer, older := programOfVersion(t, lib.Version), programOfVersion(t, "9.10.0"), programOfVersion(t, "4.8.9")
	for name, c := range map[string]struct {
		onPath, program, library string
		version, notice          string
		quick                    bool
	}{
		"the same version":            {onPath: same, version: lib.Version, quick: true},
		"no program":                  {version: lib.Version, quick: true},
		"another version on PATH":     {onPath: newer, version: "9.10.0", notice: "measuring with the program"},
		"another version, named":      {onPath: same, program: newer, version: "9.10.0"},
		"a named library":             {onPath: newer, library: lib.Path, version: lib.Version, notice: "the z3 on PATH is 9.10.0", quick: true},
		"an unsupported one on PATH":  {onPath: older, version: lib.Version, notice: "the z3 on PATH is 4.8.9", quick: true},
		"an unsupported one, named":   {program: older, notice: "too old"},
		"something else that's named": {program: programOfVersion(t, "none"), notice: "is no z3 program"},
	} {
		t.Setenv("PATH", filepath.Dir(c.onPath))
		t.Setenv(ProgramVariable, c.program)
		t.Setenv(z3.PathVariable, c.library)
		got, err := ForTrials()
		said := got.Notice + errorText(err)
		if got.Version != c.version || (got.Library != nil) != c.quick || !strings.Contains(said, c.notice) || (said == "") != (c.notice == "") {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestRelocate(t *testing.T) {
	down := func(at smtlib.Pos) smtlib.Pos { return smtlib.Pos{Line: at.Line + 1, Column: at.Column + 10} }
	for line, want := range map[string]string{
		`(error "line 1 column 5: line 1 column 5")`: `(error "line 2 column 14: line 1 column 5")`,
		"WARNING: (3,7): a pattern":                  "WARNING: (4,17): a pattern",
		"; frobnicate line: 2 position: 0":           "; frobnicate line: 3 position: 10",
		`((x "line 1 column 5"))`:                    `((x "line 1 column 5"))`,
	} {
		if got := Relocate(line, down); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
