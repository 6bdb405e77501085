// Package datasets finds, reads, deduplicates and splits formulas, and generates the built-in sets.
package datasets

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// Formula is one query: options, a logic, declarations and assertions.
type Formula struct {
	Name   string // its file, with #n if that holds several
	Logic  string // as declared, or else as detected
	Status string // "sat" or "unsat" if the file says so, and else ""

	Incremental bool          // it followed a push or another check, or had assumptions
	Limit       time.Duration // the tool's own time limit, or 0
	Source      string        // the script with several checks, recorded conversation or subfolder that it is from, or ""

	inferred bool   // the file named no logic, or ALL
	folder   string // the subfolder that its file is in
	origin   *origin
	hash     string

	head, tail string // of Text, around the body
	body       *chunk
	withPushes bool
	asked      func() *Formula // nil if that is the formula itself
}

// origin is the script that formulas are from.
type origin struct {
	name    string
	path    string // empty unless it can be read again
	packed  []byte // its safe commands, if it has several checks
	asks    bool   // some of those ask for evidence
	lowered bool   // some of its formulas were higher-order
	fromAPI bool   // a program has made its calls to Z3's API
}

const pushLine = "(push 1)\n"

func logicLine(logic string) string {
	if logic == "" {
		return ""
	}
	return "(set-logic " + logic + ")\n"
}

// frame finds f's logic, and what goes around its body. declared may be empty.
func (f *Formula) frame(declared string, options smtlib.Options) {
	f.Logic, f.Limit = declared, options.Timeout()
	if needsDetection(declared) {
		f.Logic, f.inferred = f.body.use.logic(), true
	}
	stated := declared
	if declared == "" && f.Logic != AnyLogic {
		stated = f.Logic
	}
	optionLines, _ := options.Lines(false)
	if f.head = optionLines + logicLine(stated); !f.Incremental && stated == declared {
		return
	}
	f.asked = sync.OnceValue(func() *Formula {
		asked := *f
		asked.head, asked.tail = options.Lines(f.Incremental)
		if asked.head += logicLine(declared); f.Incremental && !f.body.pushed {
			asked.head += pushLine
		}
		asked.withPushes, asked.asked = true, nil
		asked.hash = worker.Text(asked.Text()).Hash()
		return &asked
	})
}

func needsDetection(declared string) bool {
	return declared == "" || strings.HasSuffix(declared, "ALL") || declared == "ALL_SUPPORTED"
}

// Hash identifies the formula by content. Comments, layout, set-info and options that only affect output do not count.
func (f *Formula) Hash() string { return f.hash }

// Prefix returns at most size bytes from the start of Text, and does not hold on to the rest.
func (f *Formula) Prefix(size int) string {
	text := f.Text()
	if len(text) > size {
		return strings.Clone(text[:size])
	}
	return text
}

// Text returns the formula as a script without check-sat, one command a line: the options
// that bear on solving, the logic, and the declarations and assertions.
func (f *Formula) Text() string {
	chunks := f.body.chain()
	var text strings.Builder
	text.Grow(len(f.head) + f.body.total + len(chunks)*len(pushLine) + len(f.tail))
	text.WriteString(f.head)
	for _, c := range chunks {
		if f.withPushes && c.opensLevel {
			text.WriteString(pushLine)
		}
		text.Write(unpack(c.packed))
	}
	text.WriteString(f.tail)
	return text.String()
}

// AsAsked returns the formula on which plain check-sat does what Z3 did for the tool. Run baselines on it, and tactics on f.
//
// That is f itself, unless f is incremental or its Text has a logic that the script lacked. Then it has its own Hash,
// and a Text without that logic and with (push 1) where the script had it, in which :timeout and :rlimit come last.
func (f *Formula) AsAsked() *Formula {
	if f.asked == nil {
		return f
	}
	return f.asked()
}

// ScriptName tells apart the scripts that formulas are from.
func (f *Formula) ScriptName() string { return f.origin.name }

// Script returns the whole script that f is from, made safe to run, one command a line: the options that
// bear on solving, the logic, declarations, assertions, push, pop, reset and the checks. Only the checks print.
func (f *Formula) Script() (string, error) {
	text, err := f.Conversation()
	if err != nil || !f.origin.asks {
		return text, err
	}
	var script strings.Builder
	for _, s := range smtlib.StatementsOf(text) {
		if !s.AsksForEvidence() {
			script.WriteString(s.Text + "\n")
		}
	}
	return script.String(), nil
}

// IsOneOfSeveral reports whether f's script has other checks too.
func (f *Formula) IsOneOfSeveral() bool { return f.origin != nil && f.origin.packed != nil }

// IsFromAPI reports whether f was recorded in a program that uses Z3 as a library.
func (f *Formula) IsFromAPI() bool { return f.origin != nil && f.origin.fromAPI }

// Conversation is Script with the commands that ask for models, values and cores, if the script has several checks.
func (f *Formula) Conversation() (string, error) {
	switch {
	case f.origin.packed == nil:
		return f.AsAsked().Text() + "(check-sat)\n", nil
	case f.origin.lowered:
		return "", fmt.Errorf("%s is higher-order, so Z3 can take its queries only one by one", f.origin.name)
	default:
		return string(unpack(f.origin.packed)), nil
	}
}
