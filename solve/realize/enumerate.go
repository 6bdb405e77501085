package realize

// Within a grammar, bodies are tried by size on examples, and one that passes goes to Z3, whose
// counterexample joins the examples. Of bodies with the same values at all examples, only the first is
// kept as a part. If the grammar has ite, bodies that each pass some examples are joined in a tree.

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

const (
	maxDerivations  = 500_000 // that are kept, which bounds the memory
	maxMemos        = 1 << 20 // of all examples together
	triesPerExample = 100     // before a tree is built; with too few conditions, trees fit only the examples

	errTooMany    inconclusive = "the grammar has too many small terms"
	errConstants  inconclusive = "no term of the grammar fits, unless with other constants or a division by zero"
	errOutOfTerms inconclusive = "no term of the grammar fits"
)

// valueID numbers the values that have come up.
type valueID int32

const noValue valueID = -1 // after a division by zero

// example has a value for each input, parameter and uncomputable constant.
type example struct {
	values  map[*term.Term]term.Value
	results map[string]valueID // of a rule at some values
	passes  map[valueID]bool   // for an output
}

type enumerator struct {
	*synthesis
	examples []example
	values   []term.Value
	ids      map[string]valueID

	bySize  [][][]*derivation // by nonterminal
	seen    map[string]bool   // nonterminals with values
	tries   int
	hasGaps bool // the closure of the rules is not all of the grammar
	key     []byte
}

// enumerate returns the definition of the one output, within the grammar.
func (y *synthesis) enumerate(ctx context.Context) (string, error) {
	e := &enumerator{synthesis: y, ids: map[string]valueID{}}
	symbols := slices.Concat(y.inputs, y.uncomputable)
	solver := y.lib.NewSolver(y.Pool)
	defer solver.Close()
	solver.Assert(y.Not(y.specification))
	for {
		candidate, err := e.smallest(ctx)
		if err != nil {
			return "", err
		}
		body := y.Substitute(candidate.meaning(y.Pool), pair(y.grammar.params, y.inputs))
		if fails, err := satisfiable(ctx, solver, y.Make(term.Eq, y.outputs[0], body)); err != nil {
			return "", err
		} else if !fails {
			params := make([]string, len(y.inputs))
			for i, param := range y.grammar.params {
				params[i] = fmt.Sprintf("(%s %s)", term.QuoteSymbol(param.Name()), param.Sort())
			}
			text := fmt.Sprintf("(define-fun %s (%s) %s %s)\n", term.QuoteSymbol(y.signatures[0].name), strings.Join(params, " "), body.Sort(), candidate)
			return text, y.confirm(ctx, text)
		}
		values, err := solver.Values(symbols...)
		if err != nil {
			return "", err
		}
		next := example{map[*term.Term]term.Value{}, map[string]valueID{}, map[valueID]bool{}}
		for i, symbol := range symbols {
			if next.values[symbol] = values[i]; i < len(y.inputs) {
				next.values[y.grammar.params[i]] = values[i]
			}
		}
		e.examples = append(e.examples, next)
	}
}

// smallest returns a small body that passes all examples.
func (e *enumerator) smallest(ctx context.Context) (*derivation, error) {
	e.bySize, e.seen, e.tries, e.hasGaps = make([][][]*derivation, e.grammar.nonterminals), map[string]bool{}, 0, e.hasGaps || e.grammar.isOpen
	widest, largest := 0, 0
	for _, r := range e.grammar.rules {
		widest = max(widest, len(r.right))
	}
	for size := 0; size <= widest*largest+1; size++ { // past that, no rule has parts to make a term from
		for left := range e.bySize {
			e.bySize[left] = append(e.bySize[left], nil)
		}
		before := len(e.seen)
		for index, r := range e.grammar.rules {
			if found, err := e.fill(ctx, index, make([]*derivation, 0, len(r.right)), size, size-1); found != nil || err != nil {
				return found, err
			}
		}
		if len(e.seen) > before {
			largest = size
		}
		if e.tries >= triesPerExample*len(e.examples) {
			if tree := e.tree(ctx); tree != nil {
				return tree, nil
			}
		}
	}
	if e.hasGaps {
		return nil, errConstants
	}
	return nil, errOutOfTerms
}

// fill tries each way to give a rule its remaining parts, with left of its size to share among them.
func (e *enumerator) fill(ctx context.Context, index int, parts []*derivation, size, left int) (*derivation, error) {
	r := e.grammar.rules[index]
	if len(parts) == len(r.right) {
		if left != 0 {
			return nil, nil
		}
		return e.try(ctx, index, parts, size)
	}
	for own := left; own > 0 && (own == left || len(parts)+1 < len(r.right)); own-- {
		for _, part := range e.bySize[r.right[len(parts)]][own] {
			if found, err := e.fill(ctx, index, append(parts, part), size, left-own); found != nil || err != nil {
				return found, err
			}
		}
	}
	return nil, timeLeft(ctx)
}

// try keeps a derivation if its values are new, and returns it if it passes all examples.
func (e *enumerator) try(ctx context.Context, index int, parts []*derivation, size int) (*derivation, error) {
	if e.tries++; len(e.seen) > maxDerivations {
		return nil, errTooMany
	}
	r, values := e.grammar.rules[index], make([]valueID, len(e.examples))
	key := binary.AppendVarint(nil, int64(r.left))
	for i := range values {
		values[i] = e.apply(index, parts, i)
		key = binary.AppendVarint(key, int64(values[i]))
	}
	if e.hasGaps = e.hasGaps || slices.Contains(values, noValue); e.seen[string(key)] {
		return nil, timeLeft(ctx)
	}
	d := &derivation{r, slices.Clone(parts), values}
	e.seen[string(key)], e.bySize[r.left][size] = true, append(e.bySize[r.left][size], d)
	if r.left != 0 {
		return nil, timeLeft(ctx)
	}
	for i := range values {
		if !e.passes(d, i) {
			return nil, timeLeft(ctx)
		}
	}
	return d, nil
}

func timeLeft(ctx context.Context) error {
	if ctx.Err() != nil {
		return errTimeLimit
	}
	return nil
}

// apply returns the value of a rule with parts, at an example.
func (e *enumerator) apply(index int, parts []*derivation, at int) valueID {
	e.key = binary.AppendVarint(e.key[:0], int64(index))
	for _, part := range parts {
		e.key = binary.AppendVarint(e.key, int64(part.values[at]))
	}
	results := e.examples[at].results
	if id, known := results[string(e.key)]; known {
		return id
	}
	r, id := e.grammar.rules[index], noValue
	value, err := e.evaluate(r.meaning, at, r.holes, func(i int) valueID { return parts[i].values[at] })
	if err == nil {
		id = e.idOf(value)
	}
	if len(results)*len(e.examples) < maxMemos {
		results[string(e.key)] = id
	}
	return id
}

func (e *enumerator) evaluate(t *term.Term, at int, holes []*term.Term, filling func(int) valueID) (term.Value, error) {
	return term.NewEvaluator(func(leaf *term.Term, _ []term.Value) (term.Value, bool) {
		if i := slices.Index(holes, leaf); i >= 0 && filling(i) != noValue {
			return e.values[filling(i)], true
		}
		value, known := e.examples[at].values[leaf]
		return value, known
	}).Eval(t)
}

func (e *enumerator) idOf(value term.Value) valueID {
	key := strconv.FormatBool(value.Truth)
	if value.Number != nil {
		key = value.Number.RatString()
	}
	if _, known := e.ids[key]; !known {
		e.ids[key], e.values = valueID(len(e.values)), append(e.values, value)
	}
	return e.ids[key]
}

// passes reports whether d, as the body, meets the specification at an example.
func (e *enumerator) passes(d *derivation, at int) bool {
	output, known := d.values[at], e.examples[at].passes
	if _, asked := known[output]; !asked {
		holds, err := e.evaluate(e.specification, at, e.outputs, func(int) valueID { return output })
		known[output], e.hasGaps = err == nil && holds.Truth && output != noValue, e.hasGaps || err != nil
	}
	return known[output]
}
