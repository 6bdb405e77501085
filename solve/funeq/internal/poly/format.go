package poly

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// Format returns p as people write it, such as x^2/4 - 2x*f(y) + c.
func (r *Ring) Format(p Poly) string {
	if len(p) == 0 {
		return "0"
	}
	terms := slices.Clone(p)
	slices.SortStableFunc(terms, func(s, t Term) int { return slices.Compare(r.rank(t), r.rank(s)) })
	var text strings.Builder
	for i, t := range terms {
		switch negative := t.Coefficient.Sign() < 0; {
		case negative && i == 0:
			text.WriteString("-")
		case negative:
			text.WriteString(" - ")
		case i > 0:
			text.WriteString(" + ")
		}
		text.WriteString(r.formatTerm(t))
	}
	return text.String()
}

// rank puts high degrees in the variables first, x before y, and numbers last.
func (r *Ring) rank(t Term) []int {
	degree, first := 0, 0
	for atom, power := range t.Monomial.Powers() {
		if meaning := r.Meaning(atom); len(meaning.Vars) > 0 && meaning.Symbol != nil {
			degree, first = degree+power, -int(meaning.Vars[0])
		}
	}
	return []int{degree, first, t.Monomial.Degree()}
}

func (r *Ring) formatTerm(t Term) string {
	var above, below []string
	for _, atom := range slices.SortedFunc(slices.Values(Poly{t}.Atoms()), func(a, b Atom) int {
		return cmp.Or(len(r.Meaning(a).Vars)-len(r.Meaning(b).Vars), cmp.Compare(a, b))
	}) {
		power := ""
		if n := len(Poly{t}.In(atom)) - 1; n > 1 {
			power = "^" + strconv.Itoa(n)
		}
		meaning := r.Meaning(atom)
		if meaning.Symbol == nil {
			below = append(below, enclose(r.Format(meaning.Args[0]), " */-^")+power)
			continue
		}
		above = append(above, r.FormatCall(meaning.Symbol, meaning.Args)+power)
	}
	value := t.Coefficient.Rat()
	text := cmp.Or(product(new(big.Int).Abs(value.Num()), above), "1")
	if denominator := product(value.Denom(), below); len(below) == 1 && value.IsInt() || len(below) == 0 && !value.IsInt() {
		text += "/" + denominator
	} else if denominator != "" {
		text += "/(" + denominator + ")"
	}
	return text
}

func product(number *big.Int, factors []string) string {
	if number.Cmp(big.NewInt(1)) == 0 {
		return strings.Join(factors, "*")
	}
	if len(factors) > 0 && factors[0][0] <= '9' {
		return number.String() + "*" + strings.Join(factors, "*")
	}
	return number.String() + strings.Join(factors, "*")
}

// enclose puts text in parentheses if it has one of the operators, or a number as a factor.
func enclose(text, operators string) string {
	if strings.ContainsAny(text, operators) || strings.Contains(operators, "*") && text[0] <= '9' {
		return "(" + text + ")"
	}
	return text
}

// FormatCall returns symbol with its arguments, if it takes any.
func (r *Ring) FormatCall(symbol *term.Term, args []Poly) string {
	if builtin.Of(symbol) == builtin.Exp && len(args[0]) == 1 {
		for atom := range args[0][0].Monomial.Powers() {
			if log := r.Meaning(atom); builtin.Of(log.Symbol) == builtin.Ln {
				exponent, _ := args[0].Divide(atom.Poly())
				return enclose(r.Format(log.Args[0]), " /-^(") + "^" + enclose(r.Format(exponent), " */-^")
			}
		}
	}
	name := cmp.Or(string(builtin.Of(symbol)), symbol.Name())
	if len(args) == 0 {
		return name
	}
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = r.Format(arg)
	}
	return name + "(" + strings.Join(texts, ", ") + ")"
}

// FormatFraction returns f as people write it, with whole coefficients if it has a denominator.
func (r *Ring) FormatFraction(f Fraction) string {
	if f.Den.IsConstant() {
		return r.Format(f.Num.Mul(r.Reciprocal(f.Den)))
	}
	Try(func() {
		for i := range len(f.Num) + len(f.Den) {
			scale := FromRat(new(big.Rat).SetInt(slices.Concat(f.Num, f.Den)[i].Coefficient.Rat().Denom()))
			f = Fraction{f.Num.Scale(scale), f.Den.Scale(scale)}
		}
	})
	return enclose(r.Format(f.Num), " ") + "/" + enclose(r.Format(f.Den), " */-")
}
