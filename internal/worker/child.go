package worker

import (
	"encoding/gob"
	"os"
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
		result := execute(context, forLibrary(r), send)
		// Closing first keeps one job's clean-up out of the next one's time.
		send(solver.Checking, result)
		context.Close()
		lib.ResetGlobals()
		answer(reply{solver.Finished, result, cpuTime(syscall.RUSAGE_SELF) - cpu, time.Since(start)})
	}
}

// forLibrary has Z3 build its solver for plain check-sat again once the logic and the options
// are set, since the z3 program builds one for them and the library does not.
func forLibrary(r request) request {
	if end := smtlib.HeaderOf(r.Text).Length; r.Kind == Solve && r.Strategy == "" && end > 0 {
		r.Text = r.Text[:end] + "(reset-assertions)" + r.Text[end:]
	}
	return r
}

// watchMemory ends the child when its resident memory passes limit bytes.
// An address-space limit would not do: Go reserves far more than it uses.
func watchMemory(limit int64) {
	for range time.Tick(20 * time.Millisecond) {
		if residentMemory() > limit {
			os.Exit(solver.ExitOutOfMemory)
		}
	}
}
