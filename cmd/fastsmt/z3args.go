package main

import (
	"path/filepath"
	"slices"
	"strings"
)

// z3Switches gives our spelling of each of Z3's switches, or "" where nothing needs doing.
var z3Switches = map[string]string{
	"-in": "", "-smt2": "", "-nw": "", "-st": "--statistics", "-model": "--model", "-version": "--version", "-?": "--help",
}

// translateZ3 rewrites a command line meant for Z3 into one for solve: that of
// a program named z3, one that starts with a Z3 argument, or that of solve itself.
func translateZ3(program string, args []string) []string {
	name := filepath.Base(program)
	asZ3 := name == "z3" || strings.HasPrefix(name, "z3-") || strings.HasPrefix(name, "z3.")
	if len(args) > 0 && !asZ3 {
		_, asZ3 = z3Argument(args[0])
	}
	if asZ3 {
		args = append([]string{"solve"}, args...)
	}
	start := 0
	for start < len(args) && strings.HasPrefix(args[start], "--libz3") {
		if start++; args[start-1] == "--libz3" {
			start++
		}
	}
	if start >= len(args) || args[start] != "solve" {
		return args
	}
	translated := slices.Clone(args[:start])
	for i := start; i < len(args); i++ {
		if args[i] == "--" {
			return append(translated, args[i:]...)
		}
		if ours, isZ3 := z3Argument(args[i]); !isZ3 {
			translated = append(translated, args[i])
		} else if ours != "" {
			translated = append(translated, ours)
		}
	}
	return translated
}

// z3Argument returns our spelling of arg, and whether it is one of Z3's.
func z3Argument(arg string) (string, bool) {
	name, value, hasValue := strings.Cut(arg, ":")
	if !hasValue {
		if arg == "--smt2" || arg == "--in" { // Z3 takes two dashes as well
			return "", true
		}
		ours, isZ3 := z3Switches[arg]
		return ours, isZ3
	}
	ours, isZ3 := map[string]string{
		"-T":      "--total-timeout=" + value,
		"-t":      "--timeout=" + value + "ms",
		"-memory": "--memory=" + value,
		"-v":      "verbose=" + value,
		"-rs":     "smt.random_seed=" + value,
		"-file":   value,
	}[name]
	if value == "0" && strings.HasPrefix(ours, "--") { // no limit
		ours = ""
	}
	return ours, isZ3
}
