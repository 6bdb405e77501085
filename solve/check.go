package solve

import (
	"context"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/higherorder"
)

func (s *session) check(c command) error {
	assumptions, wellFormed := c.assumptions()
	if !wellFormed && s.higherOrder {
		s.reject(c.Pos.Errorf("expected (check-sat-assuming (formula ...))"))
		return nil
	} else if !wellFormed {
		return s.forward(&s.z3, c)
	}
	q := &query{session: s, command: c, assumptions: assumptions}
	if len(assumptions) > 0 {
		if valid, err := s.vetAssumptions(q); !valid {
			return err
		}
	}
	s.record(q)
	s.forget()

	ctx, cancel := s.limited(s.limit())
	defer cancel()
	v, err := q.decide(ctx)
	if err != nil {
		return err
	}
	s.withdrawSat(&v)
	v.assumptions = assumptions
	s.batch.noteCheck(v)
	s.incremental, s.statistics = true, v.statistics
	if v.reply != "" {
		s.relay(v.reply, c)
	} else {
		s.last = &v
		s.print(string(v.answer) + "\n")
	}
	if v.answer == z3.Unknown && (s.options.Engine == Bounded || s.options.Engine == Enumerate) {
		s.note(s.options.Warnings, "unknown: %s", v.reason)
	}
	if v.answer == z3.Sat && s.options.Models {
		return s.answer(synthetic("(get-model)"))
	}
	return nil
}

// limited returns the session's context, with a time limit unless that is 0.
func (s *session) limited(limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return s.ctx, func() {}
	}
	return context.WithTimeout(s.ctx, limit)
}

// vetAssumptions prints the error for assumptions that no engine should see, and reports whether there is none.
func (s *session) vetAssumptions(q *query) (bool, error) {
	if s.incremental && s.options.Engine == Auto && !s.higherOrder && s.options.Record == "" {
		return true, nil // Z3 goes first, and its error ends the check
	}
	formulas, err := q.formulas()
	switch {
	case err == nil:
		if !s.higherOrder && higherorder.Applies(formulas[len(formulas)-len(q.assumptions):]) {
			s.becomeHigherOrder()
		}
		return true, nil
	case s.higherOrder:
		s.reject(err)
		return false, nil
	}
	probe := "(define-fun " + separator + " () Bool (and true"
	for _, assumption := range q.assumptions {
		probe += " " + assumption.String()
	}
	scratch := backend{program: s.z3.program, script: func() string { return s.stack.script(logicChoice, declaration, assertion) }}
	defer scratch.close()
	reply, err := scratch.eval(s.ctx, probe+"))")
	if err == nil && isError(reply) {
		return false, s.forward(&s.z3, q.command)
	}
	return err == nil, err
}

// checkInZ3 runs a check that names its own method.
func (s *session) checkInZ3(c command) error {
	if s.higherOrder {
		s.reject(c.Pos.Unsupported(c.Head() + " in a higher-order script"))
		return nil
	}
	q := &query{session: s, command: c}
	if c.Head() == "check-sat-using" && len(c.List) > 1 {
		s.record(q)
	}
	s.forget()
	s.incremental, s.statistics = true, ""
	ctx, cancel := s.limited(s.options.Timeout)
	defer cancel()
	v, err := checkDefault(ctx, q)
	switch {
	case s.withdrawSat(&v):
		s.last = &v
		s.print("unknown\n")
	case err == nil:
		s.relay(v.reply, c)
		if s.options.Models && strings.HasPrefix(v.reply, "sat\n") {
			return s.answer(synthetic("(get-model)"))
		}
	case ctx.Err() != nil && s.ctx.Err() == nil:
		timeout := unknown("timeout")
		s.last, err = &timeout, nil
		s.print("unknown\n")
	}
	return err
}

// The time that Z3 has to itself in an incremental session. It grows when Z3
// wins a race anyway, so that the other engines stop taking its time.
const (
	leastPatience = 100 * time.Millisecond
	mostPatience  = 3 * time.Second
)
