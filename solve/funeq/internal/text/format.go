package text

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// maxFormatted is how many subterms Format shows. A term that shares its parts can be exponentially longer written out.
const maxFormatted = 1000

// The strengths with which operators bind.
const (
	quantifierLevel = iota
	impliesLevel
	orLevel
	andLevel
	relationLevel
	sumLevel
	productLevel
	powerLevel
	atomLevel
)

var infixes = map[term.Op]struct {
	sign  string
	level int
}{
	term.Implies: {" => ", impliesLevel}, term.Or: {" or ", orLevel}, term.And: {" and ", andLevel},
	term.Eq: {" = ", relationLevel}, term.Distinct: {" != ", relationLevel},
	term.Lt: {" < ", relationLevel}, term.Le: {" <= ", relationLevel}, term.Gt: {" > ", relationLevel}, term.Ge: {" >= ", relationLevel},
	term.Add: {" + ", sumLevel}, term.Sub: {" - ", sumLevel}, term.Mul: {"*", productLevel}, term.Div: {"/", productLevel},
}

// Format returns t as people write it.
func Format(t *term.Term) string { return new(formatter).format(t, quantifierLevel) }

func formatClaim(vars []*term.Term, guard, claim *term.Term) string {
	switch {
	case len(vars) > 0 && guard.Op() == term.True:
		return "for all " + formatNames(vars) + ": " + Format(claim)
	case len(vars) > 0:
		return "for all " + formatNames(vars) + " with " + Format(guard) + ": " + Format(claim)
	case guard.Op() != term.True:
		return "if " + Format(guard) + ": " + Format(claim)
	}
	return Format(claim)
}

func formatNames(vars []*term.Term) string {
	var names []string
	for _, v := range vars {
		names = append(names, v.Name())
	}
	return strings.Join(names, ", ")
}

type formatter struct{ shown int }

// format returns t, in brackets if it binds less strongly than least.
func (f *formatter) format(t *term.Term, least int) string {
	if f.shown++; f.shown > maxFormatted {
		return "..."
	}
	text, level := f.bare(t)
	if level < least {
		return "(" + text + ")"
	}
	return text
}

func (f *formatter) bare(t *term.Term) (text string, level int) {
	args := t.Args()
	if kind, member := builtin.Membership(t); member != nil {
		return f.format(member, sumLevel) + " in " + kind.String(), relationLevel
	}
	switch op := t.Op(); {
	case op == term.Number && t.Value().IsInt() && t.Value().Sign() >= 0:
		return t.Value().RatString(), atomLevel
	case op == term.Number:
		return t.Value().RatString(), sumLevel
	case op == term.Symbol, op == term.Var:
		return strings.TrimPrefix(t.Name(), builtin.Prefix), atomLevel
	case op == term.Apply:
		return f.format(args[0], atomLevel) + "(" + f.list(args[1:], ", ", quantifierLevel) + ")", atomLevel
	case op == term.ToReal:
		return f.bare(args[0])
	case op == term.ToInt:
		return "floor(" + f.list(args, "", quantifierLevel) + ")", atomLevel
	case op == term.Neg:
		return "-" + f.format(args[0], productLevel), sumLevel
	case op == term.Forall:
		return "for all " + formatNames(t.Bound()) + ": " + f.format(t.Body(), quantifierLevel), quantifierLevel
	case op == term.Exists:
		return "for some " + formatNames(t.Bound()) + ": " + f.format(t.Body(), quantifierLevel), quantifierLevel
	case op == term.Mul && !slices.ContainsFunc(args, func(arg *term.Term) bool { return arg != args[0] }):
		return f.format(args[0], atomLevel) + "^" + strconv.Itoa(len(args)), powerLevel
	case op == term.Eq && args[0].Sort() == term.Bool:
		return f.list(args, " <=> ", orLevel), impliesLevel
	case infixes[op].sign != "" && len(args) > 1 && (op != term.Distinct || len(args) == 2):
		infix := infixes[op]
		first := infix.level
		if op == term.Implies || op == term.Div && args[0].Op() == term.Div || op == term.Mul && args[0].Op() == term.Div {
			first++
		}
		return f.format(args[0], first) + infix.sign + f.list(args[1:], infix.sign, infix.level+1), infix.level
	case len(args) == 0:
		return op.String(), atomLevel
	case op == term.Theory:
		return t.Name() + "(" + f.list(args, ", ", quantifierLevel) + ")", atomLevel
	default:
		return op.String() + "(" + f.list(args, ", ", quantifierLevel) + ")", atomLevel
	}
}

func (f *formatter) list(terms []*term.Term, separator string, least int) string {
	var texts []string
	for _, t := range terms {
		if texts = append(texts, f.format(t, least)); f.shown > maxFormatted {
			break
		}
	}
	return strings.Join(texts, separator)
}
