package solve

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// configure checks the session's Options and puts them into effect.
func (s *session) configure() error {
	o := &s.options
	if o.Engine == "" {
		o.Engine = Auto
	}
	if !slices.Contains([]Engine{Auto, Z3, Bounded, Enumerate}, o.Engine) {
		return fmt.Errorf("there is no engine %q", o.Engine)
	}
	if o.Record != "" {
		if err := os.MkdirAll(o.Record, 0o777); err != nil {
			return fmt.Errorf("cannot record queries: %w", err)
		}
	}
	if o.MemoryMiB > 0 {
		if err := s.setGlobal("memory_max_size", strconv.Itoa(o.MemoryMiB)); err != nil {
			return err
		}
	}
	for _, parameter := range o.Parameters {
		if err := s.setParameter(parameter); err != nil {
			return fmt.Errorf("%s: %w", parameter, err)
		}
	}
	return s.strategies.load(o.Strategy)
}

// setParameter does what name=value does on Z3's command line.
func (s *session) setParameter(parameter string) error {
	name, value, _ := strings.Cut(parameter, "=")
	name = strings.ToLower(name)
	if _, err := strconv.ParseFloat(value, 64); err != nil {
		value = term.QuoteSymbol(value)
	}
	text := "(set-option :" + name + " " + value + ")"
	if exprs, err := smtlib.Parse(text); err != nil || len(exprs) != 1 || len(exprs[0].List) != 3 {
		return fmt.Errorf("expected name=value")
	}
	reply, err := s.applyOption(synthetic(text))
	if err == nil && isError(reply) {
		return fmt.Errorf("%s; `z3 -p` lists the parameters", causeOf(z3.FirstError(reply)))
	}
	return err
}

func (s *session) setOption(c command) error {
	reply, err := s.applyOption(c)
	if err == nil && reply == "" {
		s.succeed()
	}
	s.relay(reply, c)
	return err
}

// emulatedOptions are options that the z3 program takes and its library refuses. The session carries them out.
var emulatedOptions = []string{":global-declarations", ":global-decls", ":produce-assertions", ":interactive-mode"}

// applyOption returns the reply to a set-option, which is empty on success.
func (s *session) applyOption(c command) (string, error) {
	keyword, value := c.argument(1), c.argument(2)
	isFlag, on := len(c.List) == 3 && (value == "true" || value == "false"), value == "true"
	switch {
	case isFlag && keyword == ":print-success":
		s.printSuccess = on
		return "", nil
	case isFlag && (keyword == ":dump_models" || keyword == ":dump-models"):
		s.options.Models = on
		return "", nil
	case isFlag && (keyword == ":smtlib2_compliant" || keyword == ":smtlib2-compliant"):
		// Z3 must not print success itself, since replies tell accepted commands from rejected ones.
		s.printSuccess = s.printSuccess || on
		c.text += "(set-option :print-success false)"
	case len(c.List) == 3 && keyword == ":regular-output-channel":
		return s.openChannel(c), nil
	case isFlag && keyword == ":incremental": // cvc5's; every session is
		return "", nil
	case s.higherOrder && len(c.List) == 3, on && keyword == ":produce-models" && s.z3.context == nil:
		s.stack.apply(c)
		return "", nil
	case isFlag && slices.Contains(emulatedOptions, keyword) && s.stack.untouched():
		c.text = ""
		s.stack.apply(c)
		return "", nil
	case isFlag && (keyword == ":produce-unsat-cores" || keyword == ":produce-unsat-assumptions") && !s.stack.has(assertion):
		s.stack.settings[keyword] = value
		c.text = fmt.Sprintf("(set-option :unsat_core %t)", s.stack.enabled(":produce-unsat-cores", ":produce-unsat-assumptions"))
	case isFlag && (keyword == ":produce-proofs" || keyword == ":proof") && s.stack.untouched():
		// The library takes this option only for a context that is yet to be made.
		s.stack.settings[":produce-proofs"] = value
		s.z3.close()
		return "", s.setGlobal("proof", value)
	}
	s.setGlobals = true
	replies, err := s.z3.replies(s.ctx, c)
	if err != nil {
		return "", err
	}
	reply := strings.ReplaceAll(replies[0], "success\n", "")
	if reply == "" {
		s.stack.apply(c)
	}
	if keyword == ":tactic.default_tactic" && s.stack.untouched() && s.z3.program == "" {
		s.z3.close() // the library reads it only as a context starts
	}
	return reply, nil
}

func (s *session) openChannel(c command) string {
	switch name := c.List[2].Unquoted(); name {
	case "stdout":
		s.redirect(nil)
	case "stderr":
		s.redirect(nil)
		s.channel = os.Stderr
	default:
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		if err != nil {
			return "(error " + smtlib.QuoteString(c.Pos.Errorf("%v", err).Error()) + ")\n"
		}
		s.redirect(file)
	}
	return ""
}

// redirect sends replies to file, or to the session's output for nil.
func (s *session) redirect(file *os.File) {
	if s.channelFile != nil {
		s.channelFile.Close()
	}
	if s.channel, s.channelFile = s.output, file; file != nil {
		s.channel = file
	}
}

func (s *session) setGlobal(name, value string) error {
	s.z3.parameters = append(s.z3.parameters, name+"="+value)
	s.witness.parameters = s.z3.parameters
	lib, err := z3.Load("")
	if err == nil {
		s.setGlobals = true
		lib.SetGlobal(name, value)
	}
	return err
}

func (s *session) resetGlobals() {
	if !s.setGlobals {
		return
	}
	if lib, err := z3.Load(""); err == nil {
		lib.ResetGlobals()
	}
}

// limit returns the time that a check may take, or 0 for any.
func (s *session) limit() time.Duration {
	milliseconds, err := strconv.ParseUint(s.stack.settings[":timeout"], 10, 32)
	if err != nil || milliseconds == 0 || milliseconds == math.MaxUint32 {
		return s.options.Timeout
	}
	limit := time.Duration(milliseconds) * time.Millisecond
	if s.options.Timeout > 0 {
		return min(limit, s.options.Timeout)
	}
	return limit
}
