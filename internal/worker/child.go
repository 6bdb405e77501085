package worker

import (
	"encoding/gob"
	"os"
	"time"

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
	send := func(s stage, result Result) {
		if output.Encode(reply{s, result}) != nil {
			os.Exit(0)
		}
	}
	var s settings
	if input.Decode(&s) != nil {
		os.Exit(0)
	}
	lib, err := z3.Load(s.Library)
	if err != nil {
		send(finished, Result{Status: Crashed, Output: err.Error()})
		os.Exit(1)
	}
	go watchMemory(int64(s.MemoryMiB) << 20)
	send(finished, Result{Status: Done})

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
		context := lib.NewContext()
		result := execute(context, r, send)
		// Closing first keeps one job's clean-up out of the next one's time.
		send(checking, result)
		context.Close()
		if r.Kind == Script {
			lib.ResetGlobals()
		}
		send(finished, result)
	}
}

// watchMemory ends the child when its resident memory passes limit bytes.
// An address-space limit would not do: Go reserves far more than it uses.
func watchMemory(limit int64) {
	for range time.Tick(20 * time.Millisecond) {
		if residentMemory() > limit {
			os.Exit(exitOutOfMemory)
		}
	}
}
