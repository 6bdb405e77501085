package solver

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// AnswerIn returns Sat, Unsat or Unknown if a line of output is that, with the line before it. Otherwise it returns "".
func AnswerIn(output string) (answer Status, before string) {
	for line := range strings.Lines(output) {
		if status := Status(strings.TrimSpace(line)); status.Decided() || status == Unknown {
			return status, before
		}
		before = line
	}
	return "", ""
}

// PrintsSuccess reports whether Z3 replies to every command, under the options of stack.
func PrintsSuccess(stack *smtlib.Stack) bool {
	return stack.Enabled("print_success") || stack.Option("print_success") == "" && stack.Enabled("smtlib2_compliant")
}

// ErrorReply returns err as Z3 prints an error.
func ErrorReply(err error) string { return "(error " + smtlib.QuoteString(err.Error()) + ")\n" }

// CauseOf returns the first line of Z3's message about a text that the user has not seen, without the place.
func CauseOf(message string) string {
	message, _, _ = strings.Cut(message, "\n")
	if _, cause, placed := strings.Cut(message, ": "); placed && strings.HasPrefix(message, "line ") {
		return cause
	}
	return message
}

// placePattern matches how Z3 names a place: in an error, in a warning, and in the note on an unsupported command.
var placePattern = lazyPattern(`^(?:\(error "line |WARNING: \(|; .* line: )(\d+)(?: column |,| position: )(\d+)`)

// lazyPattern compiles a pattern on first use, which keeps the start of the program short.
func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// PlaceIn returns the place that a line of Z3's output names, or false.
func PlaceIn(line string) (place smtlib.Pos, ok bool) {
	Relocate(line, func(at smtlib.Pos) smtlib.Pos {
		place, ok = at, true
		return at
	})
	return place, ok
}

// Relocate returns a line of Z3's output with the place that it names, if any, moved.
func Relocate(line string, move func(smtlib.Pos) smtlib.Pos) string {
	if !strings.HasPrefix(line, `(error "`) && !strings.HasPrefix(line, "WARNING") && !strings.HasPrefix(line, ";") {
		return line
	}
	at := placePattern().FindStringSubmatchIndex(line)
	if at == nil {
		return line
	}
	// Z3 counts columns from 1 on the first line, and from 0 on the others.
	lag := func(line int32) int32 { return min(line-1, 1) }
	number := func(group int) int32 {
		n, _ := strconv.ParseInt(line[at[2*group]:at[2*group+1]], 10, 32) // they are digits
		return int32(n)
	}
	to := move(smtlib.Pos{Line: number(1), Column: number(2) + lag(number(1))})
	return line[:at[2]] + strconv.Itoa(int(to.Line)) + line[at[3]:at[4]] + strconv.Itoa(int(to.Column-lag(to.Line))) + line[at[5]:]
}
