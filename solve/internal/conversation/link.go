package conversation

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

// link is one z3 process, and how its input lines up with the user's.
type link struct {
	process  *solver.Process
	release  func() bool // from the conversation's context
	blocks   bool        // it runs no command before it has a whole block
	borrowed bool        // it is the verdict's own witness, which a replay could not bring back

	next     int  // the number of the first entry that it has not been sent
	unmarked int  // entries since the last echo
	marks    int  // echoes that it has yet to print
	stopped  bool // it gets no more before it has caught up
	unheard  bool // its replies may not come to us, so nothing is added to its input
	open     bool // its input ends in a parenthesis, which it acts on only at the next byte

	// These are numbers of entries. While the last that could print is a check whose answer has
	// come, the next answer can only be that of the next check, which then needs no echo.
	lastLoud, answered int
	awaited            int // such a check, or 0

	heldAfter *smtlib.Statement // the check after which it is stopped, if that is why

	// Places in the user's input: up to where earlier processes have warned, and up to where any has.
	quietUpTo, warnedUpTo smtlib.Pos

	shifts []shift
	moved  bool // the next piece needs a shift
}

// shift says that from a place in z3's input on, that is the user's input from another place on.
type shift struct{ z3, user smtlib.Pos }

// keptShifts is far more than can be on their way through the pipes.
const keptShifts = 1 << 15

func (l *link) isFresh() bool { return l.process.Place() == smtlib.Pos{Line: 1, Column: 1} }

// send passes on the user's text.
func (l *link) send(text string, from smtlib.Pos) {
	if text == "" {
		return
	}
	if l.moved {
		if len(l.shifts) == 2*keptShifts {
			l.shifts = append(l.shifts[:0], l.shifts[keptShifts:]...)
		}
		l.shifts, l.moved = append(l.shifts, shift{l.process.Place(), from}), false
	}
	l.process.Send(text)
	l.open = text[len(text)-1] == ')'
}

// insert sends text of our own.
func (l *link) insert(text string) {
	l.process.Send(text)
	l.moved, l.open = true, strings.HasSuffix(text, ")")
}

// mark has z3 say when it has come to an entry.
func (l *link) mark(number int) {
	l.insert(`(echo "` + solver.Marker() + strconv.Itoa(number) + `")`)
	l.unmarked, l.marks = 0, l.marks+1
}

// markIn returns the number in a line that a mark has printed, and what was printed before it.
func markIn(line string) (number int, before string, found bool) {
	before, rest, found := strings.Cut(line, solver.Marker())
	if !found {
		return 0, "", false
	}
	number, err := strconv.Atoi(strings.TrimRight(rest, "\"\r\n"))
	return number, strings.TrimSuffix(before, `"`), err == nil // a compliant echo prints the quotes
}

// stop has z3 run all that it has been sent.
func (l *link) stop() {
	const block = 1024
	if l.stopped = true; l.blocks {
		l.insert(strings.Repeat(" ", block+1))
	}
}

// toUser turns a place in z3's input into the place in the user's.
func (l *link) toUser(at smtlib.Pos) smtlib.Pos {
	i, _ := slices.BinarySearchFunc(l.shifts, at, func(s shift, at smtlib.Pos) int {
		if at.Before(s.z3) {
			return 1
		}
		return -1
	})
	if i == 0 {
		return at
	}
	s := l.shifts[i-1]
	if at.Line == s.z3.Line {
		at.Column += s.user.Column - s.z3.Column
	}
	at.Line += s.user.Line - s.z3.Line
	return at
}

// nextLine takes the next whole line of z3's output. If there is none, it shows what there is.
func (l *link) nextLine() (line string, whole bool) {
	received := l.process.Output.Bytes()
	if end := bytes.IndexByte(received, '\n'); end >= 0 {
		return solver.Relocate(string(l.process.Output.Next(end+1)), l.toUser), true
	}
	if l.process.Ended() {
		return string(received), false
	}
	return "", false
}

// passDiagnostics passes on the whole lines of z3's standard error, or with all, the rest too.
func (l *link) passDiagnostics(notes *race.Notes, all bool) {
	received := &l.process.Diagnostics
	end := received.Len()
	if !all {
		end = bytes.LastIndexByte(received.Bytes(), '\n') + 1
	}
	for line := range bytes.Lines(received.Next(end)) {
		text := solver.Relocate(string(line), l.toUser)
		at, placed := solver.PlaceIn(text)
		if placed && l.warnedUpTo.Before(at) {
			l.warnedUpTo = at
		}
		if !placed || l.quietUpTo.Before(at) {
			notes.Write(notes.Warnings, text)
		}
	}
}

func (l *link) close() {
	l.release()
	l.process.Close()
}
