package race

import (
	"context"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/term"
)

// suspect is a formula that an unsat core may hold.
type suspect struct {
	text  string
	index int // among the problem's formulas
	named bool
}

// suspects returns the named assertions and the assumptions, if a core can be asked for. Together they are a core.
func (p *problem) suspects() (all []suspect) {
	if !p.query.wantsCores() && !p.query.HigherOrder {
		return nil
	}
	index := 0
	for _, c := range p.query.Stack.Statements() {
		if c.Role != smtlib.Assertion {
			continue
		}
		if label := c.Label(); label != "" {
			all = append(all, suspect{label, index, true})
		}
		index++
	}
	for i, assumption := range p.assumptions {
		all = append(all, suspect{assumption.String(), index + i, false})
	}
	return all
}

func (v *Verdict) setCore(core []suspect) {
	for _, s := range core {
		if v.Core = append(v.Core, s.text); s.named {
			v.Named++
		}
	}
}

// The time that shrinking a core may take: in all, or for each formula if the core must be minimal.
const (
	shrinkTime  = 100 * time.Millisecond
	minimalTime = time.Second
)

// shrink drops each suspect without which decide still refutes the problem, and reports whether all that are left are needed.
func (p *problem) shrink(ctx context.Context, decide func(context.Context, []*term.Term) solver.Status) (core []suspect, minimal bool) {
	each := minimalTime
	if !p.query.wantsMinimalCores() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, shrinkTime)
		defer cancel()
		each = shrinkTime / 4
	}
	kept, minimal := slices.Clone(p.formulas), true
	for _, s := range p.suspects() {
		answer := solver.Unknown
		if kept[s.index] = nil; ctx.Err() == nil {
			limited, cancel := context.WithTimeout(ctx, each)
			answer = decide(limited, slices.DeleteFunc(slices.Clone(kept), func(t *term.Term) bool { return t == nil }))
			cancel()
		}
		if answer != solver.Unsat {
			core, kept[s.index], minimal = append(core, s), p.formulas[s.index], minimal && answer == solver.Sat
		}
	}
	return core, minimal
}
