// Package strategy is Z3's language of tactic expressions: its tree, parser,
// printer, simplifier and exporters, and the catalogue of tactics for each logic.
package strategy

import (
	"slices"
	"strconv"
	"time"
)

// Z3's combinators.
const (
	then        = "then"
	orElse      = "or-else"
	parOr       = "par-or"
	parThen     = "par-then"
	ifThenElse  = "if"
	failIf      = "fail-if"
	repeat      = "repeat"
	tryFor      = "try-for"
	usingParams = "using-params"
	echo        = "echo"
)

// Strategy is an immutable tactic expression.
type Strategy struct {
	head   string // a combinator, or the name of a tactic if there is nothing else
	probe  *probe // of if and fail-if
	parts  []*Strategy
	suffix string  // what follows the parts: a count, milliseconds, or echo's arguments
	params []Param // of using-params
}

// Param is a tactic's parameter. Value is as SMT-LIB writes it, such as true or 4.
type Param struct{ Name, Value string }

// probe is a number, one of Z3's measures of a goal, or an operator on probes.
type probe struct {
	head string
	args []*probe
}

// Tactic returns a primitive tactic, with using-params around it if there are any.
func Tactic(name string, params ...Param) *Strategy {
	tactic := &Strategy{head: name}
	if len(params) == 0 {
		return tactic
	}
	return &Strategy{head: usingParams, parts: []*Strategy{tactic}, params: slices.Clone(params)}
}

// Then applies parts one after another.
func Then(parts ...*Strategy) *Strategy { return join(then, parts, "skip") }

// OrElse tries each of parts until one does not fail. Undecided is not failed: see Deciding.
func OrElse(parts ...*Strategy) *Strategy { return join(orElse, parts, "fail") }

// ParOr runs parts in parallel until one ends without failing.
func ParOr(parts ...*Strategy) *Strategy { return join(parOr, parts, "fail") }

// join flattens nested uses of an associative combinator.
func join(head string, parts []*Strategy, neutral string) *Strategy {
	var flat []*Strategy
	for _, part := range parts {
		flat = append(flat, part.partsUnder(head)...)
	}
	switch len(flat) {
	case 0:
		return Tactic(neutral)
	case 1:
		return flat[0]
	default:
		return &Strategy{head: head, parts: flat}
	}
}

// partsUnder returns the parts of s if head combines them, and else s alone.
func (s *Strategy) partsUnder(head string) []*Strategy {
	if s.head == head {
		return s.parts
	}
	return []*Strategy{s}
}

// Deciding returns s made to fail unless it answers sat or unsat.
func Deciding(s *Strategy) *Strategy { return Then(s, Tactic("fail-if-undecided")) }

// TryFor returns s made to fail after limit, in wall-clock time.
func TryFor(s *Strategy, limit time.Duration) *Strategy {
	return &Strategy{head: tryFor, parts: []*Strategy{s}, suffix: strconv.FormatInt(max(1, limit.Milliseconds()), 10)}
}

// IfAbove chooses by whether a probe, such as num-consts, exceeds threshold. Z3 takes only whole constants.
func IfAbove(probeName string, threshold int, above, otherwise *Strategy) *Strategy {
	test := &probe{head: ">", args: []*probe{{head: probeName}, {head: strconv.Itoa(threshold)}}}
	return &Strategy{head: ifThenElse, probe: test, parts: []*Strategy{above, otherwise}}
}

// Parts returns the strategies that s combines, in order.
func (s *Strategy) Parts() []*Strategy { return slices.Clone(s.parts) }

// withParts returns s around other parts.
func (s *Strategy) withParts(parts []*Strategy) *Strategy {
	changed := *s
	changed.parts = parts
	return &changed
}

func (s *Strategy) mapParts(change func(*Strategy) *Strategy) *Strategy {
	parts := make([]*Strategy, len(s.parts))
	for i, part := range s.parts {
		parts[i] = change(part)
	}
	return s.withParts(parts)
}

// equal reports whether s and other are the same expression.
func (s *Strategy) equal(other *Strategy) bool {
	return s == other || s.head == other.head && s.suffix == other.suffix && slices.Equal(s.params, other.params) &&
		s.probe.String() == other.probe.String() && slices.EqualFunc(s.parts, other.parts, (*Strategy).equal)
}
