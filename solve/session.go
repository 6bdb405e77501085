package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// session is the state of one script.
type session struct {
	ctx     context.Context
	options Options
	started time.Time

	output       io.Writer
	channel      io.Writer // output, unless :regular-output-channel says otherwise
	channelFile  *os.File
	writeErr     error
	noting       sync.Mutex // for Options.Warnings and Options.Trace
	printSuccess bool
	rejected     bool

	stack       *stack
	waiting     []command // read, but not yet accepted or rejected
	settleErr   error     // from within a read, where the lexer could pass over it
	higherOrder bool      // Z3 cannot read the stack
	incremental bool      // there has been a push or a check
	patience    time.Duration
	batch       batching
	setGlobals  bool

	z3         backend
	witness    backend // holds the model of a verdict from another engine
	workers    *worker.Pool
	hiring     sync.Once
	strategies strategies
	last       *verdict // of the last check, until the assertions change
	statistics string   // of the last check, unless Z3's context has them
}

func newSession(ctx context.Context, output io.Writer, options Options) (*session, error) {
	s := &session{
		ctx: ctx, options: options, started: time.Now(), output: output, channel: output,
		stack: newStack(), patience: leastPatience, batch: batching{size: 2, holdOff: 2},
	}
	s.z3.script = func() string {
		return s.stack.script(setting, logicChoice, declaration, assertion, stacking, extension)
	}
	s.witness.script = s.witnessScript
	if err := s.configure(); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *session) close() {
	s.z3.close()
	s.witness.close()
	if s.workers != nil {
		s.workers.Close()
	}
	s.redirect(nil)
	s.resetGlobals()
}

func (s *session) run(input io.Reader) error {
	reader := smtlib.NewSourceReader(input)
	for done := false; !done; {
		expr, text, err := reader.Next()
		var fault *smtlib.Error
		switch {
		case s.settleErr != nil:
			err = s.settleErr
		case errors.Is(err, io.EOF):
			done, err = true, s.settle()
		case errors.As(err, &fault):
			if err = s.settle(); err == nil {
				s.skipUnreadable(fault)
			}
		case err != nil:
		case s.startsSynthesis(expr):
			done, err = true, s.synthesize(expr, reader)
		default:
			c := command{expr, text, roleOf(expr)}
			done, err = c.role == exiting, s.execute(c)
		}
		if err = cmp.Or(s.ctx.Err(), err, s.writeErr); err != nil {
			return err
		}
	}
	if s.options.Statistics {
		if err := s.printStatistics(); err != nil {
			return err
		}
	}
	if s.rejected {
		return ErrRejected
	}
	return s.writeErr
}

// maxWaiting bounds the commands that go to Z3 in one call.
const maxWaiting = 1 << 16

func (s *session) execute(c command) error {
	if c.Head() == "reset-assertions" && len(c.List) == 1 {
		return s.resetAssertions(c)
	}
	if c.role == declaration || c.role == assertion || c.role == stacking || endsBatch(c) && s.batch.checks == 0 || s.joinsBatch(c) {
		if c.role == checking {
			s.batch.checks++
		}
		if s.waiting = append(s.waiting, c); len(s.waiting) < maxWaiting && s.batch.checks < s.batch.size {
			return nil
		}
		return s.settle()
	}
	if err := s.settle(); err != nil {
		return err
	}
	switch c.role {
	case checking:
		return s.check(c)
	case z3Check:
		return s.checkInZ3(c)
	case question:
		return s.answer(c)
	case setting:
		return s.setOption(c)
	case resetting:
		s.forget()
		s.z3.close()
		s.stack.reset()
		s.higherOrder, s.incremental = false, false
	case extension, remark, logicChoice:
		if slices.Contains(programCommands, c.Head()) {
			if err := s.moveToProgram(c); err != nil {
				return err
			}
		}
		s.waiting = append(s.waiting, c)
		return s.settle()
	}
	s.succeed()
	return nil
}

// resetAssertions starts a new context. In the old one the library would build a solver
// for the logic alone, which takes the terms of other theories for uninterpreted.
func (s *session) resetAssertions(c command) error {
	if err := s.settle(); err != nil {
		return err
	}
	s.z3.close()
	s.stack.apply(c)
	s.accepted(c)
	return nil
}

// forget drops the last verdict.
func (s *session) forget() {
	s.last = nil
	s.witness.close()
}

// forward prints Z3's reply to a command that leaves the stack as it is.
func (s *session) forward(to *backend, c command) error {
	replies, err := to.replies(s.ctx, c)
	if err == nil {
		s.relay(replies[0], c)
	}
	return err
}

func (s *session) relay(reply string, c command) {
	s.rejected = s.rejected || isError(reply) && c.Head() != "echo"
	s.print(reply)
}

func (s *session) print(text string) {
	if text != "" && s.writeErr == nil {
		_, s.writeErr = io.WriteString(s.channel, text)
	}
}

func (s *session) succeed() {
	if s.printSuccess {
		s.print("success\n")
	}
}

func (s *session) reject(err error) {
	s.rejected = true
	s.print("(error " + smtlib.QuoteString(err.Error()) + ")\n")
}

// note writes a line to Options.Warnings or Options.Trace.
func (s *session) note(to io.Writer, format string, args ...any) {
	if to != nil {
		s.noting.Lock()
		defer s.noting.Unlock()
		fmt.Fprintf(to, "fastsmt: "+format+"\n", args...)
	}
}
