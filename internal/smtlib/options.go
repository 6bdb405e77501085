package smtlib

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// ConversationMark starts the first line of a recorded query that is one of several. The conversation's name follows.
const ConversationMark = "; fastsmt conversation "

// A recorded conversation is a script in a file with this extension, which starts with RecordingHeader.
const (
	RecordingExtension = ".conversation"
	RecordingFolder    = ".conversations" // of those, in a folder whose visible files are one query each
	RecordingKey       = "; fastsmt recording format: "
	RecordingHeader    = RecordingKey + RecordingVersion + "\n"
	RecordingVersion   = "2"
)

// Option is a setting of Z3's. Its name has no colon, and its value is as a script has it.
type Option struct{ Name, Value string }

// String returns the command that sets o.
func (o Option) String() string { return "(set-option :" + o.Name + " " + o.Value + ")" }

// Global returns o as a parameter of the whole process, as on Z3's command line.
func (o Option) Global() (name, value string) {
	switch o.Name {
	case coresOption:
		name = "unsat_core"
	case proofsOption:
		name = "proof"
	default:
		name = OptionName(o.Name)
	}
	return name, unquote(o.Value)
}

func (o Option) limitsCheck() bool { return o.Name == "timeout" || o.Name == "rlimit" }

func (o Option) isLimit() bool { return o.limitsCheck() || strings.HasPrefix(o.Name, "memory_") }

// isOff reports whether o says what holds without it.
func (o Option) isOff() bool {
	if o.isLimit() {
		count, _ := strconv.ParseUint(o.Value, 10, 32) // it has been screened
		return count == 0 || count == math.MaxUint32
	}
	return o.Value == "||" || o.Value == "false" && (o.Name == coresOption || o.Name == proofsOption)
}

// ScreenedOption returns what ScreenOption makes of a set-option.
func (s *Statement) ScreenedOption() (Option, error) {
	args := s.Arguments()
	if len(args) < 2 || args[0].Kind != Keyword {
		return Option{}, nil
	}
	option, err := ScreenOption(args[0].Text, args[1].Text)
	if err != nil {
		return Option{}, s.Pos.Errorf("%s", err.Error())
	}
	if len(args) > 2 || args[1].Kind == List {
		return Option{}, nil
	}
	return option, nil
}

// Options are the options in force for a query, each once, in the order in which they got their values.
type Options []Option

// With returns the options after one more that has been screened, and whether they differ. It leaves o as it is.
func (o Options) With(option Option) (after Options, changed bool) {
	if option.Name == "" || slices.Contains(o, option) {
		return o, false
	}
	after = slices.DeleteFunc(slices.Clone(o), func(earlier Option) bool { return earlier.Name == option.Name })
	if option.isOff() {
		return after, len(after) < len(o)
	}
	return append(after, option), true
}

// Limit returns the value of an option that limits something, or 0 if there is no such limit.
func (o Options) Limit(name string) int64 {
	for _, option := range slices.Backward(o) {
		if option.Name == name {
			count, _ := strconv.ParseUint(option.Value, 10, 32) // Z3 refuses anything else
			return int64(count % math.MaxUint32)
		}
	}
	return 0
}

// Timeout returns the time that a check may take, or 0 for any.
func (o Options) Timeout() time.Duration { return time.Duration(o.Limit("timeout")) * time.Millisecond }

// Lines returns the commands that go before a query and after it, one a line. In an incremental query
// the limits of the check come last, because push would take them for itself and for its whole level.
func (o Options) Lines(incremental bool) (before, after string) {
	var early, late strings.Builder
	for _, option := range o {
		if incremental && option.limitsCheck() {
			late.WriteString(option.String() + "\n")
		} else {
			early.WriteString(option.String() + "\n")
		}
	}
	return early.String(), late.String()
}

// Header is the start of a query: its options and its logic.
type Header struct {
	Options Options // as written, not screened
	Logic   string
	Length  int // in bytes
}

var headerCommand = sync.OnceValue(func() *regexp.Regexp {
	const word = `[^\s()|";]+`
	return regexp.MustCompile(`^\s*\(set-(?:option\s+:(` + word + `)\s+(\|[^|\\]*\||"[^"]*"|` + word + `)|logic\s+(` + word + `))\s*\)`)
})

// HeaderOf returns the set-option and set-logic commands that script starts with.
func HeaderOf(script string) (h Header) {
	for {
		found := headerCommand().FindStringSubmatch(script[h.Length:])
		switch {
		case found == nil:
			return h
		case found[3] != "":
			h.Logic = found[3]
		default:
			h.Options = append(h.Options, Option{found[1], found[2]})
		}
		h.Length += len(found[0])
	}
}
