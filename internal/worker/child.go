package worker

import (
	"encoding/gob"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const childVariable = "FASTSMT_Z3_WORKER"

func init() {
	if os.Getenv(childVariable) != "" {
		serve(gob.NewDecoder(os.Stdin), gob.NewEncoder(os.NewFile(3, "replies")))
	}
}

// serve is a child's whole life. It never returns.
func serve(input *gob.Decoder, output *gob.Encoder) {
	answer := func(r reply) {
		if output.Encode(r) != nil {
			os.Exit(0)
		}
	}
	send := func(s solver.Stage, result Result) { answer(reply{Stage: s, Result: result}) }
	var s settings
	if input.Decode(&s) != nil {
		os.Exit(0)
	}
	lib, err := z3.Load(s.Library)
	if err != nil {
		send(solver.Finished, Result{Status: Crashed, Output: err.Error()})
		os.Exit(1)
	}
	z3.KeepFreedMemory()
	go watchMemory(int64(s.MemoryMiB) << 20)
	send(solver.Finished, Result{Status: Done})

	// The input is read even while Z3 works: its end means that the parent has
	// died, in whatever way, and the child must follow.
	requests := make(chan request, 1)
	go func() {
		for {
			var r request
			if input.Decode(&r) != nil {
				os.Exit(0)
			}
			requests <- r
		}
	}()
	for r := range requests {
		cpu, start := cpuTime(syscall.RUSAGE_SELF), time.Now()
		context := lib.NewContextWith(smtlib.HeaderOf(r.Text).Options)
		result := timed(context, forLibrary(r), func() time.Duration { return cpuTime(syscall.RUSAGE_SELF) }, send)
		// Closing first keeps one job's clean-up out of the next one's time.
		send(solver.Checking, result)
		context.Close()
		lib.ResetGlobals()
		answer(reply{solver.Finished, result, cpuTime(syscall.RUSAGE_SELF) - cpu, time.Since(start)})
	}
}

// forLibrary makes up for the library's having built its solver before it reads the first command.
func forLibrary(r request) request {
	header := smtlib.HeaderOf(r.Text)
	head, rest := r.Text[:header.Length], r.Text[header.Length:]
	switch {
	case r.Kind == Solve && r.Strategy == "" && header.Logic != "":
		r.Text = head + "(reset-assertions)" + rest // builds one for the logic, as the z3 program does
	case r.Kind == Script && len(header.Options) > 0:
		r.Text = tooLate.Replace(head) + rest
	}
	return r
}

// tooLate drops the options that the context already has, and would refuse with an error.
var tooLate = strings.NewReplacer("(set-option :produce-unsat-cores true)", "", "(set-option :produce-proofs true)", "")

// watchMemory ends the child when its resident memory passes limit bytes.
// An address-space limit would not do: Go reserves far more than it uses.
func watchMemory(limit int64) {
	for range time.Tick(20 * time.Millisecond) {
		if residentMemory() > limit {
			os.Exit(solver.ExitOutOfMemory)
		}
	}
}
