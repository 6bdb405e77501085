package conversation

import (
	"bytes"
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

// baseline is the user's z3 at work on a check. Its reply stays unread, to be passed on if it stands.
type baseline struct {
	conversation *conversation
	query        *race.Query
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
		if c.doubtful && !b.query.Doubtful { // only at the first call, when no engine is reading it yet
			b.query.Doubtful = true
		}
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
	q := c.query(s)
	users, isHeld := &baseline{conversation: c, query: q, check: number}, c.z3.heldAfter == s
	if z3 := c.z3; isHeld {
		defer func() { z3.stopped, z3.heldAfter = false, nil }()
	}
	q.Incremental, c.z3.awaited = q.Incremental || !reached, 0
	if c.config.Choice.Alone() && !c.canReadAssumptions(s) && users.Await(time.Second) == race.Replied && !solver.Status(users.reply).Decided() {
		return users.err // z3 says what is wrong with them
	}
	q.IsFollowed, q.IsOpen = func() bool { return c.hasCheckAfter(number) }, !c.input.isFile && !c.input.ended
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
	// A reply that came at the last moment stands too: it may reject a command that the engine took as given.
	gaveUp := users.reply == string(solver.Unknown)
	stands := users.reply != "" && !gaveUp && !c.config.Choice.Alone()
	if isHeld && gaveUp && v.Answer == solver.Unsat {
		c.z3.dropReply()
		return c.announceBesideZ3(q, v, true)
	}
	if v.Answer != "" && !stands && c.ctx.Err() == nil && (reached || gaveUp || c.isAccepted()) {
		c.disconnect()
		c.retire(1)
		c.checked = s.Pos
		c.tell(q, v.Answer, v.Engine, gaveUp)
		defer c.objectToAnnotation(s, v.Answer)
		return cmp.Or(users.err, c.announce(v))
	}
	if v.Answer != "" {
		v.Close()
		users.Resume()
	}
	if c.config.Notes.Trace != nil || c.onCheck != nil {
		for users.Await(time.Hour) == race.Working {
			continue
		}
		answer, _ := solver.AnswerIn(users.reply)
		c.config.Notes.Outcome(s.Pos.Line, "z3", cmp.Or(string(answer), "error"), time.Since(q.Started), "")
		c.tell(q, answer, "z3", answer == solver.Unknown)
	}
	return users.err
}

func (c *conversation) tell(q *race.Query, answer solver.Status, engine string, z3GaveUp bool) {
	if c.onCheck != nil {
		c.onCheck(Check{Answer: string(answer), Engine: engine, Z3GaveUp: z3GaveUp, Time: time.Since(q.Started)})
	}
}

// dropReply takes z3's unknown out of its output, and leaves any warnings before it.
func (l *link) dropReply() {
	before, after, _ := strings.Cut("\n"+l.process.Output.String(), "\n"+string(solver.Unknown)+"\n")
	l.process.Output.Reset()
	l.process.Output.WriteString((before + "\n" + after)[1:])
}

// hasCheckAfter reports whether the input is known to have a later check. It reads on in a file, which never waits for a reply.
func (c *conversation) hasCheckAfter(number int) bool {
	for next := number + 1; ; next++ {
		for next-c.retired == len(c.pending) {
			if !c.input.isFile || c.input.ended || c.read(false) != nil { // a fault comes again when its turn has come
				return false
			}
		}
		if s := c.pending[next-c.retired].Statement; s != nil && s.Role == smtlib.Check {
			return true
		}
	}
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
	return &race.Query{Stack: &c.stack, Check: check, Incremental: c.incremental, Doubtful: c.doubtful, Started: cmp.Or(c.begun, time.Now()), End: c.arguments.end}
}

func (c *conversation) canReadAssumptions(check *smtlib.Statement) bool {
	assumptions, err := check.Assumptions()
	if len(assumptions) > 0 {
		_, err = c.racer.Terms.Formulas(&c.stack, assumptions)
	}
	return err == nil
}

// objectToAnnotation gives the program's error for an answer that contradicts the script's :status.
func (c *conversation) objectToAnnotation(check *smtlib.Statement, answer solver.Status) {
	if said := statusIn(c.annotation); said.Decided() && answer.Decided() && said != answer && c.config.Z3.Program != "" {
		c.rejected = true
		c.print(solver.Relocate(`(error "line 1 column 1: check annotation that says `+string(said)+"\")\n", func(smtlib.Pos) smtlib.Pos {
			return check.Pos.After(strings.TrimSuffix(check.Text, ")"))
		}))
	}
}

// statusIn returns the :status that a set-info gives, or "".
func statusIn(remark string) solver.Status {
	if !strings.Contains(remark, ":status") {
		return ""
	}
	if args := smtlib.NewStatement(remark, smtlib.Pos{}).Arguments(); len(args) == 2 && args[0].Text == ":status" {
		return solver.Status(args[1].Name())
	}
	return ""
}

// announce prints the answer of an engine other than the user's z3.
func (c *conversation) announce(v race.Verdict) error {
	c.verdict = &v
	c.print(string(v.Answer) + "\n")
	if v.Answer == solver.Unknown && c.config.Choice.Alone() {
		c.config.Notes.Warn("unknown: " + v.Reason)
	}
	if v.Answer == solver.Sat && c.stack.Enabled("dump_models") && cmp.Or(c.stack.Option("produce_models"), c.stack.Option("model")) != "false" {
		const text = "(get-model)"
		c.pending = append([]entry{{Piece: smtlib.Piece{Raw: text, Statement: smtlib.NewStatement(text, smtlib.Pos{})}}}, c.pending...)
	}
	return c.output.Flush()
}
