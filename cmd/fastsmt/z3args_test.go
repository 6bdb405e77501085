package main

import (
	"strings"
	"testing"
)

func TestTranslateZ3(t *testing.T) {
	for line, want := range map[string]string{
		"/usr/local/bin/z3 -smt2 -in":              "solve --as-z3 +-smt2 +-in",
		"z3 -T:5 a=b f.smt2 -st --strategy x=y -h": "solve --as-z3 +-T:5 +a=b f.smt2 +-st --strategy x=y +-h",
		"z3 -T:0.5 -file:f --version":              "solve --as-z3 --total-timeout=0.5 f +--version",
		"z3 -- -in":                                "solve --as-z3 -- -in",
		"fastsmt -version":                         "solve +-version",
		"fastsmt -h":                               "-h",
		"fastsmt --libz3 lib solve -model -v f":    "--libz3 lib solve +-model -v f",
		"fastsmt --z3=mine solve --in --bound=3":   "--z3=mine solve +--in --bound=3",
		"fastsmt solve --tptp f":                   "solve +--tptp f",
		"fastsmt train -st":                        "train -st",
		"fastsmt":                                  "",
	} {
		args := strings.Fields(line)
		if got := strings.Join(translateZ3(args[0], args[1:]), " "); got != strings.ReplaceAll(want, "+", "--"+z3Flag+"=") {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}
