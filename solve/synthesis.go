package solve

import (
	"errors"
	"io"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/solve/realize"
)

// startsSynthesis reports whether e marks a synthesis script. Z3's rules share declare-var with SyGuS, which names a logic first.
func (s *session) startsSynthesis(e *smtlib.Expr) bool {
	if e.Head() != "declare-var" {
		return realize.Applies(e)
	}
	return s.z3.program == "" && slices.ContainsFunc(slices.Concat(s.stack.commands, s.waiting), func(c command) bool {
		return c.role == logicChoice && c.argument(1) != "HORN"
	})
}

// synthesize gives the whole script to the synthesis engine, once marker has shown that it is one for it.
func (s *session) synthesize(marker *smtlib.Expr, rest *smtlib.SourceReader) error {
	if s.batch.checks > 0 {
		if err := s.settle(); err != nil {
			return err
		}
	}
	var commands []*smtlib.Expr
	for _, c := range slices.Concat(s.stack.commands, s.waiting) {
		commands = append(commands, c.Expr)
	}
	s.waiting = nil
	for expr := marker; expr.Head() != "exit"; {
		commands = append(commands, expr)
		var err error
		if expr, _, err = rest.Next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
	}
	ctx, cancel := s.limited(s.limit())
	defer cancel()
	start := time.Now()
	err := realize.Run(ctx, commands, s.channel)
	s.note(s.options.Trace, "line %d: realize: ended after %v", marker.Pos.Line, time.Since(start).Round(traceResolution))
	return err
}
