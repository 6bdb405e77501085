package normalize

import (
	"bufio"
	"io"
	"strconv"

	"github.com/fastsmt/fastsmt/internal/term"
)

// proofWriter writes derivations in Alethe's syntax. It names a term at the latest
// when it writes it a second time, so the proof grows with the graph of its terms.
type proofWriter struct {
	printer
	pool    *term.Pool
	names   term.Table[string]
	written term.Table[bool]
	count   int // of ids
	flushed int // steps of the top frame
}

func newProofWriter(out io.Writer, pool *term.Pool) *proofWriter {
	w := &proofWriter{pool: pool}
	w.printer = printer{bufio.NewWriter(out), w.subterm}
	return w
}

func (w *proofWriter) subterm(t *term.Term) {
	if *w.written.At(t) {
		w.term(t)
	} else {
		*w.written.At(t) = true
		w.node(t)
	}
}

func (w *proofWriter) term(t *term.Term) {
	switch {
	case len(t.Args()) == 0:
		w.node(t)
	case *w.names.At(t) != "":
		w.text(*w.names.At(t))
	default:
		*w.written.At(t), *w.names.At(t) = true, w.pool.FreshName("@p")
		w.text("(! ")
		w.node(t)
		w.text(" :named ", *w.names.At(t), ")")
	}
}

func (w *proofWriter) nextID() int {
	w.count++
	return w.count
}

func label(id int) string { return "t" + strconv.Itoa(id) }

func (w *proofWriter) assume(formula *term.Term) int {
	id := w.nextID()
	w.text("(assume ", label(id), " ")
	w.term(formula)
	w.text(")\n")
	return id
}

// rewrite writes the new steps of the top frame, and then derives the right side of
// equality from its left side, which step known concludes.
func (w *proofWriter) rewrite(top *frame, equality *step, known int) {
	w.steps(top.steps[w.flushed:])
	w.flushed = len(top.steps)
	implication := w.clause("equiv1", []int{equality.id}, w.pool.Make(term.Not, equality.left), equality.right)
	w.clause("resolution", []int{implication, known}, equality.right)
}

// instantiate derives instance from a universal formula that step known concludes.
func (w *proofWriter) instantiate(formula *term.Term, values []*term.Term, instance *term.Term, known int) int {
	negation, id := w.pool.Make(term.Not, formula), w.nextID()
	w.text("(step ", label(id), " (cl ")
	w.term(w.pool.Make(term.Or, negation, instance))
	w.text(") :rule forall_inst :args (")
	for i, value := range values {
		w.text(separator(i))
		w.term(value)
	}
	w.text("))\n")
	return w.clause("resolution", []int{w.clause("or", []int{id}, negation, instance), known}, instance)
}

func (w *proofWriter) clause(rule string, premises []int, literals ...*term.Term) int {
	id := w.nextID()
	w.text("(step ", label(id), " (cl")
	for _, literal := range literals {
		w.text(" ")
		w.term(literal)
	}
	w.justify(rule, premises)
	return id
}

func (w *proofWriter) steps(steps []*step) {
	for _, s := range steps {
		s.id = w.nextID()
		if s.subproof != nil {
			w.anchor(s.id, s.subproof)
			w.steps(s.subproof.steps)
		}
		w.text("(step ", label(s.id), " (cl (= ")
		w.term(s.left)
		w.text(" ")
		w.term(s.right)
		w.text(")")
		premises := make([]int, len(s.premises))
		for i, premise := range s.premises {
			premises[i] = premise.id
		}
		w.justify(s.rule, premises)
	}
}

func (w *proofWriter) anchor(id int, f *frame) {
	w.text("(anchor :step ", label(id), " :args (")
	for _, v := range f.fixed {
		w.text(sortedVariable(v), " ")
	}
	for i, v := range f.assigned {
		w.text(separator(i), "(:= ", sortedVariable(v), " ")
		w.term(f.values[i])
		w.text(")")
	}
	w.text("))\n")
}

// justify ends a step whose clause is still open.
func (w *proofWriter) justify(rule string, premises []int) {
	w.text(") :rule ", rule)
	if len(premises) > 0 {
		w.text(" :premises (")
		for i, id := range premises {
			w.text(separator(i), label(id))
		}
		w.text(")")
	}
	w.text(")\n")
}
