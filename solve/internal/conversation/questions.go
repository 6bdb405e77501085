package conversation

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

// topicOf returns what a question is about: its name, or for get-info its keyword.
func topicOf(s *smtlib.Statement) string {
	if s.Role != smtlib.Question {
		return ""
	}
	if s.Head() == "get-info" {
		if args := s.Arguments(); len(args) == 1 {
			return args[0].Text
		}
	}
	return s.Head()
}

// isAboutAnswer reports whether s is a question whose reply depends on how the last check has ended.
func isAboutAnswer(s *smtlib.Statement) bool {
	return s.AsksForEvidence() || slices.Contains([]string{":reason-unknown", "eval", "get-assignment", "get-proof", "get-objectives", "labels"}, topicOf(s))
}

// answersFrom reports whether s is a question about v that a witness could not answer, or that needs none.
func (c *conversation) answersFrom(v *race.Verdict, s *smtlib.Statement) bool {
	switch topicOf(s) {
	case ":reason-unknown":
		return v.Answer != solver.Sat || v.Whole
	case "get-model":
		return v.Answer == solver.Sat && (v.Whole || v.Foreign != nil && v.Foreign.HasElements() && len(s.Arguments()) == 0)
	case "get-value", "eval", "get-assignment":
		return v.Answer == solver.Sat && v.Whole
	case "get-unsat-core":
		return v.Answer == solver.Unsat && c.stack.Enabled("produce_unsat_cores", "unsat_core")
	case "get-unsat-assumptions":
		return v.Answer == solver.Unsat && c.stack.Enabled("produce_unsat_assumptions")
	default:
		return false
	}
}

func (c *conversation) answerFrom(v *race.Verdict, s *smtlib.Statement) error {
	switch topicOf(s) {
	case ":reason-unknown":
		reason := ""
		if v.Answer == solver.Unknown {
			reason = v.Reason
		}
		c.print("(:reason-unknown " + smtlib.QuoteString(reason) + ")\n")
	case "get-unsat-core":
		c.print("(" + strings.Join(v.Core, " ") + ")\n")
	case "get-unsat-assumptions":
		core := v.Core[v.Named:]
		if c.stack.Enabled("produce_unsat_cores", "unsat_core") { // Z3 then takes names for assumptions
			core = v.Core
		}
		c.print("(" + strings.Join(core, " ") + ")\n")
	default:
		if v.Foreign != nil {
			return c.printForeignModel(s)
		}
		c.answerFromModel(s)
	}
	return nil
}

// printForeignModel passes on the witness's model, less the constants that are our own.
func (c *conversation) printForeignModel(question *smtlib.Statement) error {
	if c.z3 == nil {
		if err := c.connect(); err != nil {
			return err
		}
	}
	reply := c.z3.process.Eval(c.ctx, question.Text)
	c.rejected = c.rejected || z3.FirstError(reply) != nil
	c.print(solver.WithoutElements(reply))
	return nil
}

// askBlank returns the reply of a z3 that knows nothing of the script.
func (c *conversation) askBlank(command string) (string, error) {
	process, err := c.config.Z3.Start([]string{"-in"}, false)
	if err != nil {
		return "", err
	}
	defer process.Close()
	return process.Eval(c.ctx, command), nil
}
