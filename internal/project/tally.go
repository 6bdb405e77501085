package project

// Each stand-in for z3 appends a line to the run's tally as it starts and after each check, so one that is killed has been counted.

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"time"
)

// TallyVariable names the tally of the `run` that this process is under.
const TallyVariable = "FASTSMT_TALLY"

// Event is what a line of a tally stands for.
type Event string

// The events. The recorder for z3py writes the last.
const (
	Started    Event = "started"
	ByZ3       Event = "z3"
	Undecided  Event = "undecided"
	Sooner     Event = "sooner"  // another engine answered while z3 had not
	Rescued    Event = "rescued" // another engine answered after z3's unknown
	InsideZ3py Event = "z3py"
)

// Note adds an event to a tally that is open for appending.
func Note(tally io.Writer, event Event, took time.Duration) {
	fmt.Fprintln(tally, event, took.Microseconds())
}

// Tally sums up a run.
type Tally struct {
	Counts map[Event]int
	Time   time.Duration // of all checks
}

// ReadTally passes over what it cannot read: a tally is only for the summary.
func ReadTally(path string) Tally {
	t := Tally{Counts: map[Event]int{}}
	file, err := os.Open(path)
	if err != nil {
		return t
	}
	defer file.Close()
	for lines := bufio.NewScanner(file); lines.Scan(); {
		var event Event
		var took time.Duration
		if _, err := fmt.Sscan(lines.Text(), &event, &took); err == nil {
			t.Counts[event]++
			t.Time += took * time.Microsecond
		}
	}
	return t
}
