package solve

import (
	"context"
	"errors"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// checkDefault gives the check, as written, to the session's own Z3.
func checkDefault(ctx context.Context, q *query) (verdict, error) {
	replies, err := q.z3.replies(ctx, q.command)
	if err != nil {
		return verdict{}, err
	}
	v := verdict{answer: answerIn(replies[0]), reply: replies[0]}
	if v.answer == z3.Unknown {
		v.reason, err = q.reasonUnknown(ctx)
	}
	return v, err
}

// reasonUnknown asks Z3 why it gave up. If that was for Ctrl-C, which Z3 catches
// while it solves, the signal is raised again for the program to handle.
func (s *session) reasonUnknown(ctx context.Context) (string, error) {
	reply, err := s.z3.eval(ctx, "(get-info :reason-unknown)")
	reason := strings.TrimSuffix(strings.TrimPrefix(reply, `(:reason-unknown "`), "\")\n")
	if reason != "interrupted from keyboard" {
		return reason, err
	}
	if err := syscall.Kill(os.Getpid(), syscall.SIGINT); err != nil {
		return "", err
	}
	select {
	case <-s.ctx.Done():
	case <-time.After(time.Second): // the program goes on in spite of it
	}
	return reason, s.ctx.Err()
}

// answerIn returns the answer in Z3's output, or "" if there is none.
func answerIn(output string) z3.Answer {
	for line := range strings.Lines(output) {
		if answer := z3.Answer(strings.TrimSpace(line)); answer == z3.Sat || answer == z3.Unsat || answer == z3.Unknown {
			return answer
		}
	}
	return ""
}

// A strategy runs in a process of its own, which takes about this long to start.
const glanceTime = 25 * time.Millisecond

// tinyQuery is the size in bytes below which a query is more likely than not trivial.
const tinyQuery = 512

func (q *query) isTiny() bool {
	size := 0
	for i := 0; i < len(q.stack.commands) && size < tinyQuery; i++ {
		size += len(q.stack.commands[i].text)
	}
	return size+len(assertAll(q.assumptions)) < tinyQuery
}

// easyForZ3 reports whether a first check is tiny and linear. Z3 refutes at once
// what the bounded engine cannot, such as a cycle of inequalities.
func (q *query) easyForZ3() bool {
	return q.z3Last() && q.isTiny() && datasets.DetectLogic(q.text()) == "QF_LIA"
}

// worthGlance reports whether Z3's default may answer before a shipped strategy has started.
func worthGlance(q *query) bool {
	if !q.z3Last() || q.options.Strategy != "" || !hasStrategy(q) {
		return false
	}
	if q.contenders.Load() > 0 {
		return q.easyForZ3()
	}
	return q.z3.context != nil || q.isTiny()
}

func checkAtGlance(ctx context.Context, q *query) (verdict, error) {
	if err := q.z3.open(ctx); err != nil {
		return verdict{}, err
	}
	brief, cancel := context.WithTimeout(ctx, glanceTime)
	defer cancel()
	v, err := checkDefault(brief, q)
	if ctx.Err() == nil && errors.Is(err, context.DeadlineExceeded) {
		return unknown("not trivial"), nil
	}
	if v.answer == z3.Unknown {
		v.reply = "" // the default runs again later
	}
	return v, err
}

// z3First reports whether the session's Z3 goes first, to use what it has learned in earlier checks.
func (q *query) z3First() bool { return q.incremental && !q.higherOrder }

func (q *query) z3Last() bool { return !q.incremental && !q.higherOrder }
