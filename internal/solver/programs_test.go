package solver

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSolversAreKnownByTheirVersionLines(t *testing.T) {
	folder := t.TempDir()
	log := filepath.Join(folder, "asked")
	for name, lines := range map[string]string{
		"z3": "Z3 version 4.8.12 - 64 bit", "z3-new": "Z3 version 4.13.3 - 64 bit", "cvc5": "This is cvc5 version 1.0.3",
		"bitwuzla": `0.8.2; [ "$1" = --version ] || echo Bitwuzla is a solver`, "prover": "cvc5 1.3.1 [git]", "other": "2.6.5",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte("#!/bin/sh\necho >>"+log+"\necho "+lines), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", folder)
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv(SolversVariable, "prover:yices=other --flag")
	describe := func(err error, programs ...Program) (text string) {
		for _, p := range programs {
			text += p.Name + " "
		}
		return text + errorText(err)
	}
	for specs, want := range map[string]string{
		"": "cvc5-1.3.1 yices-0 ", "bitwuzla,bitwuzla": "bitwuzla-0.8.2 ", "z3=z3-new": "z3-4.13.3 ", "Yices-2.6=other": "yices-2.6 ",
		"other": "NAME=COMMAND", "a.b=other": "expected NAME=COMMAND", "bounded=other": "expected NAME", "none": "cannot run", "a=z3,a=cvc5": "both a-0",
	} {
		programs, err := Named(strings.FieldsFunc(specs, func(c rune) bool { return c == ',' }))
		if got := describe(err, programs...); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", specs, got, want)
		}
	}
	if got := describe(nil, OnPath("4.8.12")...); got != "z3-4.13.3 cvc5-1.0.3 bitwuzla-0.8.2 " {
		t.Errorf("on PATH: %s", got)
	}
	before, _ := os.ReadFile(log)
	for name, want := range map[string]string{"cvc5-1.0.3": "cvc5-1.0.3", "cvc5-9": "cvc5-1.3.1", "z3-4.13.3": "z3-4.13.3", "other-1": " there is no other"} {
		if program, err := Locate(name, nil); !strings.HasPrefix(describe(err, program), want) {
			t.Errorf("for %s: %v, %v", name, program, err)
		}
	}
	if after, _ := os.ReadFile(log); len(after) != len(before) {
		t.Error("a program was asked for its version again")
	}
}
