package conversation

import (
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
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

// answersFromVerdict reports whether s is a question that a witness could not answer.
func (c *conversation) answersFromVerdict(s *smtlib.Statement) bool {
	switch v := c.verdict; topicOf(s) {
	case ":reason-unknown":
		return v.Answer == solver.Unknown || v.Whole
	case "get-model", "get-value", "eval", "get-assignment":
		return v.Answer == solver.Sat && v.Whole
	case "get-unsat-core":
		return v.Answer == solver.Unsat && c.stack.Enabled("produce_unsat_cores", "unsat_core")
	case "get-unsat-assumptions":
		return v.Answer == solver.Unsat && c.stack.Enabled("produce_unsat_assumptions")
	default:
		return false
	}
}

func (c *conversation) answerFromVerdict(s *smtlib.Statement) {
	switch v := c.verdict; topicOf(s) {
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
		c.answerFromModel(s)
	}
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
