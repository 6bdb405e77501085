package solve

// Z3 answers an easy incremental check in less time than it takes to call it.
// So while checks are easy and more input is at hand, many go to Z3 in one call.
// That is a bet: if any is slow, unknown or faulty, the output and the context
// are thrown away, and the commands are carried out again one at a time.

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

const (
	batchTime    = 10 * time.Millisecond // what a batch should take
	maxBatch     = 512                   // checks
	firstHoldOff = 8
)

// batching is the state of that bet.
type batching struct {
	checks  int // among the waiting commands
	size    int // of the next batch, in checks
	holdOff int // the easy checks to see, one at a time, before the next batch
	penalty int // the hold-off after the next lost bet
}

// noteCheck learns from a check that ran by itself.
func (b *batching) noteCheck(v verdict) {
	if v.engine == incrementalZ3 && v.decided() && v.cost < batchTime/8 {
		b.holdOff = max(b.holdOff-1, 0)
	} else {
		b.holdOff = max(b.holdOff, firstHoldOff)
	}
}

// joinsBatch reports whether c may wait, though it has a reply.
func (s *session) joinsBatch(c command) bool {
	if head := c.Head(); c.role != checking {
		return s.batch.checks > 0 && (head == "get-value" || head == "get-model" || head == "echo")
	}
	o := &s.options
	return s.batch.holdOff == 0 && s.incremental && !s.higherOrder && s.z3.context != nil && !s.stack.keepsDeclarations() &&
		s.stack.firstLost() == nil && (o.Engine == Auto || o.Engine == Z3) && o.Record == "" && o.Trace == nil && !o.Models &&
		(s.batch.checks > 0 || !slices.ContainsFunc(s.waiting, endsBatch))
}

func endsBatch(c command) bool { return c.role == remark || c.role == logicChoice }

// runBatch settles the waiting commands, among which are checks.
func (s *session) runBatch() error {
	commands := s.waiting
	s.waiting, s.batch.checks = s.waiting[:0], 0
	var text strings.Builder
	for _, c := range commands {
		text.WriteString(c.text)
	}
	script := text.String()
	if s.printSuccess {
		script = "(set-option :print-success true)" + script + "(set-option :print-success false)"
	}
	ctx, cancel := s.limited(min(leastPatience, cmp.Or(s.limit(), forever)))
	defer cancel()
	start := time.Now()
	output, err := s.z3.eval(ctx, script)
	if err != nil || isError(output) || strings.Contains(output, "unknown\n") || strings.Contains(output, "unsupported\n") {
		return s.redo(slices.Clone(commands))
	}

	if time.Since(start) < batchTime {
		s.batch.size = min(2*s.batch.size, maxBatch)
	} else {
		s.batch.size = max(s.batch.size/2, 1)
	}
	for _, c := range commands {
		if c.role != checking && c.role != question {
			s.stack.apply(c)
		}
	}
	s.forget()
	if s.statistics = ""; s.printSuccess {
		output = strings.TrimPrefix(output, "success\n")
	}
	s.print(output)
	return nil
}

func (s *session) redo(commands []command) error {
	s.z3.close()
	s.batch.size, s.batch.holdOff = 1, len(commands)+s.batch.penalty
	s.batch.penalty = 4 * max(s.batch.penalty, firstHoldOff)
	for _, c := range commands {
		if err := s.execute(c); err != nil {
			return err
		}
	}
	return s.settle()
}
