package solve

// When another engine has answered, the session's Z3 knows nothing of it. For
// questions about the model, a second context, the witness, gets the assertions
// and the value of each constant. That is trivial to solve, and from then on Z3
// answers in its own words, for any term that the user asks about.

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// answer replies to a command that leaves the state as it is.
func (s *session) answer(c command) error {
	head, keyword := c.Head(), c.argument(1)
	aboutModel := head == "get-model" || head == "get-value" || head == "eval" || head == "get-assignment"
	switch {
	case head == "get-option" && keyword == ":print-success":
		s.print(fmt.Sprintln(s.printSuccess))
	case head == "get-option" && (slices.Contains(emulatedOptions, keyword) || keyword == ":produce-unsat-assumptions"):
		s.print(fmt.Sprintln(s.stack.enabled(keyword)))
	case head == "get-assertions" && s.stack.enabled(":produce-assertions", ":interactive-mode"):
		var formulas []string
		for _, entry := range s.stack.commands {
			if entry.role == assertion {
				formulas = append(formulas, entry.List[1].String())
			}
		}
		s.print("(" + strings.Join(formulas, "\n ") + ")\n")
	case head == "get-info" && keyword == ":all-statistics":
		return s.printStatistics()
	case head == "get-info" && keyword == ":reason-unknown" && s.last != nil:
		s.print("(:reason-unknown " + smtlib.QuoteString(s.last.reason) + ")\n")
	case aboutModel && s.last != nil && s.last.answer == z3.Sat && s.last.whole:
		s.answerFromModel(c)
	case aboutModel && s.last != nil && s.last.answer == z3.Sat:
		if reply := s.plainReply(c); reply != "" {
			s.print(reply)
			return nil
		}
		return s.askWitness(c)
	case aboutModel && (s.last != nil || s.higherOrder):
		s.reject(c.Pos.Errorf("model is not available"))
	case head == "get-unsat-core", head == "get-unsat-assumptions":
		return s.printCore(c)
	case s.higherOrder && head != "echo" && head != "get-info" && head != "get-option":
		s.reject(c.Pos.Unsupported(c.Brief() + " in a higher-order script"))
	case s.higherOrder:
		var blank backend
		defer blank.close()
		return s.forward(&blank, c)
	default:
		return s.forward(&s.z3, c)
	}
	return nil
}

// askWitness keeps to the check's time limit, since Z3 has to find a model's functions again.
func (s *session) askWitness(c command) error {
	limit := s.limit()
	if limit > 0 {
		limit += time.Second // to load Z3, which the check may not have needed
	}
	ctx, cancel := s.limited(limit)
	defer cancel()
	switch err := s.witness.open(ctx); {
	case err == nil:
		return s.forward(&s.witness, c)
	case ctx.Err() != nil && s.ctx.Err() == nil:
		s.reject(c.Pos.Errorf("model is not available: Z3 could not complete it within the timeout"))
		return nil
	default:
		return err
	}
}

// plainReply saves loading Z3 where its reply would only repeat the model's values. Otherwise it returns "".
func (s *session) plainReply(c command) string {
	if !s.last.plain || s.z3.context != nil || s.setGlobals || len(s.last.model) != len(s.stack.scope.Declared()) {
		return ""
	}
	var lines []string
	if c.Head() == "get-model" && len(c.List) == 1 {
		for _, definition := range s.last.model {
			lines = append(lines, fmt.Sprintf("  (define-fun %s () %s\n    %s)\n", definition.List[1], definition.List[3], definition.List[4]))
		}
		return "(\n" + strings.Join(lines, "") + ")\n"
	}
	if c.Head() != "get-value" || len(c.List) != 2 || len(c.List[1].List) == 0 {
		return ""
	}
	values := map[string]*smtlib.Expr{}
	for _, definition := range s.last.model {
		values[definition.List[1].Name()] = definition.List[4]
	}
	for _, e := range c.List[1].List {
		if e.Kind != smtlib.Symbol || values[e.Name()] == nil {
			return ""
		}
		lines = append(lines, "("+e.Text+" "+values[e.Name()].String()+")")
	}
	return "(" + strings.Join(lines, "\n ") + ")\n"
}

func (s *session) witnessScript() string {
	var script strings.Builder
	script.WriteString(s.stack.script(setting, logicChoice, declaration, assertion) + assertAll(s.last.assumptions))
	declared := map[string]int{}
	for _, c := range s.stack.commands {
		if (c.Head() == "declare-const" || c.Head() == "declare-fun") && len(c.List) > 1 {
			declared[c.List[1].Name()]++
		}
	}
	for _, definition := range s.last.model {
		if definition.Head() != "define-fun" || len(definition.List) != 5 || len(definition.List[2].List) > 0 {
			continue
		}
		// Z3 cannot read back functions and elements of declared sorts; it finds those again.
		name, value := definition.List[1], definition.List[4].String()
		if declared[name.Name()] == 1 && !strings.Contains(value, "!") && !strings.Contains(value, "as-array") {
			script.WriteString("(assert (= " + name.Text + " " + value + "))\n")
		}
	}
	return script.String() + "(check-sat)"
}

func (s *session) printStatistics() error {
	statistics := s.statistics
	if statistics == "" && s.z3.context != nil {
		var err error
		if statistics, err = s.z3.eval(s.ctx, "(get-info :all-statistics)"); err != nil {
			return err
		}
	}
	if statistics = strings.TrimSuffix(strings.TrimSpace(statistics), ")"); statistics == "" {
		statistics = "("
	} else {
		statistics += "\n "
	}
	s.print(fmt.Sprintf("%s:total-time %.2f)\n", statistics, time.Since(s.started).Seconds()))
	return nil
}
