package funeq

import (
	"cmp"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/text"
)

// Domain is a set of reals.
type Domain string

// The domains.
const (
	Reals       Domain = "R"
	Positive    Domain = "R+"
	NonNegative Domain = "R0+"
	Negative    Domain = "R-"
	NonZero     Domain = "R*"
	Rationals   Domain = "Q"
	Integers    Domain = "Z"
	Naturals    Domain = "N" // from 1
)

// ParseText reads a problem as people write it, such as "f(x+y) = 2xf(y), x != 0" or
// "Find all injective functions f: Z → Z such that f(f(n)) = f(n) for all integers n."
//
// A relation with a function in it holds for all values of its variables at which it makes sense.
// A function that the text does not declare maps domain to codomain. If that is empty, it is domain
// when one function is applied to the value of another, and else Reals.
func ParseText(source string, domain, codomain Domain) (*Problem, error) {
	pool := term.NewPool()
	read, err := text.Read(pool, source, string(domain), string(codomain))
	if err != nil {
		return nil, err
	}
	problem := &Problem{pool: pool, symbols: read.Symbols, assertions: read.Assertions, reading: read.Reading, famous: read.Famous, domains: read.Domains, isText: true}
	return problem, cmp.Or(problem.validate(), checkSize(read.Symbols, read.Assertions))
}
