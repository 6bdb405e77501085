package realize

// Nothing that the search or the tidying does is trusted for soundness. The program is printed,
// read back from that text, and checked against the specification as the user wrote it.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

const preconditionName = "precondition"

// answer returns the text for r, in the syntax of the input.
func (y *synthesis) answer(ctx context.Context, r result) string {
	var definitions string
	if r.values != nil && (r.verdict == total || !y.sygus) {
		var err error
		if definitions, err = y.largestConfirmed(ctx, r); err != nil && (r.verdict != unknown || !errors.Is(err, errTimeLimit)) {
			r = result{verdict: unknown, reason: "the program found is not confirmed: " + err.Error()}
		}
	}
	if r.verdict == unknown {
		definitions = "; " + strings.Join(strings.Fields(r.reason), " ") + "\n" + definitions
	}
	switch {
	case !y.sygus:
		return string(r.verdict) + "\n" + definitions
	case r.verdict == total:
		return "(\n" + definitions + ")\n"
	case r.verdict == unknown:
		return "fail\n" + definitions
	default:
		return "infeasible\n"
	}
}

// answerInGrammar first looks for any function at all, since enumeration seldom shows that there is none.
func (y *synthesis) answerInGrammar(ctx context.Context) (string, error) {
	const unrestrictedShare = 0.2
	brief, cancel := share(ctx, unrestrictedShare)
	defer cancel()
	if r, err := y.solve(brief); err != nil {
		return "", err
	} else if r.verdict == partial || r.verdict == unrealizable {
		return y.answer(ctx, r), nil
	}
	switch definition, err := y.enumerate(ctx); {
	case err == nil:
		return "(\n" + definition + ")\n", nil
	case errors.Is(err, errOutOfTerms):
		return y.answer(ctx, result{verdict: unrealizable}), nil
	default:
		return y.answer(ctx, result{verdict: unknown, reason: err.Error()}), nil
	}
}

// largestConfirmed returns the definitions of r. With an error, they are those of a part of r, or empty.
func (y *synthesis) largestConfirmed(ctx context.Context, r result) (confirmed string, err error) {
	for _, program := range append(slices.Clone(r.smaller), r) {
		definitions := y.definitions(program)
		if err := y.confirm(ctx, definitions); err != nil {
			return confirmed, err
		}
		confirmed = definitions
	}
	return confirmed, nil
}

func (y *synthesis) definitions(r result) string {
	var text strings.Builder
	define := func(f signature, body *term.Term) {
		text.WriteString(smtlib.Definition(f.name, f.params, y.Substitute(body, pair(y.inputs, f.params))) + "\n")
	}
	for i, output := range y.outputs {
		define(y.signatures[i], r.values[output])
	}
	if r.verdict != total {
		define(signature{preconditionName, y.signatures[0].params}, r.precondition)
	}
	return text.String()
}

func pair(symbols, values []*term.Term) assignment {
	paired := assignment{}
	for i, symbol := range symbols {
		paired[symbol] = values[i]
	}
	return paired
}

// confirm checks that the text defines the outputs, and perhaps then a precondition,
// by computable symbols alone, and that the precondition implies the specification.
func (y *synthesis) confirm(ctx context.Context, text string) error {
	definitions, err := smtlib.Parse(text)
	if err != nil {
		return err
	}
	bodies := make([]*term.Term, len(definitions))
	for i, definition := range definitions {
		params, body, err := y.scope.Under(definition.List[2], definition.List[4], nil)
		if err != nil {
			return err
		}
		bodies[i] = y.Substitute(body, pair(params, y.inputs))
	}
	for _, symbol := range term.Symbols(bodies...) {
		if !slices.Contains(y.computable, symbol) {
			return fmt.Errorf("it uses %s, which is not computable", term.QuoteSymbol(symbol.Name()))
		}
	}
	failure := y.Not(y.Substitute(y.specification, pair(y.outputs, bodies)))
	solver := y.lib.NewSolver(y.Pool)
	defer solver.Close()
	solver.Assert(append(bodies[len(y.outputs):], failure)...)
	solver.Assert(y.extremeLemmas(bodies...)...)
	wrong, err := satisfiable(ctx, solver)
	if wrong {
		return errors.New("Z3 has a counterexample")
	}
	return err
}
