// Package solve answers SMT-LIB scripts as Z3 does, but decides each check-sat
// with the best engine for it: a learned strategy, a bounded search for
// integers, or the engines for higher-order logic, functional equations and
// synthesis. Everything else is left to Z3.
//
// Z3 keeps most options for the whole process, so sessions that run at the same
// time should not set different ones.
package solve

import (
	"context"
	"errors"
	"io"
	"os"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// Engine selects what decides a check-sat.
type Engine string

// The choices of engine.
const (
	Auto      Engine = "auto"      // every engine that applies
	Z3        Engine = "z3"        // the strategy, then Z3's default
	Bounded   Engine = "bounded"   // the bounded search alone
	Enumerate Engine = "enumerate" // plain enumeration alone, as a baseline
)

// Options configure a session. The zero value is Auto with the shipped models and no limits.
type Options struct {
	Engine     Engine
	Strategy   string        // a strategy file, a run folder or the name of a shipped model
	Bound      int           // if positive, the bounded engines search only from -Bound to Bound
	Timeout    time.Duration // for each check-sat, which then answers unknown
	MemoryMiB  int           // for Z3
	Parameters []string      // Z3's, each as name=value
	Record     string        // a folder that gets each query as a file
	Models     bool          // print the model after each sat
	Statistics bool          // print the last check's statistics at the end

	Warnings io.Writer // gets a line when a strategy fails or an answer is unknown by choice of engine
	Trace    io.Writer // gets a line for each engine that ran, with its answer and cost
}

// ErrRejected says that the script ran to its end, but that some command got an (error "…") reply.
var ErrRejected = errors.New("a command was rejected")

// Run answers each command of input as it arrives, until (exit) or the end of
// input. When ctx ends it returns ctx's error, though not during a Read of input.
func Run(ctx context.Context, input io.Reader, output io.Writer, options Options) error {
	s, err := newSession(ctx, output, options)
	if err != nil {
		return err
	}
	defer s.close()
	text, err := smtlib.Decode(input)
	if err != nil {
		return err
	}
	return s.run(dialogue{text, s})
}

// RunFile is Run on the file at path, which may be compressed.
func RunFile(ctx context.Context, path string, output io.Writer, options Options) error {
	s, err := newSession(ctx, output, options)
	if err != nil {
		return err
	}
	defer s.close()
	file, err := smtlib.Open(path)
	if err != nil {
		return smtlib.InFile(path, err)
	}
	defer file.Close()
	var input io.Reader = file
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		input = dialogue{file, s}
	}
	if err = s.run(input); err == nil || errors.Is(err, ErrRejected) || ctx.Err() != nil {
		return err
	}
	return smtlib.InFile(path, err)
}

// dialogue answers the waiting commands before each read, since the other side may be waiting too.
type dialogue struct {
	input   io.Reader
	session *session
}

func (d dialogue) Read(buffer []byte) (int, error) {
	s := d.session
	if s.settleErr == nil {
		s.settleErr = s.settle()
	}
	if s.settleErr != nil {
		return 0, s.settleErr
	}
	return d.input.Read(buffer)
}
