package main

import (
	"fmt"
	"strings"

	"github.com/fastsmt/fastsmt/internal/project"
)

// runSummary is what run says at its end.
type runSummary struct {
	project.Tally
	folder           project.Folder
	dir              string // as the user wrote it
	strategy, source string
	recorded         int
}

func (s runSummary) text() string {
	count := s.Counts
	ours := count[project.Sooner] + count[project.Rescued]
	checks, inPython := count[project.ByZ3]+count[project.Undecided]+ours, count[project.InsideZ3py]
	var lines []string
	switch {
	case checks+inPython == 0 && count[project.Started] == 0:
		lines = []string{
			"the command never gave z3 a script. A tool that brings its own z3 must be told to use " + s.folder.Link() + ":",
			"  Dafny and Boogie take /z3exe:PATH or --solver-path PATH; for Why3, do fastsmt run -- why3 config detect once.",
			"  Name the tool's own z3 with --z3. A program that uses z3py needs the line: import fastsmt_record",
		}
	case checks+inPython == 0:
		lines = []string{"the command started z3, but no check came to an end."}
	default:
		lines = []string{fmt.Sprintf("%s took %.1f s.", counted(checks+inPython, "check"), s.Time.Seconds())}
	}
	if checks > 0 {
		lines = append(lines, fmt.Sprintf("fastsmt answered %d that z3 had not: %d before z3 and %d after z3 said unknown. %d stayed unknown. It used %s.",
			ours, count[project.Sooner], count[project.Rescued], count[project.Undecided], s.source))
	}
	if inPython > 0 {
		lines = append(lines, fmt.Sprintf("%s ran inside z3py, where fastsmt only records.", counted(inPython, "check")))
	}
	if command := "fastsmt train"; checks+inPython > 0 && s.strategy == "" && s.recorded > 0 {
		if s.dir != project.DefaultPath {
			command += " --dir " + s.dir
		}
		lines = append(lines, fmt.Sprintf("`%s` learns from the %s recorded so far.", command, counted(s.recorded, "conversation")))
	}
	return "fastsmt: " + strings.Join(lines, "\nfastsmt: ") + "\n"
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}
