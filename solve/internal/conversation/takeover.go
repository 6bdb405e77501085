package conversation

// Two kinds of script are beyond Z3, and are taken over: higher-order ones up to the next reset, and synthesis problems as a whole.

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/solve/realize"
)

func isTakeover(e entry) bool {
	return e.Statement != nil && (hasHigherOrderLogic(e.Statement) || startsSynthesis(e.Statement))
}

func hasHigherOrderLogic(s *smtlib.Statement) bool {
	if s.Role != smtlib.LogicChoice {
		return false
	}
	args := s.Arguments()
	return len(args) == 1 && strings.HasPrefix(args[0].Name(), "HO_")
}

func startsSynthesis(s *smtlib.Statement) bool {
	if s.Role != smtlib.Extension && (s.Role != smtlib.Setting || !strings.Contains(s.Text, ":uncomputable")) {
		return false
	}
	e, err := s.Parse()
	return err == nil && realize.Applies(e)
}

// takesOverEarly reports whether the script shows itself to be beyond Z3 before it asks for anything.
// Z3 then sees none of it, and so does not complain of what is meant for another solver.
func (c *conversation) takesOverEarly() bool {
	i := slices.IndexFunc(c.pending, func(e entry) bool {
		return isTakeover(e) || e.Statement != nil && e.Statement.Role >= smtlib.Question
	})
	return c.retired == 0 && i >= 0 && isTakeover(c.pending[i])
}

// takeOver goes on from the first pending command without z3. cause is the one that isTakeover, or nil for a higher-order term.
func (c *conversation) takeOver(cause *smtlib.Statement) (err error) {
	c.forgetVerdict()
	ctx := c.ctx
	if !c.arguments.end.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, c.arguments.end)
		defer cancel()
	}
	if cause != nil && startsSynthesis(cause) {
		err = c.synthesize(ctx, cause)
	} else {
		err = c.runHigherOrder(ctx)
	}
	if errors.Is(err, context.DeadlineExceeded) && c.ctx.Err() == nil {
		c.print("timeout\n")
		c.ending, c.timedOut, err = &Ending{}, true, nil
	}
	return err
}

// nextCommand waits for a command and leaves it pending. It returns nil at the end of the input.
// For text that is no command it returns an *smtlib.Error, and can be called again.
func (c *conversation) nextCommand() (*smtlib.Statement, error) {
	for len(c.pending) > 0 || !c.input.ended {
		if len(c.pending) == 0 {
			if err := c.read(false); err != nil {
				return nil, err
			}
			continue
		}
		e := &c.pending[0]
		s, gap := e.Statement, &smtlib.Statement{Text: e.Raw, Pos: e.Pos}
		if s != nil {
			gap.Text, e.Raw = strings.TrimSuffix(e.Raw, s.Text), s.Text
		} else {
			c.skip()
		}
		if !isBlank(gap.Text) {
			stray, err := gap.Parse()
			if err == nil {
				err = stray.Pos.Errorf("expected a command, found %s", stray.Brief())
			}
			return nil, err
		}
		if s != nil {
			return s, nil
		}
	}
	return nil, nil
}

// skip drops the first pending entry.
func (c *conversation) skip() {
	c.pending[0] = entry{}
	c.retire(1)
}

// synthesize gives the whole script to the synthesis engine.
func (c *conversation) synthesize(ctx context.Context, marker *smtlib.Statement) error {
	script := slices.Clone(c.stack.Statements())
	for {
		s, err := c.nextCommand()
		if err != nil {
			return err
		}
		if s == nil || s.Role == smtlib.Exit {
			break
		}
		script = append(script, s)
		c.skip()
	}
	commands := make([]*smtlib.Expr, len(script))
	for i, s := range script {
		var err error
		if commands[i], err = s.Parse(); err != nil {
			return err
		}
	}
	ctx, cancel := c.limited(ctx)
	defer cancel()
	start := time.Now()
	c.ending = &Ending{}
	err := realize.Run(ctx, commands, c.output)
	c.config.Notes.Outcome(marker.Pos.Line, "realize", "ended", time.Since(start), "")
	return err
}

// limited returns ctx with the time limit of a check, if there is one.
func (c *conversation) limited(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithDeadline(ctx, c.racer.Deadline(c.query(nil)))
}
