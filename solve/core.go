package solve

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// coreTime is how long Z3 may look for a small core after another engine's unsat.
const coreTime = time.Second

// printCore answers get-unsat-core and get-unsat-assumptions.
func (s *session) printCore(c command) error {
	ofAssumptions := c.Head() == "get-unsat-assumptions"
	enabled := s.stack.enabled(":produce-unsat-cores", ":unsat_core")
	if ofAssumptions {
		enabled = s.stack.enabled(":produce-unsat-assumptions")
	}
	switch {
	case !enabled && !s.higherOrder:
		return s.forward(&s.z3, c)
	case s.last == nil && s.higherOrder, s.last != nil && s.last.answer != z3.Unsat:
		s.reject(c.Pos.Errorf("unsat core is not available"))
		return nil
	}

	var names []string
	for _, entry := range s.stack.commands {
		if entry.role == assertion && nameOf(entry.List[1]) != "" {
			names = append(names, nameOf(entry.List[1]))
		}
	}
	var core []string
	if s.last != nil && !s.refuteInZ3() {
		// Everything together is a core too.
		core = slices.Clone(names)
		for _, assumption := range s.last.assumptions {
			core = append(core, assumption.String())
		}
	} else {
		c.text = "(get-unsat-core)"
		replies, err := s.z3.replies(s.ctx, c)
		if err != nil {
			return err
		}
		lists, _ := smtlib.Parse(replies[0]) // anything else is passed on as it is
		if !ofAssumptions || isError(replies[0]) || len(lists) != 1 {
			s.relay(replies[0], c)
			return nil
		}
		for _, item := range lists[0].List {
			core = append(core, item.String())
		}
	}
	if ofAssumptions {
		core = slices.DeleteFunc(core, func(item string) bool { return slices.Contains(names, item) })
	}
	s.print("(" + strings.Join(core, " ") + ")\n")
	return nil
}

// refuteInZ3 reports whether Z3 soon confirms the last verdict, which is then its own.
func (s *session) refuteInZ3() bool {
	if s.higherOrder {
		return false
	}
	ctx, cancel := context.WithTimeout(s.ctx, coreTime)
	defer cancel()
	assumptions := &smtlib.Expr{List: s.last.assumptions}
	output, err := s.z3.eval(ctx, "(check-sat-assuming "+assumptions.String()+")")
	if err != nil || answerIn(output) != z3.Unsat {
		return false
	}
	s.last = nil
	return true
}
