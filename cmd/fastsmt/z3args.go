package main

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// The hidden flags of solve by which a command line meant for z3 gets past ours.
const (
	z3Flag   = "z3-argument"
	asZ3Flag = "as-z3"
)

// translateZ3 rewrites a command line meant for z3 into one for solve: that of
// a program named z3, one that starts with a flag of z3's, or that of solve itself.
func translateZ3(program string, args []string) []string {
	name := filepath.Base(program)
	isLink := name == "z3" || strings.HasPrefix(name, "z3-") || strings.HasPrefix(name, "z3.")
	if isLink {
		args = append([]string{"solve", "--" + asZ3Flag}, args...)
	} else if len(args) > 0 && isZ3Flag(args[0], false) {
		args = append([]string{"solve"}, args...)
	}
	start := 0
	for start < len(args) && (strings.HasPrefix(args[start], "--libz3") || strings.HasPrefix(args[start], "--z3")) {
		if start++; !strings.Contains(args[start-1], "=") {
			start++
		}
	}
	if start >= len(args) || args[start] != "solve" {
		return args
	}
	translated := slices.Clone(args[:start])
	for i := start; i < len(args); i++ {
		arg := args[i]
		switch flag, value := solver.SplitFlag(arg); {
		case arg == "--":
			return append(translated, args[i:]...)
		case slices.Contains(valueFlags, arg) && i+1 < len(args):
			translated, i = append(translated, arg, args[i+1]), i+1
		case !isZ3Flag(arg, isLink) && (flag != "" || !isParameter(arg)):
			translated = append(translated, arg)
		case flag == "file":
			translated = append(translated, value)
		case flag == "T" && value != "" && !isWhole(value): // z3 would take 0.5 for no limit
			translated = append(translated, "--total-timeout="+value)
		default:
			translated = append(translated, "--"+z3Flag+"="+arg)
		}
	}
	return translated
}

// The long flags of solve that take a value, and those that do not.
var (
	valueFlags  = []string{"--strategy", "--prior", "--solver", "--engine", "--bound", "--timeout", "--total-timeout", "--memory", "--record", "--log", "--z3", "--libz3"}
	switchFlags = []string{"--model", "--statistics", "--verbose", "--" + asZ3Flag}
)

// isZ3Flag tells z3's flags from ours. Only under z3's name do -h and the long flags that we lack go to z3.
func isZ3Flag(arg string, isLink bool) bool {
	flag, _ := solver.SplitFlag(arg)
	name, _, _ := strings.Cut(arg, "=")
	switch {
	case flag == "", slices.Contains(valueFlags, name), slices.Contains(switchFlags, name):
		return false
	case strings.HasPrefix(arg, "--"):
		return isLink || slices.Contains(relayedFlags, flag) || slices.Contains(languageFlags, flag)
	default:
		return isLink || arg != "-h" && arg != "-v"
	}
}

func isWhole(number string) bool {
	_, err := strconv.ParseUint(number, 10, 64)
	return err == nil
}
