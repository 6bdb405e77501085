package realize

import (
	"errors"
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

var errNothingAsked = errors.New("nothing to synthesize: expected an assert-synth or a synth-fun command")

// problem asks for outputs, as terms over the computable symbols, that make
// the specification true at all values of the uncomputable symbols.
type problem struct {
	scope         *smtlib.Scope
	specification *term.Term
	inputs        []*term.Term
	outputs       []*term.Term
	computable    []*term.Term // the inputs among them
	uncomputable  []*term.Term
	signatures    []signature // how each output is printed
	sygus         bool
	grammar       *grammar // of the one output, or nil

	isStricter   bool       // the specification asks more than the script does
	alternatives []*problem // to try if this one has no total program
}

// signature names a function, and has a variable for each input.
type signature struct {
	name   string
	params []*term.Term
}

// statement is a formula and the place where it stands.
type statement struct {
	formula *term.Term
	pos     smtlib.Pos
}

func isUncomputableOption(command *smtlib.Expr) bool {
	return command.Head() == "set-option" && len(command.List) > 1 && command.List[1].Text == ":uncomputable"
}

// declare carries out a declaration, passes over a command that does not bear on the problem, and refuses any other.
func (p *problem) declare(command *smtlib.Expr) error {
	if declared, err := p.scope.Declare(command); declared {
		return err
	}
	switch command.Head() {
	case "set-logic", "set-info", "set-option", "set-feature", "check-sat", "check-synth", "get-model", "get-info", "echo":
		return nil
	case "":
		return command.Pos.Errorf("expected a command, found %s", command.Brief())
	default:
		return command.Pos.Unsupported("in a synthesis problem, the command " + command.List[0].Brief())
	}
}

// statements reads the formula of each command.
func (p *problem) statements(commands []*smtlib.Expr) ([]statement, error) {
	statements := make([]statement, len(commands))
	for i, command := range commands {
		if len(command.List) != 2 {
			return nil, command.Pos.Errorf("expected (%s formula)", command.Head())
		}
		formula, err := p.scope.Formula(command.List[1])
		if err != nil {
			return nil, err
		}
		statements[i] = statement{formula, command.Pos}
	}
	return statements, nil
}

func formulasOf(statements []statement) []*term.Term {
	formulas := make([]*term.Term, len(statements))
	for i, s := range statements {
		formulas[i] = s.formula
	}
	return formulas
}

// readSMTLIB reads a script with one assert-synth. Declarations are read first, so the order of commands is free.
func readSMTLIB(commands []*smtlib.Expr) (*problem, error) {
	p := &problem{scope: smtlib.NewScope(term.NewPool())}
	var synth *smtlib.Expr
	var asserts, hiddenNames []*smtlib.Expr
	for _, command := range commands {
		switch head := command.Head(); {
		case head == "assert":
			asserts = append(asserts, command)
		case head == "assert-synth" && synth != nil:
			return nil, command.Pos.Errorf("a second assert-synth; join the two into one with several outputs")
		case head == "assert-synth":
			synth = command
		case isUncomputableOption(command):
			if len(command.List) != 3 || command.List[2].Kind != smtlib.List {
				return nil, command.Pos.Errorf("expected (set-option :uncomputable (name ...))")
			}
			hiddenNames = append(hiddenNames, command.List[2].List...)
		default:
			if err := p.declare(command); err != nil {
				return nil, err
			}
		}
	}
	if synth == nil {
		return nil, errNothingAsked
	}
	if err := p.classify(hiddenNames); err != nil {
		return nil, err
	}
	assumptions, err := p.statements(asserts)
	if err != nil {
		return nil, err
	}
	claim, err := p.readSynth(synth, formulasOf(assumptions))
	if err != nil {
		return nil, err
	}
	variants, err := p.variants(append(assumptions, statement{claim, synth.Pos}))
	if err != nil {
		return nil, err
	}
	variants[0].alternatives = variants[1:]
	return variants[0], nil
}

// classify divides the declared symbols into the named ones, which are uncomputable, and the rest.
func (p *problem) classify(names []*smtlib.Expr) error {
	hidden := map[*term.Term]bool{}
	for _, name := range names {
		symbol := p.scope.Lookup(name.Name())
		if name.Kind != smtlib.Symbol || symbol == nil || symbol != p.scope.Pool.Symbol(name.Name(), symbol.Sort()) {
			return name.Pos.Errorf("the uncomputable symbol %s must be declared with declare-const or declare-fun", name.Brief())
		}
		hidden[symbol] = true
	}
	for _, symbol := range p.scope.Declared() {
		if hidden[symbol] {
			p.uncomputable = append(p.uncomputable, symbol)
		} else {
			p.computable = append(p.computable, symbol)
		}
	}
	return nil
}

// readSynth reads (assert-synth (inputs) (outputs) formula), and returns the formula over fresh symbols.
func (p *problem) readSynth(command *smtlib.Expr, assumptions []*term.Term) (*term.Term, error) {
	items, pool := command.List, p.scope.Pool
	if len(items) != 4 || items[1].Kind != smtlib.List || len(items[2].List) == 0 {
		return nil, command.Pos.Errorf("expected (assert-synth ((input sort) ...) ((output sort) ...) formula), with at least one output")
	}
	pairs := &smtlib.Expr{Kind: smtlib.List, Pos: items[1].Pos, List: slices.Concat(items[1].List, items[2].List)}
	variables, claim, err := p.scope.Under(pairs, items[3], term.Bool)
	if err != nil {
		return nil, err
	}
	used := term.Symbols(append(assumptions, claim)...)
	count := len(items[1].List)
	params, symbols := slices.Clone(variables[:count]), make([]*term.Term, len(variables))
	for i, v := range variables {
		pos, hides := pairs.List[i].Pos, p.scope.Lookup(v.Name())
		switch {
		case i >= count && v.Name() == preconditionName:
			return nil, pos.Errorf("an output cannot be named %s, which the answer defines", preconditionName)
		case i >= count && slices.Contains(used, hides):
			return nil, pos.Errorf("the output %s has the name of a declared symbol; rename one of them", term.QuoteSymbol(v.Name()))
		case i >= count:
			p.signatures = append(p.signatures, signature{v.Name(), params})
		case slices.Contains(used, hides):
			params[i] = pool.Var(pool.FreshName(v.Name()), v.Sort())
		}
		if !slices.Contains(used, hides) {
			p.computable = slices.DeleteFunc(p.computable, func(t *term.Term) bool { return t == hides })
		}
		if err := checkSort(v.Sort(), i < count, pos); err != nil {
			return nil, err
		}
		symbols[i] = pool.Symbol(pool.FreshName(v.Name()), v.Sort())
	}
	p.inputs, p.outputs = symbols[:count:count], symbols[count:]
	p.computable = slices.Concat(p.inputs, p.computable)
	return pool.Substitute(claim, pair(variables, symbols)), nil
}
