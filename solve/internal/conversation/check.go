package conversation

import (
	"bytes"
	"cmp"
	"context"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

// baseline is the user's z3 at work on a check. Its reply stays unread, to be passed on if it stands.
type baseline struct {
	conversation *conversation
	check        int // its number
	reply        string
	err          error
}

func (b *baseline) Pause()  { b.conversation.z3.process.Pause() }
func (b *baseline) Resume() { b.conversation.z3.process.Resume() }

func (b *baseline) Await(limit time.Duration) race.State {
	start := time.Now()
	for asked := false; b.state() == race.Working && (!asked || time.Since(start) < limit); asked = true {
		b.err = b.conversation.exchange(max(0, limit-time.Since(start)))
	}
	state := b.state()
	if c := b.conversation; state != race.Replied || solver.Status(b.reply).Decided() {
		c.retire(b.check - c.retired)
	}
	return state
}

func (b *baseline) state() race.State {
	process := b.conversation.z3.process
	for line := range bytes.Lines(process.Output.Bytes()) {
		if !bytes.HasSuffix(line, []byte("\n")) || b.conversation.merged && isDiagnostic(line) {
			continue
		}
		if b.reply = string(bytes.TrimSpace(line)); b.reply == string(solver.Unknown) {
			return race.GaveUp
		}
		return race.Replied
	}
	if b.err != nil || process.Ended() {
		return race.Replied
	}
	return race.Working
}

func isDiagnostic(line []byte) bool {
	return bytes.HasPrefix(line, []byte("WARNING: ")) && bytes.HasSuffix(line, []byte(".\n"))
}

// check races z3 on the check with this number. z3 has come to it, or else it is awaited.
func (c *conversation) check(number int) error {
	s, reached := c.pending[number-c.retired].Statement, c.z3.awaited == 0
	q, users := c.query(s), &baseline{conversation: c, check: number}
	q.Incremental, c.z3.awaited = q.Incremental || !reached, 0
	if c.config.Choice.Alone() && !c.canReadAssumptions(s) && users.Await(time.Second) == race.Replied && !solver.Status(users.reply).Decided() {
		return users.err // z3 says what is wrong with them
	}
	v := c.racer.Decide(c.ctx, q, users)
	if limit := c.config.Timeout; v.Answer == "" && limit > 0 && !c.doubtful {
		// The script may have lifted z3's own limit, or z3 may be slow to heed it.
		if users.Await(time.Until(q.Started.Add(limit+limit/20+50*time.Millisecond))) == race.Working {
			v = race.Verdict{Answer: solver.Unknown, Reason: "timeout"}
		}
	}
	if users.reply == string(solver.Unknown) || solver.Status(users.reply).Decided() {
		c.z3.answered = number
	}
	switch {
	case v.Answer != "" && c.ctx.Err() == nil && (reached || users.reply != "" || c.isAccepted()):
		c.disconnect()
		c.retire(1)
		return cmp.Or(users.err, c.announce(v))
	case v.Witness != nil:
		v.Witness.Close()
	case c.config.Notes.Trace != nil:
		for users.Await(time.Hour) == race.Working {
			continue
		}
		outcome := users.reply
		if answer, _ := solver.AnswerIn(outcome); answer == "" {
			outcome = "error"
		}
		c.config.Notes.Outcome(s.Pos.Line, "z3", outcome, time.Since(q.Started), "")
	}
	return users.err
}

// isAccepted reports whether a new z3 takes the stack. The user's may be stuck before a command that it would reject.
func (c *conversation) isAccepted() bool {
	process, err := c.config.StartZ3()
	if err != nil {
		return false
	}
	defer process.Close()
	defer context.AfterFunc(c.ctx, process.Kill)()
	output := process.Eval(c.ctx, c.stack.Script(smtlib.Setting, smtlib.LogicChoice, smtlib.Declaring, smtlib.Assertion, smtlib.Extension))
	return z3.FirstError(output) == nil && !process.Ended()
}

func (c *conversation) query(check *smtlib.Statement) *race.Query {
	return &race.Query{Stack: &c.stack, Check: check, Incremental: c.incremental, Doubtful: c.doubtful, Started: time.Now(), End: c.arguments.end}
}

func (c *conversation) canReadAssumptions(check *smtlib.Statement) bool {
	assumptions, err := check.Assumptions()
	if len(assumptions) > 0 {
		_, err = c.racer.Terms.Formulas(&c.stack, assumptions)
	}
	return err == nil
}

// announce prints the answer of an engine other than the user's z3.
func (c *conversation) announce(v race.Verdict) error {
	c.verdict = &v
	c.print(string(v.Answer) + "\n")
	if v.Answer == solver.Unknown && c.config.Choice.Alone() {
		c.config.Notes.Warn("unknown: " + v.Reason)
	}
	if v.Answer == solver.Sat && c.stack.Enabled("dump_models") {
		const text = "(get-model)"
		c.pending = append([]entry{{Piece: smtlib.Piece{Raw: text, Statement: smtlib.NewStatement(text, smtlib.Pos{})}}}, c.pending...)
	}
	return c.output.Flush()
}
