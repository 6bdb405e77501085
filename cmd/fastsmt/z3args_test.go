package main

import (
	"strings"
	"testing"
)

func TestTranslateZ3(t *testing.T) {
	for line, want := range map[string]string{
		"/usr/local/bin/z3 -smt2 -in":             "solve",
		"z3 -T:5 -t:200 -memory:0 a=b f.smt2 -st": "solve --total-timeout=5 --timeout=200ms a=b f.smt2 --statistics",
		"z3 -- -in":                          "solve -- -in",
		"fastsmt -version":                   "solve --version",
		"fastsmt --libz3 lib solve -model f": "--libz3 lib solve --model f",
		"fastsmt train -st":                  "train -st",
		"fastsmt":                            "",
	} {
		args := strings.Fields(line)
		if got := strings.Join(translateZ3(args[0], args[1:]), " "); got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}
