package proofcheck

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// step is a step to check. The context is the one outside any subproof that it closes.
type step struct {
	clause      []*term.Term
	left, right *term.Term // of an equality
	premises    []*fact
	args        []*term.Term
	subproof    *subproof
}

type ruleKind uint8

const (
	equational ruleKind = iota // concludes an equality in the context
	closing                    // does so from a subproof
	clausal                    // concludes a clause, at the top
)

const anyNumber = -1

var rules = map[string]struct {
	kind     ruleKind
	premises int
	check    func(*checker, step) error
}{
	"refl":        {equational, 0, (*checker).refl},
	"cong":        {equational, anyNumber, (*checker).cong},
	"trans":       {equational, anyNumber, (*checker).trans},
	"bind":        {closing, 0, (*checker).bind},
	"beta":        {closing, anyNumber, (*checker).beta},
	"let":         {closing, anyNumber, (*checker).let},
	"sko_ex":      {closing, 0, func(c *checker, s step) error { return c.skolemize(s, term.Exists) }},
	"sko_forall":  {closing, 0, func(c *checker, s step) error { return c.skolemize(s, term.Forall) }},
	"forall_inst": {clausal, 0, (*checker).forallInstance},
	"exists_inst": {clausal, 0, (*checker).existsInstance},
	"equiv1":      {clausal, 1, (*checker).equivalence},
	"or":          {clausal, 1, (*checker).or},
	"resolution":  {clausal, 2, (*checker).resolution},
}

func mismatch(what string, want, got *term.Term) error {
	return fmt.Errorf("%s should be %s, but is %s", what, brief(want), brief(got))
}

func expect(what string, want, got *term.Term) error {
	if want != got {
		return mismatch(what, want, got)
	}
	return nil
}

// refl: Γ ▷ t ≃ Γ(t).
func (c *checker) refl(s step) error {
	with, err := c.entries(s.left)
	if err != nil {
		return err
	}
	want := s.left
	if with[want] != nil {
		want = with[want]
	} else if len(with) > 0 {
		want = c.free.Substitute(c.pool, want, with)
	}
	if !c.same(want, s.right) {
		return mismatch("the right side", want, s.right)
	}
	return nil
}

// rewritten returns the right sides of premises, whose left sides must be terms.
func rewritten(premises []*fact, terms []*term.Term) ([]*term.Term, error) {
	if len(premises) != len(terms) {
		return nil, fmt.Errorf("expected %d premises, found %d", len(terms), len(premises))
	}
	results := make([]*term.Term, len(terms))
	for i, premise := range premises {
		if results[i] = premise.right; premise.left != terms[i] {
			return nil, mismatch(fmt.Sprint("the left side of premise ", i+1), terms[i], premise.left)
		}
	}
	return results, nil
}

// cong: a premise for each child. In an application, the first may cover the function with some arguments.
func (c *checker) cong(s step) error {
	parts := s.left.Args()
	if len(parts) == 0 || s.left.Op().IsBinder() {
		return errors.New("the left side is no application")
	}
	if extra := len(parts) - len(s.premises); s.left.Op() == term.Apply && extra > 0 && len(s.premises) > 1 {
		parts = slices.Concat([]*term.Term{c.pool.Make(term.Apply, parts[:extra+1]...)}, parts[extra+1:])
	}
	results, err := rewritten(s.premises, parts)
	if err != nil {
		return err
	}
	return expect("the right side", c.pool.WithArgs(s.left, results), s.right)
}

// trans: a chain of premises. The context must not change a term in the middle, which it meets twice.
func (c *checker) trans(s step) error {
	if len(s.premises) == 0 {
		return errors.New("expected premises")
	}
	reached := s.left
	for i, premise := range s.premises {
		if premise.left != reached {
			return mismatch(fmt.Sprint("the left side of premise ", i+1), reached, premise.left)
		}
		if i > 0 {
			if err := c.requireStable(reached); err != nil {
				return err
			}
		}
		reached = premise.right
	}
	return expect("the right side", reached, s.right)
}

// derives checks that the subproof fixes and assigns just these variables, and ends in left ≃ right.
func (p *subproof) derives(fixed, assigned []*term.Term, left, right *term.Term) error {
	if !slices.Equal(p.fixed, fixed) {
		return errors.New("the anchor does not fix the variables that the rule needs")
	}
	if !slices.Equal(p.assigned, assigned) {
		return errors.New("the anchor does not assign exactly the bound variables, in order")
	}
	if err := expect("the subproof's last left side", left, p.last.left); err != nil {
		return err
	}
	return expect("the subproof's last right side", right, p.last.right)
}

// bind: from Γ, y, x ↦ y ▷ s ≃ t, conclude Γ ▷ Bx. s ≃ By. t, if y is not free in Bx. s.
// The anchor has checked that no entry of Γ mentions y.
func (c *checker) bind(s step) error {
	if op := s.left.Op(); !op.IsBinder() || op == term.Let || op != s.right.Op() {
		return errors.New("both sides must have the same quantifier, lambda or choice")
	}
	if !slices.Equal(s.subproof.values, s.right.Bound()) {
		return errors.New("the anchor does not map each variable on the left to its counterpart on the right")
	}
	for _, v := range s.right.Bound() {
		if c.free.Has(s.left, v) {
			return fmt.Errorf("%s is free on the left, and would be captured", v.Name())
		}
	}
	return s.subproof.derives(s.right.Bound(), s.left.Bound(), s.left.Body(), s.right.Body())
}

// beta: from Γ ▷ v ≃ s and Γ, x ↦ s ▷ t ≃ u, conclude Γ ▷ (λx. t) v ≃ u, if Γ(s) = s.
// One step takes all the arguments of its application.
func (c *checker) beta(s step) error {
	if s.left.Op() != term.Apply {
		return errors.New("the left side is no application")
	}
	var vars []*term.Term
	body, args := s.left.Arg(0), s.left.Args()[1:]
	for len(vars) < len(args) {
		if body.Op() != term.Lambda {
			return errors.New("the left side does not apply a lambda with a variable for each argument")
		}
		taken := min(len(args)-len(vars), len(body.Bound()))
		vars = append(vars, body.Bound()[:taken]...)
		body = c.pool.Bind(term.Lambda, body.Bound()[taken:], body.Body())
	}
	return c.substitution(s, vars, args, body)
}

// let is beta for (let ((x v) ...) t).
func (c *checker) let(s step) error {
	if s.left.Op() != term.Let {
		return errors.New("the left side is no let")
	}
	return c.substitution(s, s.left.Bound(), s.left.LetValues(), s.left.Body())
}

func (c *checker) substitution(s step, vars, args []*term.Term, body *term.Term) error {
	values, err := rewritten(s.premises, args)
	if err == nil {
		err = s.subproof.derives(nil, vars, body, s.right)
	}
	for i := 0; err == nil && i < len(values); i++ {
		if err = expect("the anchor's value for "+vars[i].Name(), values[i], s.subproof.values[i]); err == nil {
			err = c.requireStable(values[i])
		}
	}
	return err
}

// skolemize: from Γ, x ↦ Γ(εx. φ) ▷ φ ≃ ψ, conclude Γ ▷ ∃x. φ ≃ ψ. For ∀, the choice is of ¬φ.
// Several variables are chosen one after the other.
func (c *checker) skolemize(s step, op term.Op) error {
	if s.left.Op() != op {
		return fmt.Errorf("the left side is no %s", op)
	}
	vars := s.left.Bound()
	if err := s.subproof.derives(nil, vars, s.left.Body(), s.right); err != nil {
		return err
	}
	with, err := c.entries(s.left)
	if err != nil {
		return err
	}
	for i, v := range vars {
		rest := c.pool.Bind(op, vars[i+1:], s.left.Body())
		if op == term.Forall {
			rest = c.pool.Make(term.Not, rest)
		}
		want := c.free.Substitute(c.pool, c.pool.Make(term.Choice, v, rest), with)
		if with[v] = s.subproof.values[i]; !c.same(want, with[v]) {
			return mismatch("the anchor's value for "+v.Name(), want, with[v])
		}
	}
	return nil
}

// forallInstance: (cl (or (not (forall x φ)) φ[t])), with the args t.
func (c *checker) forallInstance(s step) error {
	if premise, conclusion := implication(s); premise != nil && premise.Op() == term.Forall {
		return c.instance(premise, s.args, conclusion)
	}
	return errors.New("expected the conclusion (cl (or (not (forall ...)) instance))")
}

// existsInstance: (cl (or (not φ[t]) (exists x φ))), with the args t.
func (c *checker) existsInstance(s step) error {
	if premise, conclusion := implication(s); premise != nil && conclusion.Op() == term.Exists {
		return c.instance(conclusion, s.args, premise)
	}
	return errors.New("expected the conclusion (cl (or (not instance) (exists ...)))")
}

// implication takes (cl (or (not premise) conclusion)) apart, or returns nils.
func implication(s step) (premise, conclusion *term.Term) {
	if len(s.clause) != 1 || s.clause[0].Op() != term.Or || len(s.clause[0].Args()) != 2 || s.clause[0].Arg(0).Op() != term.Not {
		return nil, nil
	}
	return s.clause[0].Arg(0).Arg(0), s.clause[0].Arg(1)
}

func (c *checker) instance(quantifier *term.Term, values []*term.Term, instance *term.Term) error {
	if !slices.EqualFunc(quantifier.Bound(), values, func(v, value *term.Term) bool { return v.Sort() == value.Sort() }) {
		return errors.New("the args must be one term for each variable, of its sort")
	}
	if !c.free.Closed(quantifier) || !c.free.Closed(instance) {
		return errors.New("the conclusion has a free variable")
	}
	with := map[*term.Term]*term.Term{}
	for i, v := range quantifier.Bound() {
		with[v] = values[i]
	}
	if want := c.free.Substitute(c.pool, quantifier.Body(), with); !c.same(want, instance) {
		return mismatch("the instance", want, instance)
	}
	return nil
}

// equivalence: from φ ≃ ψ, conclude (cl (not φ) ψ).
func (c *checker) equivalence(s step) error {
	premise := s.premises[0]
	if premise.left == nil || premise.left.Sort() != term.Bool || !slices.Equal(s.clause, []*term.Term{c.pool.Make(term.Not, premise.left), premise.right}) {
		return errors.New("expected the premise (= φ ψ) and the conclusion (cl (not φ) ψ)")
	}
	return nil
}

// or: from (cl (or φ ...)), conclude (cl φ ...).
func (c *checker) or(s step) error {
	if premise := s.premises[0].clause; len(premise) != 1 || premise[0].Op() != term.Or || !slices.Equal(premise[0].Args(), s.clause) {
		return errors.New("expected the premise (cl (or φ ...)) and the conclusion (cl φ ...)")
	}
	return nil
}

// resolution: from (cl (not φ) ψ ...) and (cl φ), conclude (cl ψ ...).
func (c *checker) resolution(s step) error {
	clause, unit := s.premises[0].clause, s.premises[1].clause
	if len(clause) == 0 || len(unit) != 1 || clause[0] != c.pool.Make(term.Not, unit[0]) || !slices.Equal(clause[1:], s.clause) {
		return errors.New("expected the premises (cl (not φ) ψ ...) and (cl φ), and the conclusion (cl ψ ...)")
	}
	return nil
}
