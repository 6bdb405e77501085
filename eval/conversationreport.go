package eval

import (
	"fmt"

	"github.com/fastsmt/fastsmt/internal/paired"
)

// ConversationReport compares a Setup with z3 alone on whole conversations. Its Interval is of the time that the tool waits.
type ConversationReport struct {
	Setup   string  `json:"setup"`
	Timeout float64 `json:"timeout_seconds"` // for one check
	Checks  int     `json:"checks"`

	Verdict  Verdict   `json:"verdict"`
	Interval *Interval `json:"interval"` // over conversations if there are 8, else over checks; nil if those are too few as well
	Gained   int       `json:"gained"`   // checks that only the setup answers
	Lost     int       `json:"lost"`
	Clashes  []string  `json:"clashes,omitempty"` // the checks whose answers differ, as script#n

	Z3   Totals            `json:"z3"` // these count checks
	Ours Totals            `json:"ours"`
	Rows []ConversationRow `json:"rows"`

	pasted  bool
	byCheck []paired.Pair
}

// ConversationRow is one conversation.
type ConversationRow struct {
	Name      string  `json:"name"`
	Checks    int     `json:"checks"`
	Z3Seconds float64 `json:"z3_seconds"`
	Seconds   float64 `json:"seconds"`
}

func (r *ConversationReport) add(name string, theirs, ours []Outcome) {
	row := ConversationRow{Name: name, Checks: len(ours)}
	for i := range ours {
		check := Row{Z3: theirs[i], Learned: ours[i]}
		check.judge(false)
		r.Z3.add(check.Z3, r.Timeout)
		r.Ours.add(check.Learned, r.Timeout)
		switch {
		case check.Learned.Wrong:
			r.Clashes = append(r.Clashes, fmt.Sprintf("%s#%d", name, i+1))
		case check.Learned.Solved && !check.Z3.Solved:
			r.Gained++
		case check.Z3.Solved && !check.Learned.Solved:
			r.Lost++
		}
		row.Z3Seconds, row.Seconds = row.Z3Seconds+theirs[i].Seconds, row.Seconds+ours[i].Seconds
		r.byCheck = append(r.byCheck, paired.Pair{Ours: ours[i].Seconds, Baseline: theirs[i].Seconds})
	}
	r.Checks, r.Rows = r.Checks+row.Checks, append(r.Rows, row)
}

// More answers are a gain too, if there are this many and the wait is about the same.
const (
	fewestGained = 3
	aboutTheSame = 1.1
)

func (r *ConversationReport) decide() {
	pairs := r.byCheck
	if len(r.Rows) >= fewestForVerdict {
		pairs = nil
		for _, row := range r.Rows {
			pairs = append(pairs, paired.Pair{Ours: row.Seconds, Baseline: row.Z3Seconds})
		}
	}
	r.Verdict, r.Interval = verdictOf(pairs, r.Ours, r.Z3)
	if r.Interval != nil && r.Ours.Wrong == 0 && r.Gained >= 2*r.Lost+fewestGained && !r.IsSlower() {
		r.Verdict = Better
	}
}

// IsSlower reports whether the tool would wait noticeably longer than for z3 alone.
func (r *ConversationReport) IsSlower() bool { return r.Ours.Wall > aboutTheSame*r.Z3.Wall }

// Advice returns the verdict in plain words, with its reason.
func (r *ConversationReport) Advice() string {
	text := fmt.Sprintf("Verdict: %s. ", r.Verdict)
	switch {
	case len(r.Clashes) > 0:
		return text + fmt.Sprintf("With %s, the answer to %q differs from z3's. Do not use it.", r.Setup, r.Clashes[0])
	case r.Interval == nil:
		return text + fmt.Sprintf("A verdict needs %d checks in whole conversations, and %d could be measured.", fewestForVerdict, r.Checks)
	}
	text += fmt.Sprintf("On %d whole conversations, your tool waits %.2f times as long with %s as with z3 alone: %.1f s against %.1f s (95%% interval: %.2f to %.2f). "+
		"Within %.3g s each, it gets answers to %d of %d checks, and from z3 alone to %d.",
		len(r.Rows), r.Interval.Ratio, r.Setup, r.Ours.Wall, r.Z3.Wall, r.Interval.Low, r.Interval.High, r.Timeout, r.Ours.Solved, r.Checks, r.Z3.Solved)
	if len(r.Rows) < fewestForVerdict {
		text += " With so few conversations, the interval is over their checks, and others may differ by more."
	}
	return text
}

func (r *ConversationReport) text() string {
	if r == nil {
		return ""
	}
	const line = "%-14s%10v%10.1f\n"
	return fmt.Sprintf("\nThe above is for each query in a new z3. The verdict is for whole conversations:\n\n%-14s%10s%10s\n", "", "answered", "wait (s)") +
		fmt.Sprintf(line, "z3 alone", r.Z3.Solved, r.Z3.Wall) + fmt.Sprintf(line, "ours", r.Ours.Solved, r.Ours.Wall)
}

// JudgeBy makes the verdict of whole conversations that of the report. A line to paste stays only if that is what they have measured.
func (r *Report) JudgeBy(conversations *ConversationReport) {
	r.Conversations, r.Verdict, r.Interval, r.Command = conversations, conversations.Verdict, conversations.Interval, ""
	if r.Learned.Wrong > 0 {
		r.Verdict = Worse
	}
	if r.Verdict == Better && conversations.pasted {
		r.Command = commandFor(r.measured)
	}
}
