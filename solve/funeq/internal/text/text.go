// Package text reads a functional equation as people write it: in plain text,
// Unicode or LaTeX, alone or within the sentences of a contest problem.
//
// It does not guess. What has two readings is refused with the doubt named,
// and the reading that was taken is returned for the user to see.
package text

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// The limits on a text.
const (
	maxBytes    = 16 << 10
	maxNesting  = 100
	maxExponent = 32
)

// Problem is what a text says. All its symbols are real; formulas say which are integers or rationals.
type Problem struct {
	Symbols    []*term.Term // the unknown functions, then the constants
	Famous     []*term.Term // the constants, such as π, of which the assertions give bounds only
	Assertions []*term.Term
	Domains    map[*term.Term]Set // of the functions
	Reading    []string           // the same for a person, a line at a time
}

// Set returns the formula that a term is a member.
type Set func(*term.Term) *term.Term

// Read reads source. The sets domain and codomain, such as "R+", are for functions
// that source does not declare. An empty codomain is the domain if calls are nested, and else R.
func Read(pool *term.Pool, source, domain, codomain string) (*Problem, error) {
	if len(source) > maxBytes {
		return nil, fmt.Errorf("the text has %d bytes, and the limit is %d", len(source), maxBytes)
	}
	var defaults signature
	var err error
	if defaults.domain, err = readSet(pool, domain); err != nil {
		return nil, err
	}
	if defaults.codomain, err = readSet(pool, codomain); err != nil {
		return nil, err
	}
	p, err := newParser(pool, source)
	if err != nil {
		return nil, err
	}
	p.defineSets()
	for p.peek().kind != endToken {
		p.sentence()
	}
	if p.err != nil {
		return nil, p.err
	}
	problem := p.problem(defaults)
	return problem, p.err
}

func readSet(pool *term.Pool, name string) (*set, error) {
	if name == "" {
		return nil, nil
	}
	if p, err := newParser(pool, name); err == nil {
		if s, ok := p.setInSymbols(); ok && p.err == nil && p.peek().kind == endToken {
			return &s, nil
		}
	}
	return nil, fmt.Errorf("unknown domain %q", name)
}

// parser reads by recursive descent. After a fault it sees only the end, and returns stand-ins.
type parser struct {
	pool   *term.Pool
	tokens []token
	at     int
	err    error

	depth              int
	inBars, inInterval bool

	notation    notation
	isFunction  map[string]bool
	definedSets map[string]set

	functions  []*function
	common     signature // of the functions that have none of their own
	letters    map[string]*letter
	statements []*statement
	sentences  int
	traits     []trait
	remarks    []remark
	witnesses  []witness
	looseSets  []token  // such as "on Q", where it does not follow a function's name
	bases      []placed // of powers whose exponent is not a number
	notes      []string
}

type placed struct {
	at   token
	term *term.Term
}

func newParser(pool *term.Pool, source string) (*parser, error) {
	p := &parser{pool: pool, definedSets: map[string]set{}, letters: map[string]*letter{}}
	tokens, err := tokenize(source)
	if err != nil {
		return nil, err
	}
	p.notation.isLaTeX = strings.ContainsAny(source, `$\`)
	if p.tokens, err = splitRuns(p.notation.takeGlosses(tokens)); err != nil {
		return nil, err
	}
	p.isFunction, err = findFunctions(p.tokens)
	return p, err
}

func (p *parser) peek() token { return p.ahead(0) }

func (p *parser) ahead(n int) token {
	if p.err != nil {
		return p.tokens[len(p.tokens)-1]
	}
	return at(p.tokens, p.at+n)
}

func (p *parser) next() token {
	t := p.peek()
	if t.kind != endToken {
		p.at++
	}
	return t
}

// accept passes over the next token if it is one of texts.
func (p *parser) accept(texts string) bool {
	found := p.peek().is(texts)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(texts string) {
	if !p.accept(texts) {
		p.fail(p.peek(), "expected '%s', found %s", strings.Fields(texts)[0], p.peek())
	}
}

func (p *parser) fail(at token, format string, args ...any) *term.Term {
	if p.err == nil {
		p.err = at.pos.Errorf(format, args...)
	}
	return p.number(1)
}

// note adds to the reading a choice that the text left open.
func (p *parser) note(text string) {
	if !slices.Contains(p.notes, text) {
		p.notes = append(p.notes, text)
	}
}

func (p *parser) letter(name token) *letter {
	if p.letters[name.text] == nil {
		p.letters[name.text] = &letter{first: name}
	}
	return p.letters[name.text]
}

func isCall(t *term.Term) bool { return t.Op() == term.Apply && builtin.Of(t.Arg(0)) == "" }

func hasCall(t *term.Term) bool { return slices.ContainsFunc(term.Subterms(t), isCall) }

// variablesOf returns the variables of formulas, whose only binders are those of Kind.Has.
func variablesOf(formulas ...*term.Term) []*term.Term {
	return slices.DeleteFunc(term.Subterms(formulas...), func(t *term.Term) bool { return t.Op() != term.Var || t.Sort() != term.Real })
}
