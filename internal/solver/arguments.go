package solver

import "strings"

// StandardInput is the argument that has z3 read its input as a file. That is quicker
// than -in, but z3 then waits for a whole block before it runs any command in it.
const StandardInput = "/dev/stdin"

// SplitFlag returns the name and the value of one of z3's flags, such as -T:5. The name is "" for any other argument.
func SplitFlag(arg string) (flag, value string) {
	if !strings.HasPrefix(arg, "-") {
		return "", ""
	}
	flag, value, _ = strings.Cut(strings.TrimPrefix(arg[1:], "-"), ":") // z3 takes two dashes as well
	return flag, value
}

// ParameterOf returns the parameter that a flag of z3's sets, or "".
func ParameterOf(flag string) string {
	return map[string]string{"t": "timeout", "memory": "memory_max_size", "v": "verbose", "rs": "smt.random_seed"}[flag]
}
