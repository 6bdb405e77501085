package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/fastsmt/fastsmt/internal/project"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/solve"
)

// openNotices returns where solve's own lines go. A tool that runs it as z3 may take any such line for a reply.
func openNotices(flags solveFlags, inZ3sPlace bool) (io.Writer, error) {
	switch path := cmp.Or(flags.log, os.Getenv(logVariable)); {
	case path != "":
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666) // the end of the process closes it
		if err != nil {
			return nil, fmt.Errorf("cannot write the log: %w", err)
		}
		return stamped{file}, nil
	case inZ3sPlace && !flags.verbose:
		return io.Discard, nil
	default:
		return os.Stderr, nil
	}
}

// stamped puts the time and the process before each write, since many share a log.
type stamped struct{ file io.Writer }

func (s stamped) Write(line []byte) (int, error) {
	_, err := fmt.Fprintf(s.file, "%s [%d] %s", time.Now().Format(time.RFC3339), os.Getpid(), line)
	return len(line), err
}

// joinRun makes a solve under `fastsmt run` a part of that run's summary.
func joinRun(options *solve.Options) {
	path := os.Getenv(project.TallyVariable)
	if path == "" {
		return
	}
	options.RecordWhole = true
	tally, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return // this process has outlived the run
	}
	project.Note(tally, project.Started, 0)
	options.Checked = func(check solve.Check) {
		event := project.Sooner
		switch {
		case !solver.Status(check.Answer).Decided():
			event = project.Undecided
		case check.Engine == "z3":
			event = project.ByZ3
		case check.Z3GaveUp:
			event = project.Rescued
		}
		project.Note(tally, event, check.Time)
	}
}
