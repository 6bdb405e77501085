// Package conversation stands between a tool and the user's z3. Every byte goes to z3 and
// every reply comes back, unchanged and in order. Beside that it follows the assertion
// stack, so that other engines can race z3 on a check.
//
// Input is sent ahead, as far as there is any. An echo before each check shows when z3 gets
// there. If another engine wins, that z3 is killed, and a new one is brought to the same
// state when a command needs it. Where the state is in doubt, there are no more races.
package conversation

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"os"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/solve/internal/race"
	"github.com/fastsmt/fastsmt/solve/internal/record"
)

// Config says whom to talk to, and how.
type Config struct {
	Race      race.Config // without StartZ3
	Arguments []string    // for z3
	Record    string      // a folder, or ""
	OnlyWhole bool        // no query is recorded by itself
	Checked   func(Check) // may be nil
}

// Check is how a check has ended.
type Check struct {
	Answer   string // sat, unsat or unknown; "" if there was none
	Engine   string // "z3" for the user's own
	Z3GaveUp bool   // it said unknown
	Time     time.Duration
}

// Ending is how z3 would have exited.
type Ending struct {
	Status int
	Signal string // that has ended it, if any
}

// conversation is the state of one script. One goroutine owns it.
type conversation struct {
	ctx          context.Context
	config       race.Config
	arguments    arguments
	merged       bool // replies and diagnostics go to one place, so z3 must order them itself
	racer        *race.Racer
	recorder     *record.Recorder
	onCheck      func(Check)
	wasAmbiguous bool // z3 may cut its input otherwise than we do, and so never come to an echo that we wait for
	holdsChecks  bool // z3 gets nothing past a check until that is decided

	input   *input
	output  *bufio.Writer
	pending []entry // read, and not yet known to be carried out
	retired int     // how many entries have left pending

	stack       smtlib.Stack
	incremental bool
	doubtful    bool       // z3's state may not be that of the stack
	rejected    bool       // some command got an error
	timedOut    bool       // -T has ended the script, and z3 then exits with 0 even after errors
	annotation  string     // the last set-info that gives a :status
	warnedUpTo  smtlib.Pos // by a z3 that was ahead of the check when it was killed

	z3      *link
	verdict *race.Verdict // of the last check, if z3 did not give it, for as long as questions are about it
	shelved *race.Verdict // the same, after a command that ends it unless z3 rejects that
	checked smtlib.Pos    // where the verdict's check is
	begun   time.Time     // when a plan took up the only check, ahead of z3
	ending  *Ending
}

// entry is a piece of input on its way through z3.
type entry struct {
	smtlib.Piece
	rejected bool
	ours     bool // z3 has been sent an echo in its place
	offered  bool // it is a check that the solver that is kept alive has had
}

// Run holds the conversation to its end. When ctx ends it returns ctx's error, though not while it waits for input with no z3 running.
func Run(ctx context.Context, from io.Reader, to io.Writer, config Config) (Ending, error) {
	c := &conversation{ctx: ctx, config: config.Race, output: bufio.NewWriter(to), merged: isSameFile(to, config.Race.Notes.Warnings)}
	c.arguments = newArguments(config.Arguments, config.Race.Timeout, &c.stack)
	c.config.StartZ3 = func() (*solver.Process, error) { return c.config.Z3.Start(c.arguments.with("-in"), c.merged) }
	var err error
	if config.Record != "" {
		if c.recorder, err = record.New(config.Record, config.OnlyWhole, c.arguments.options); err != nil {
			return Ending{}, err
		}
		defer c.stopRecording(nil)
	}
	if c.racer, err = race.New(c.config); err != nil {
		return Ending{}, err
	}
	defer c.racer.Close()
	c.arguments.given = append(c.racer.Arguments(), c.arguments.given...)
	c.onCheck, c.holdsChecks = config.Checked, c.racer.CountsSlices() && slices.ContainsFunc(config.Arguments, namesRlimit)
	if c.input, err = newInput(from); err != nil {
		return Ending{}, err
	}
	defer c.input.close()
	defer c.forgetVerdict()

	// A tool that starts its solver early should not wait for it later, nor hear late of a bad argument.
	if !c.input.isFile {
		err = c.connect()
	} else {
		err = c.goAhead()
	}
	for err == nil && c.ending == nil {
		err = cmp.Or(c.step(), ctx.Err())
	}
	if err = cmp.Or(ctx.Err(), c.output.Flush(), err); err != nil {
		return Ending{}, err
	}
	if c.ending.Status == 0 && c.rejected && !c.timedOut {
		c.ending.Status = 1
	}
	return *c.ending, nil
}

func isSameFile(a, b io.Writer) bool {
	stat := func(w io.Writer) os.FileInfo {
		file, _ := w.(*os.File)
		info, _ := file.Stat() // nil for anything but a file
		return info
	}
	return os.SameFile(stat(a), stat(b))
}

// step does the next thing there is to do.
func (c *conversation) step() error {
	switch {
	case c.z3 == nil && len(c.pending) == 0 && !c.input.ended:
		return c.read(false)
	case (c.z3 == nil || c.z3.isFresh()) && c.takesOverEarly():
		return c.takeOver(c.pending[slices.IndexFunc(c.pending, isTakeover)].Statement)
	case c.z3 == nil:
		return c.resume()
	}
	line, whole := c.z3.nextLine()
	if whole {
		return c.hear(line)
	}
	if !c.z3.process.Ended() {
		if c.z3.unheard && c.z3.marks == 0 { // no news of the rest will come, and none is needed
			c.doubtful = true
			c.retire(c.z3.next - c.retired)
		}
		if c.feed(); c.z3.awaited > 0 {
			return c.check(c.z3.awaited)
		}
		return c.exchange(solver.Forever)
	}
	c.print(line)
	c.z3.passDiagnostics(c.config.Notes, true)
	exit := c.z3.process.Wait()
	if c.ending = (&Ending{Status: exit.Code()}); exit.Signaled() {
		c.ending.Signal = exit.Signal().String()
	}
	return nil
}

// read takes more input, and waits for it unless it isReady.
func (c *conversation) read(isReady bool) error {
	if err := c.output.Flush(); err != nil {
		return err
	}
	return c.input.read(isReady, func(piece smtlib.Piece) { c.pending = append(c.pending, entry{Piece: piece}) })
}

// With more checks than this ahead of z3, nobody is waiting for each reply, and they are cheaper taken in bulk.
const streamingMarks = 32

// exchange sends z3 what is pending, and waits at most that long for its output or for more input.
func (c *conversation) exchange(wait time.Duration) error {
	c.feed()
	c.z3.process.Flush()
	if err := c.output.Flush(); err != nil {
		return err
	}
	input := -1
	if !c.input.ended && !c.z3.stopped && !c.z3.process.Backlogged() {
		input = c.input.descriptor
	}
	if c.z3.marks > streamingMarks && wait != 0 {
		time.Sleep(time.Millisecond)
	}
	c.z3.process.Poller.Eager = c.input.decoded == nil // else a goroutine of ours has the input
	hasInput := c.z3.process.Exchange(wait, input)
	if c.z3.passDiagnostics(c.config.Notes, false); hasInput {
		return c.read(true)
	}
	return nil
}

// retire takes the first count entries as carried out.
func (c *conversation) retire(count int) {
	for _, e := range c.pending[:count] {
		c.carryOut(e)
	}
	clear(c.pending[:count])
	if c.retired += count; count == len(c.pending) {
		c.pending = c.pending[:0]
	} else {
		c.pending = c.pending[count:]
	}
}

// carryOut does to the stack what z3 has done.
func (c *conversation) carryOut(e entry) {
	s := e.Statement
	if c.doubtful = c.doubtful || e.Ambiguous; s == nil {
		return
	}
	switch {
	case s.Role == smtlib.Remark && !e.rejected && statusIn(s.Text) != "":
		c.annotation = s.Text
	case hidesReplies(s),
		s.Role == smtlib.Question && s.Head() == "echo" && mimicsError(s),
		s.Role == smtlib.Assertion && e.rejected && len(s.Arguments()) != 1, // Z3 asserts the first before it complains
		s.Role == smtlib.Reset && e.rejected,
		(s.Role == smtlib.Declaring || s.Role == smtlib.Assertion) && e.rejected && c.config.Z3.Program == "": // the program may have taken it
		c.doubtful = true
	case s.Role == smtlib.Stacking:
		// Z3 may open a level although it reports that push was cancelled.
		if err := c.stack.Apply(s); (err != nil) != e.rejected || err != nil && s.Head() == "push" {
			c.doubtful = true
		}
		c.incremental = c.incremental || s.Head() == "push" && !s.PushesNothing()
	case !e.rejected:
		c.doubtful = c.stack.Apply(s) != nil || c.doubtful
		c.incremental = c.incremental && s.Role != smtlib.Reset || s.Role == smtlib.Check
	}
	if s.Role == smtlib.Reset {
		c.annotation = ""
	}
	if c.recorder != nil && !e.rejected && !c.doubtful {
		c.recorder.Follow(s)
	}
	if c.shelved != nil && (c.doubtful || dropsAnswer(e)) {
		c.shelved.Close()
		c.shelved = nil
	}
}

func (c *conversation) print(text string) { _, _ = c.output.WriteString(text) } // a failure shows in Flush

func (c *conversation) reject(err error) {
	c.rejected = true
	c.print(solver.ErrorReply(err))
}
