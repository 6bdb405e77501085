package text

// Only equations take conditions. One that may belong to what the prose says
// of a function, as in "f is increasing for x > 0", must not pass to an equation nearby.

import "slices"

// remark is a place where the prose names or describes a function.
type remark struct {
	kind     remarkKind
	end      int // the position of the token after it
	place    int // how many statements come before it
	sentence int
}

type remarkKind uint8

const (
	mention   remarkKind = iota // "find f"
	attribute                   // "find all odd f"
	predicate                   // "f is odd"
)

func (s *sentence) remark(kind remarkKind) {
	s.remarks = append(s.remarks, remark{kind, s.at, len(s.statements), s.sentences})
}

func kindOfRemark(hasVerb bool) remarkKind {
	if hasVerb {
		return predicate
	}
	return attribute
}

// hasPredicate reports whether a predicate has come since the last claim of the sentence.
func (s *sentence) hasPredicate() bool {
	return slices.ContainsFunc(s.remarks, func(r remark) bool {
		return r.kind == predicate && r.sentence == s.sentences && !slices.ContainsFunc(s.statements[r.place:], isClaim)
	})
}

func isClaim(st *statement) bool { return st.isClaim }

func (p *parser) checkRemarks() {
	for _, condition := range p.statements {
		if condition.isClaim || p.goesWithoutSaying(condition) {
			continue
		}
		if slices.ContainsFunc(p.remarks, func(r remark) bool { return p.mayTrail(condition, r) || p.mayLead(condition, r) }) {
			p.fail(condition.start, "is this condition on an equation, or on what is said of the function? "+
				"Give the equation a sentence of its own, and a property a set, as in \"f is increasing on (0, ∞)\"")
		}
	}
}

// mayTrail reports whether condition comes after r, and may be about it.
func (p *parser) mayTrail(condition *statement, r remark) bool {
	if condition.place < r.place || slices.ContainsFunc(p.statements[r.place:condition.place], isClaim) {
		return false
	}
	hasOwnClaim := slices.ContainsFunc(p.statements[condition.place:], func(st *statement) bool {
		return st.sentence == condition.sentence && (st.isClaim || st.leads)
	})
	switch {
	case condition.isGiven():
		return r.kind == predicate && condition.sentence == r.sentence && p.tokens[r.end].is("for")
	case condition.sentence != r.sentence:
		return r.kind == predicate && !hasOwnClaim
	}
	return !hasOwnClaim || r.kind != mention && !p.startsClause(r)
}

// startsClause reports whether a new clause starts after r, before anything that can start a condition.
func (p *parser) startsClause(r remark) bool {
	for i := r.end; i < p.statements[r.place].end; i++ {
		switch t := p.tokens[i]; {
		case t.is("such st that which satisfy satisfies satisfying following"), t.is(":") && !declares(p.tokens, i-1),
			t.is("and") && r.kind == predicate, t.is("with") && r.kind == attribute:
			return true
		case t.is("for") && !p.tokens[i+1].is("which"), t.is("forall if when whenever provided where"):
			return false
		}
	}
	return false
}

// mayLead reports whether condition comes before r, and may be about it.
func (p *parser) mayLead(condition *statement, r remark) bool {
	if r.kind != predicate || condition.place >= r.place || condition.isGiven() {
		return false
	}
	restricts := func(claim *statement) bool { return slices.Contains(claim.conditions, condition) }
	looksAhead := !slices.ContainsFunc(p.statements[:condition.place], restricts)
	if condition.sentence != r.sentence {
		return looksAhead && p.standsAlone(condition)
	}
	isNext := !slices.ContainsFunc(p.statements[condition.place:r.place], isClaim) &&
		!slices.ContainsFunc(p.tokens[p.statements[r.place-1].end:r.end], func(t token) bool { return t.is("and where") })
	return looksAhead || isNext && !condition.trails && !p.isAppended(condition)
}

// isAppended reports whether condition is joined to the claim before it by a mere comma, as in "f(x) = 1, x > 0".
func (p *parser) isAppended(condition *statement) bool {
	for _, st := range slices.Backward(p.statements[:condition.place]) {
		if st.isClaim {
			return condition.isBare && !condition.isSupposed && st.sentence == condition.sentence && p.tokens[st.end].is(",") && !p.tokens[st.end+1].is("and")
		}
	}
	return false
}
