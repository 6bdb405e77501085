// Package record saves a conversation as a whole, and each of its queries as a script of its own.
package record

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// Query is one check with all that is in force for it.
type Query struct {
	Stack       *smtlib.Stack
	Check       *smtlib.Statement
	Incremental bool           // it follows a push or another check
	Options     smtlib.Options // from z3's command line
	Limit       time.Duration  // for the whole conversation, or 0
}

// Recorder writes the queries of one conversation to one folder.
type Recorder struct {
	folder    string
	onlyWhole bool // no query gets a file of its own
	whole     script
	laid      map[*smtlib.Statement]string // the last query's commands, in the layout of the files
	name      string                       // of the conversation: that of the first file it added
	unmarked  string                       // the text of that file, until there is a second
}

// New makes the folder if it is missing. arguments are the options on z3's command line. Close it when done.
func New(folder string, onlyWhole bool, arguments smtlib.Options) (*Recorder, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fmt.Errorf("cannot record queries: %w", err)
	}
	r := &Recorder{folder: folder, onlyWhole: onlyWhole}
	r.whole.begin(arguments)
	return r, nil
}

// Save adds a check to the conversation's file, and gives its query one. For a single check, one of those is enough.
func (r *Recorder) Save(q Query) error {
	if r.onlyWhole {
		return r.whole.addCheck(r.folder, q, 1)
	}
	return errors.Join(r.whole.addCheck(filepath.Join(r.folder, smtlib.RecordingFolder), q, 2), r.saveQuery(q))
}

// saveQuery writes a query, unless it cannot stand alone. The file is named by its content, in one layout,
// so a repeated query is saved once even by many processes at a time. The files of a conversation
// that adds several start with a comment that says so, which is no part of that content.
func (r *Recorder) saveQuery(q Query) error {
	text, ok := r.script(q)
	if !ok {
		return nil
	}
	name := worker.Text(text).Hash()
	if _, err := os.Stat(r.path(name)); err == nil {
		return nil
	}
	if r.name == "" {
		r.name, r.unmarked = name, text
		return atomicfile.WriteQuickly(r.path(name), []byte(text))
	}
	mark := smtlib.ConversationMark + r.name + "\n"
	if first := r.unmarked; first != "" {
		r.unmarked = ""
		if err := atomicfile.WriteQuickly(r.path(r.name), []byte(mark+first)); err != nil {
			return err
		}
	}
	return atomicfile.WriteQuickly(r.path(name), []byte(mark+text))
}

func (r *Recorder) path(name string) string { return filepath.Join(r.folder, name+".smt2") }

const push = "(push 1)\n"

func (r *Recorder) script(q Query) (script string, ok bool) {
	var assumptions []*smtlib.Expr
	var err error
	if q.Check.Role == smtlib.Check {
		assumptions, err = q.Check.Assumptions()
	}
	if err != nil || q.Check.Role != smtlib.Check && q.Check.Head() != "check-sat-using" || q.Stack.Has(smtlib.Extension) {
		return "", false
	}
	incremental := q.Incremental || len(assumptions) > 0 // Z3 leaves assumptions to its incremental solver
	var logic string
	var body strings.Builder
	if incremental && !q.Stack.Has(smtlib.Stacking) {
		body.WriteString(push)
	}
	laid := make(map[*smtlib.Statement]string, len(r.laid))
	for _, c := range q.Stack.Statements() {
		if c.Role == smtlib.Stacking {
			body.WriteString(push)
		}
		if c.Role != smtlib.LogicChoice && c.Role != smtlib.Declaring && c.Role != smtlib.Assertion {
			continue
		}
		if laid[c] = r.laid[c]; laid[c] == "" {
			e, err := c.Parse()
			if err != nil {
				return "", false
			}
			laid[c] = e.String() + "\n"
		}
		if c.Role == smtlib.LogicChoice {
			logic = laid[c]
		} else {
			body.WriteString(laid[c])
		}
	}
	r.laid = laid
	before, after := q.inForce().Lines(incremental)
	return before + logic + body.String() + smtlib.AssertAll(assumptions) + after + "(check-sat)\n", true
}

// inForce returns the options that bear on solving. One that names a file is left out.
func (q Query) inForce() smtlib.Options {
	options := q.Options
	for _, c := range q.Stack.Statements() {
		if c.Role != smtlib.Setting {
			continue
		}
		if option, err := c.ScreenedOption(); err == nil {
			options, _ = options.With(option)
		}
	}
	options, _ = options.With(timeoutWithin(options, q.Limit))
	return options
}

// timeoutWithin returns the option that keeps a check within the limit of its conversation, or the zero one if options do that.
func timeoutWithin(options smtlib.Options, limit time.Duration) smtlib.Option {
	if own := options.Timeout(); limit == 0 || own > 0 && own <= limit {
		return smtlib.Option{}
	}
	return smtlib.Option{Name: "timeout", Value: strconv.FormatInt(min(limit.Milliseconds(), math.MaxUint32), 10)}
}
