package solver

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// OtherTrial is a method of another solver on one query.
type OtherTrial struct {
	Query       string
	Assumptions []*smtlib.Expr // in a core, each has the AssumptionName of its index
	Options     string         // the method's set-option commands, from the catalogue
	Limit       time.Duration  // from the start of the process to its answer
	MemoryMiB   int            // zero for no limit
	WantsCore   bool
	Judge       Z3 // checks a model

	// Watch, if set, is told when the process has started to solve, and when it has answered.
	Watch func(Stage, *Process)
}

// Answer is the outcome of an OtherTrial.
type Answer struct {
	Result
	Model *Model   // after Sat
	Core  []string // after Unsat: names of assertions, without bars; nil if the solver gave none
}

// Try runs a trial in a process of its own, and has Z3 check a model. Wall counts all of it.
// Whatever goes wrong in the solver is Unknown, but for an option that it rejects. So is an answer
// without a model that holds, if the trust table does not list all of the query for the solver.
func (p Program) Try(ctx context.Context, trial OtherTrial) (answer Answer) {
	start := time.Now()
	defer func() { answer.Wall = time.Since(start) }()
	query := smtlib.StatementsOf(trial.Query)
	asUsers := slices.Concat(query, smtlib.StatementsOf(smtlib.AssertAll(trial.Assumptions))) // a model must not show our names
	if !trial.WantsCore {
		query = asUsers
	}
	for i := 0; trial.WantsCore && i < len(trial.Assumptions); i++ {
		query = append(query, smtlib.StatementsOf("(assert (! "+trial.Assumptions[i].String()+" :named "+AssumptionName(i)+"))")...)
	}
	settings, problem, err := adapt(kindOf(p.Name), query)
	if err != nil {
		return ended(Unknown, err.Error())
	}
	process, err := p.start(p.flagsFor(problem), trial.MemoryMiB)
	if err != nil {
		return ended(Unknown, err.Error())
	}
	stop := context.AfterFunc(ctx, process.Kill)
	d := dialogue{process: process, deadline: start.Add(trial.Limit), grace: patienceFor(trial.Query), watch: trial.Watch}
	// A program that is not known may wait for the end of its input, and so cannot be asked afterwards.
	answer, reply := d.hold(settings, trial.Options, problem, trial.WantsCore && slices.Contains(knownKinds, kindOf(p.Name)))
	stop()
	spent, finished := process.CPU(), time.Now()
	defer func() {
		if spent > 0 {
			answer.CPU = spent + time.Since(finished)
		}
	}()
	if process.Close(); !answer.Status.Decided() {
		return answer
	}
	said, doubt := answer.Status, p.doubt(query) // only now, since most trials end without an answer
	if said == Sat {
		answer.Model = readModel(asUsers, reply)
		check := answer.Model.check
		if doubt != nil {
			check = answer.Model.checkAsMeant
		}
		answer.Result = check(ctx, trial.Judge)
	}
	if doubt != nil && !answer.Proven() {
		return ended(Unknown, "its "+string(said)+" is not trusted: "+doubt.Error())
	}
	return answer
}

// AssumptionName returns what another solver's core calls an assumption.
func AssumptionName(index int) string { return "assumption!" + strconv.Itoa(index) }

func ended(status Status, words string) Answer {
	words = strings.TrimSpace(words)
	return Answer{Result: Result{Status: status, Output: strings.ToValidUTF8(words[:min(len(words), 300)], "")}}
}

// patienceFor bounds the steps that have no limit of their own, but must not hang.
func patienceFor(text string) time.Duration {
	return time.Second + time.Duration(len(text))*2*time.Microsecond
}

func (p Program) start(flags []string, memoryMiB int) (*Process, error) {
	process, err := Z3{p.Command[0]}.Start(slices.Concat(p.Command[1:], flags), false)
	if err == nil && memoryMiB > 0 {
		limitMemory(process.pid, uint64(memoryMiB)<<20)
	}
	return process, err
}

// dialogue is what is said to another solver, and heard from it.
type dialogue struct {
	process  *Process
	deadline time.Time
	grace    time.Duration // for a model or a core
	watch    func(Stage, *Process)
}

// hold returns the solver's answer, and after sat its reply to get-model.
func (d *dialogue) hold(settings, options, problem string, wantsCore bool) (Answer, *smtlib.Expr) {
	d.process.Send("(set-option :produce-models true)\n")
	if wantsCore {
		d.process.Send("(set-option :produce-unsat-cores true)\n")
	}
	for _, part := range []string{settings, options} {
		if part != "" {
			d.process.Send(part + echoMark())
		}
	}
	if d.process.Send(problem + "(check-sat)\n"); !wantsCore {
		d.ask("(get-model)")
	}
	d.process.Flush()
	d.tell(Solving)

	if settings != "" { // another version may lack some of the tool's options
		d.readUpTo(isMark)
	}
	if options != "" {
		if line, complaint := d.readUpTo(isMark); complaint != "" {
			return ended(BadStrategy, complaint), nil
		} else if line == "" && isComplaint(d.process.Diagnostics.String()) {
			return ended(BadStrategy, d.process.Diagnostics.String()), nil
		}
	}
	answer := d.readAnswer()
	if !answer.Status.Decided() {
		return answer, nil
	}
	if d.tell(Checking); answer.Status == Unsat && !wantsCore {
		return answer, nil
	}
	if d.deadline = time.Now().Add(d.grace); answer.Status == Sat {
		d.ask("(get-model)")
		return answer, d.readExpr()
	}
	d.ask("(get-unsat-core)")
	answer.Core = namesIn(d.readExpr())
	return answer, nil
}

// readAnswer returns the reply to a check.
func (d *dialogue) readAnswer() Answer {
	// After an error, a solver may go on to answer another question than ours.
	line, complaint := d.readUpTo(func(line string) bool { return Status(line).Decided() || Status(line) == Unknown || isComplaint(line) })
	switch {
	case complaint != "":
		return ended(Unknown, complaint)
	case line == "" && !d.process.Ended():
		return ended(Timeout, "")
	case line == "":
		return ended(Unknown, "it ended without an answer: "+d.process.Diagnostics.String())
	default:
		return ended(Status(line), "")
	}
}

func (d *dialogue) tell(stage Stage) {
	if d.watch != nil {
		d.watch(stage, d.process)
	}
}

// ask puts the last question, unless that has been done.
func (d *dialogue) ask(question string) {
	if !d.process.finished {
		d.process.Send(question + "\n")
		d.process.Finish()
	}
}

func echoMark() string { return `(echo "` + Marker() + "\")\n" }

func isMark(line string) bool { return strings.Contains(line, Marker()) }

func isComplaint(text string) bool {
	return strings.HasPrefix(text, "(error") || strings.HasPrefix(text, "[error") || text == "unsupported"
}

// readUpTo returns the first line that isLast, or "" if none comes, and the first complaint up to there.
func (d *dialogue) readUpTo(isLast func(string) bool) (last, complaint string) {
	for output := &d.process.Output; ; {
		end := bytes.IndexByte(output.Bytes(), '\n') + 1
		if end == 0 && d.listen() {
			continue
		}
		if end == 0 && (!d.process.Ended() || output.Len() == 0) {
			return "", complaint
		}
		line := strings.TrimSpace(string(output.Next(cmp.Or(end, output.Len()))))
		if complaint == "" && isComplaint(line) {
			complaint = line
		}
		if isLast(line) {
			return line, complaint
		}
	}
}

// readExpr returns the next list that the solver prints, or nil.
func (d *dialogue) readExpr() *smtlib.Expr {
	for splitter := smtlib.NewSplitter(); splitter.Add(d.process.Output.Next(d.process.Output.Len())) == nil; {
		for piece, ok := splitter.Next(); ok; piece, ok = splitter.Next() {
			if piece.Statement != nil {
				e, _ := piece.Statement.Parse() // else it is nil
				return e
			}
		}
		if !d.listen() {
			break
		}
	}
	return nil
}

// mostUnread bounds what a solver that babbles can cost.
const mostUnread = 16 << 20

// listen waits for more output, and reports whether any can still come in time.
func (d *dialogue) listen() bool {
	left := time.Until(d.deadline)
	if left <= 0 || d.process.Ended() || d.process.Output.Len() > mostUnread {
		return false
	}
	d.process.Exchange(left, -1)
	d.process.Diagnostics.Truncate(min(d.process.Diagnostics.Len(), 1<<12))
	return true
}

// CoreOf returns the names in the unsat core of a z3 that has just said unsat, or nil if it gives none.
func CoreOf(ctx context.Context, z3 *Process) []string {
	replies, err := smtlib.Parse(z3.Eval(ctx, "(get-unsat-core)"))
	if err != nil || len(replies) != 1 {
		return nil
	}
	return namesIn(replies[0])
}

func namesIn(core *smtlib.Expr) []string {
	if core == nil || slices.ContainsFunc(core.List, func(e *smtlib.Expr) bool { return e.Kind != smtlib.Symbol }) {
		return nil
	}
	names := make([]string, len(core.List))
	for i, e := range core.List {
		names[i] = e.Name()
	}
	return names
}
