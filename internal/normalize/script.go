package normalize

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// A term is written out in full unless that takes more than minTree nodes and treeRatio times its graph.
const (
	minTree   = 10_000
	treeRatio = 10
)

// Options say what Script does besides normalizing.
type Options struct {
	Skolemize bool
	// Instances maps names of variables to terms. An assertion that is a forall
	// of only such variables is followed by that instance of it.
	Instances map[string]*smtlib.Expr
	Proof     io.Writer // nil for none
}

type scriptWriter struct {
	printer
	*Normalizer
	Options
	proof        *proofWriter
	scope        *smtlib.Follower // for the terms of Instances
	aside        *Normalizer      // whose steps are never written
	instantiated bool
}

// Script writes a script with every term normalized. After an error, what it wrote is incomplete.
func Script(out io.Writer, exprs []*smtlib.Expr, options Options) error {
	pool := term.NewPool()
	commands, err := smtlib.ReadVerbatim(pool, exprs)
	if err != nil {
		return err
	}
	w := &scriptWriter{Normalizer: New(pool), Options: options, aside: New(pool), scope: smtlib.NewFollower(pool)}
	w.proof = newProofWriter(cmp.Or(options.Proof, io.Discard), pool)
	w.printer = printer{bufio.NewWriter(out), func(t *term.Term) { w.node(t) }}
	// The instances' variables are new, so that they hide nothing.
	w.scope.Verbatim = func(name string, sort *term.Sort) *term.Term { return pool.Var(pool.FreshName(name), sort) }
	for _, command := range commands {
		if err := w.command(command); err != nil {
			return err
		}
		if w.err != nil {
			return command.Pos.Errorf("%v", w.err)
		}
	}
	if len(options.Instances) > 0 && !w.instantiated {
		return errors.New("no assertion is a forall of only the variables to instantiate; give a term for each of its variables")
	}
	return errors.Join(w.Flush(), w.proof.Flush())
}

func (w *scriptWriter) command(c smtlib.Command) error {
	switch head := c.Head(); {
	case head == "assert":
		known := w.assume(c.Terms[0])
		w.assert(w.conclude(c.Terms[0], known), nameOf(c.List[1]))
		return w.instantiate(c.Terms[0], known)
	case head == "check-sat-assuming", head == "get-value":
		terms := slices.Clone(c.Terms)
		for i, t := range terms {
			if c.Asserts() {
				t = w.conclude(t, w.assume(t))
			} else {
				t = w.unproved(t)
			}
			terms[i] = w.prepare(t)
		}
		w.list("("+head+" (", terms)
		w.text(")\n")
	case len(c.Terms) > 0:
		definition := w.unproved(w.pool.Bind(term.Lambda, c.Params, c.Terms[0]))
		params, body := w.openLambda(definition, len(c.Params))
		w.define(c.List[1].Name(), params, w.prepare(body))
		if len(w.Instances) > 0 {
			_, _ = w.scope.Read(c.Expr) // it fails on a body with a :named term, which an instance then cannot use
		}
	case head == "set-logic" && w.Options.Skolemize && len(c.List) == 2 && forbidsSkolemFunctions(c.List[1].Name()):
		w.text("(set-logic ALL)\n")
		_, err := w.scope.Read(c.Expr)
		return err
	default:
		w.text(c.String(), "\n")
		_, err := w.scope.Read(c.Expr)
		return err
	}
	return nil
}

func forbidsSkolemFunctions(logic string) bool {
	return !strings.Contains(logic, "UF") && !strings.Contains(logic, "ALL") && !strings.Contains(logic, "QF_")
}

// unproved normalizes a term that the proof is not about.
func (w *scriptWriter) unproved(t *term.Term) *term.Term {
	t, err := w.aside.Normalize(t)
	w.err = cmp.Or(w.err, err)
	return t
}

func (w *scriptWriter) assume(formula *term.Term) int {
	if w.Proof == nil {
		return 0
	}
	return w.proof.assume(formula)
}

// conclude processes a formula that proof step known concludes.
func (w *scriptWriter) conclude(formula *term.Term, known int) *term.Term {
	equality := w.prove(formula, term.Neutral)
	if w.Options.Skolemize && w.isReducible(equality.right, term.Positive) {
		next := w.prove(equality.right, term.Positive)
		equality = w.add(&step{left: formula, right: next.right, rule: "trans", premises: []*step{equality, next}})
	}
	if w.Proof != nil && w.err == nil {
		w.proof.rewrite(w.root, equality, known)
	}
	return equality.right
}

// instantiate asserts the requested instance of a formula that proof step known concludes.
func (w *scriptWriter) instantiate(formula *term.Term, known int) error {
	if formula.Op() != term.Forall || slices.ContainsFunc(formula.Bound(), func(v *term.Term) bool { return w.Instances[stem(v)] == nil }) {
		return nil
	}
	with, values := map[*term.Term]*term.Term{}, []*term.Term(nil)
	for _, v := range formula.Bound() {
		value, err := w.scope.TermOfSort(w.Instances[stem(v)], v.Sort())
		if placed := (*smtlib.Error)(nil); errors.As(err, &placed) {
			return errors.New("the term for " + stem(v) + ": " + placed.Message)
		}
		with[v], values = value, append(values, value)
	}
	instance := w.free.Substitute(w.pool, formula.Body(), with)
	if w.Proof != nil {
		known = w.proof.instantiate(formula, values, instance, known)
	}
	w.assert(w.conclude(instance, known), "")
	w.instantiated = true
	return nil
}

// nameOf returns the name in (! term :named name), which an unsat core needs, or "".
func nameOf(e *smtlib.Expr) string {
	i := slices.IndexFunc(e.List, func(item *smtlib.Expr) bool { return item.Text == ":named" })
	if e.Head() != "!" || i < 0 || i+1 == len(e.List) {
		return ""
	}
	return e.List[i+1].Text
}

func (w *scriptWriter) assert(formula *term.Term, name string) {
	formula = w.prepare(formula)
	if name == "" {
		w.list("(assert ", []*term.Term{formula})
	} else {
		w.text("(assert (! ")
		w.node(formula)
		w.text(" :named ", name, "))")
	}
	w.text("\n")
}

func (w *scriptWriter) define(name string, params []*term.Term, body *term.Term) {
	w.text("(define-fun ", term.QuoteSymbol(name), " (")
	for i, v := range params {
		w.text(separator(i), sortedVariable(v))
	}
	w.text(") ", body.Sort().String(), " ")
	w.node(body)
	w.text(")\n")
}

// prepare declares the witnesses in t, and defines its shared subterms if it is too large as a tree. It returns what is left.
func (w *scriptWriter) prepare(t *term.Term) *term.Term {
	if w.err != nil {
		return w.pool.Bool(true)
	}
	t, witnesses := w.nameWitnesses(t)
	for _, symbol := range witnesses {
		w.text(smtlib.Declaration(symbol), "\n")
	}
	parts := term.Subterms(t)
	size, uses, edges := make(map[*term.Term]float64, len(parts)), make(map[*term.Term]int, len(parts)), 0
	for _, part := range parts {
		size[part], edges = 1, edges+len(part.Args())
		for _, arg := range part.Args() {
			size[part] += size[arg]
			uses[arg]++
		}
	}
	if size[t] <= float64(max(minTree, treeRatio*edges)) {
		return t
	}
	short := make(map[*term.Term]*term.Term, len(parts))
	for _, part := range parts {
		args := slices.Clone(part.Args())
		for i, arg := range args {
			args[i] = short[arg]
		}
		if short[part] = w.pool.WithArgs(part, args); uses[part] > 1 && len(args) > 0 {
			params, name := slices.SortedFunc(w.free.Of(part), term.ByID), w.pool.FreshName("shared")
			if w.spend(len(params)); w.err != nil {
				return w.pool.Bool(true)
			}
			w.define(name, params, short[part])
			short[part] = w.pool.Apply(w.pool.Symbol(name, w.pool.Bind(term.Lambda, params, part).Sort()), params...)
		}
	}
	return short[t]
}
