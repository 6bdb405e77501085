package conversation

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
)

// arguments are the user's arguments for z3, and what they mean for the conversation.
type arguments struct {
	given      []string
	start, end time.Time      // of -T; end is zero without it
	timeout    string         // z3's limit for a check, as the arguments set it
	options    smtlib.Options // those that bear on solving
	statistics bool
	model      bool
}

// newArguments enters the options that the arguments set in stack. ownTimeout goes to z3 as
// well, since a z3 that stops by itself keeps what it has learned.
func newArguments(given []string, ownTimeout time.Duration, stack *smtlib.Stack) arguments {
	a := arguments{start: time.Now(), timeout: strconv.FormatUint(math.MaxUint32, 10)}
	if ownTimeout > 0 {
		a.timeout = strconv.FormatInt(min(max(1, ownTimeout.Milliseconds()), math.MaxInt32), 10)
		a.given = append(a.given, "-t:"+a.timeout)
	}
	for _, arg := range given {
		flag, value := solver.SplitFlag(arg)
		a.statistics, a.model = a.statistics || flag == "st" || arg == "stats=true", a.model || flag == "model"
		if name, setting, isParameter := strings.Cut(arg, "="); isParameter && flag == "" {
			a.preset(stack, smtlib.OptionName(name), setting)
		} else if name := solver.ParameterOf(flag); name != "" {
			a.preset(stack, name, value)
		}
		if seconds, err := strconv.Atoi(value); flag == "T" && err == nil && seconds > 0 {
			a.end = a.start.Add(time.Duration(seconds) * time.Second)
		} else {
			a.given = append(a.given, arg)
		}
	}
	return a
}

func (a *arguments) preset(stack *smtlib.Stack, name, value string) {
	stack.Preset(name, value)
	if option, err := smtlib.ScreenOption(name, "|"+value+"|"); err == nil {
		a.options, _ = a.options.With(option)
	}
}

// limit returns the time that -T gives, or 0.
func (a arguments) limit() time.Duration {
	if a.end.IsZero() {
		return 0
	}
	return a.end.Sub(a.start)
}

// with returns the arguments for a z3 that starts now, and reads its input as mode says.
func (a arguments) with(mode ...string) []string {
	all := append(mode, a.given...)
	if !a.end.IsZero() {
		all = append(all, "-T:"+strconv.Itoa(max(1, int(math.Round(time.Until(a.end).Seconds())))))
	}
	return all
}
