package text

// A condition restricts the equations of its own sentence and no others. Only one that has
// a sentence to itself reaches further, and it is refused if it is not clear how far.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// statement is a claim about the functions, or a condition on claims.
type statement struct {
	start    token
	formula  *term.Term
	sentence int
	place    int // among the statements
	end      int // the position of the token after it
	isClaim  bool

	isSupposed    bool       // it follows "if"
	isUniversal   bool       // it follows "for all"
	isQuantified  bool       // "for" follows it
	isBare        bool       // no word marks it as a condition
	leads, trails bool       // the wording shows that it belongs to what comes after it, or before
	ranges        *term.Term // the variable whose set it states

	conditions []*statement // of a claim
}

func (p *parser) formulas() (all []*term.Term) {
	for _, st := range p.statements {
		all = append(all, st.formula)
	}
	return all
}

func (p *parser) claims() (all []*term.Term) {
	for _, st := range p.statements {
		if st.isClaim {
			all = append(all, st.formula)
		}
	}
	return all
}

// isGiven reports whether st is a condition on the constants alone, and so a part of the problem.
func (st *statement) isGiven() bool {
	return !st.isClaim && !st.isSupposed && len(variablesOf(st.formula)) == 0 && st.ranges == nil && !st.isUniversal
}

// runs returns the statements in stretches that are alike and within one sentence.
func (p *parser) runs() (runs [][]*statement) {
	for _, st := range p.statements {
		if st.isGiven() {
			continue
		}
		if n := len(runs) - 1; n < 0 || runs[n][0].sentence != st.sentence || runs[n][0].isClaim != st.isClaim || !st.isClaim && runs[n][0].isSupposed != st.isSupposed {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], st)
	}
	return runs
}

// reach returns the claims from run i in one direction, up to the next conditions of its type, and those conditions.
func reach(runs [][]*statement, i, step int, withinSentence bool) (claims, rival []*statement) {
	own := runs[i][0]
	for i += step; i >= 0 && i < len(runs) && (!withinSentence || runs[i][0].sentence == own.sentence); i += step {
		if other := runs[i][0]; other.isClaim {
			claims = append(claims, runs[i]...)
		} else if claims != nil && (own.isSupposed || !other.isSupposed) && (step < 0 || !other.trails || own.isSupposed) {
			return claims, runs[i]
		}
	}
	return claims, nil
}

// concerned returns the claims that have all the variables of condition, or else those that have some.
func concerned(condition *statement, claims []*statement) []*statement {
	own := variablesOf(condition.formula)
	if condition.ranges != nil {
		own = []*term.Term{condition.ranges}
	}
	var all, some []*statement
	for _, claim := range claims {
		shared := slices.DeleteFunc(variablesOf(claim.formula), func(v *term.Term) bool { return !slices.Contains(own, v) })
		if len(shared) == len(own) {
			all = append(all, claim)
		} else if len(shared) > 0 || hasCall(condition.formula) {
			some = append(some, claim)
		}
	}
	if all == nil || condition.leads && condition.isSupposed {
		return append(all, some...)
	}
	return all
}

// attachConditions gives each claim its conditions. One that goesWithoutSaying raises no doubt.
func (p *parser) attachConditions() {
	runs := p.runs()
	for i, run := range runs {
		if run[0].isClaim {
			continue
		}
		alone := p.standsAlone(run[0])
		if run[0].isSupposed && hasCall(run[0].formula) && alone && !run[len(run)-1].leads && i == 0 {
			p.fail(run[0].start, "is this the equation, or a condition on it? Leave out the \"if\", or add \"then\"")
		}
		before, earlier := reach(runs, i, -1, !alone)
		after, later := reach(runs, i, 1, !alone)
		switch {
		case before == nil || after == nil:
		case run[0].trails:
			after = nil
		case run[len(run)-1].leads:
			before = nil
		case earlier != nil && later == nil && earlier[0] == runs[0][0] || !alone && earlier != nil && p.opensSentence(earlier[0]):
			before = nil
		case later != nil || earlier != nil && !alone:
			after = nil
		}
		for _, condition := range run {
			before, after := concerned(condition, before), concerned(condition, after)
			targets := slices.Concat(before, after)
			switch {
			case p.goesWithoutSaying(condition):
			case targets == nil && hasCall(condition.formula):
				p.fail(condition.start, "this is a condition, but no equation stands beside it")
			case targets == nil:
				p.fail(condition.start, "this has no function in it, and no equation beside it has its variables")
			case condition.isQuantified && condition.isSupposed && hasCall(condition.formula) && (after != nil || !hasVariablesOf(before[0], condition)):
				p.fail(condition.start, "\"for all\" cannot be part of a condition: if it is for the whole statement, put it first")
			case before != nil && after != nil, len(before) > 1,
				len(after) > 1 && slices.ContainsFunc(after[1:], func(claim *statement) bool { return claim.isQuantified }),
				alone && slices.ContainsFunc(after, func(claim *statement) bool { return p.isRestricted(claim, condition) }):
				p.fail(condition.start, "which equations does this condition restrict? Write each on a line of its own, with its conditions")
			}
			for _, claim := range targets {
				claim.conditions = append(claim.conditions, condition)
			}
		}
	}
}

// standsAlone reports whether the sentence of condition has no claim.
func (p *parser) standsAlone(condition *statement) bool {
	return !slices.ContainsFunc(p.statements, func(st *statement) bool { return st.isClaim && st.sentence == condition.sentence })
}

func hasVariablesOf(claim, condition *statement) bool {
	return !slices.ContainsFunc(variablesOf(condition.formula), func(v *term.Term) bool { return !slices.Contains(variablesOf(claim.formula), v) })
}

func (p *parser) opensSentence(st *statement) bool {
	return p.statements[slices.IndexFunc(p.statements, func(other *statement) bool { return other.sentence == st.sentence })] == st
}

// isRestricted reports whether the sentence of claim says something else of the variables of condition.
func (p *parser) isRestricted(claim, condition *statement) bool {
	return slices.ContainsFunc(p.statements, func(st *statement) bool {
		return st.sentence == claim.sentence && !st.isClaim && !st.isSupposed && st.formula != condition.formula &&
			slices.Equal(variablesOf(st.formula), variablesOf(condition.formula))
	})
}
