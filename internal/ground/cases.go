package ground

// A model gives a function as a chain of cases, one for each point. To walk that chain at each point would take quadratic time.

import "github.com/fastsmt/fastsmt/internal/smtlib"

// fewestCases is the length from which a chain is worth an index.
const fewestCases = 8

// cases is a chain (ite (= variable literal) branch (ite ... otherwise)).
type cases struct {
	sort      string                  // of every literal
	branches  map[string]*smtlib.Expr // by the key of the literal
	otherwise *smtlib.Expr
}

// branchOf returns the part of such a chain that gives its value, or nil if e is no long chain.
func (v *evaluator) branchOf(e *smtlib.Expr) *smtlib.Expr {
	variable, _ := caseIn(e)
	bound := v.locals[variable]
	if len(bound) == 0 || v.isShadowed("ite") || v.isShadowed("=") || v.isShadowed("-") {
		return nil
	}
	chain, known := v.chains[e]
	if !known {
		chain = v.index(e, variable)
		v.chains[e] = chain
	}
	given := bound[len(bound)-1]
	if len(chain.branches) < fewestCases || given.sort() != chain.sort || given.key() == "" {
		return nil
	}
	if branch := chain.branches[given.key()]; branch != nil {
		return branch
	}
	return chain.otherwise
}

func (v *evaluator) index(e *smtlib.Expr, variable string) cases {
	chain := cases{branches: map[string]*smtlib.Expr{}, otherwise: e}
	for name, literal := caseIn(e); name == variable; name, literal = caseIn(chain.otherwise) {
		point := v.eval(literal)
		if point == nil || point.key() == "" || chain.sort != "" && point.sort() != chain.sort {
			break
		}
		if chain.branches[point.key()] == nil {
			chain.branches[point.key()] = chain.otherwise.List[2]
		}
		chain.sort, chain.otherwise = point.sort(), chain.otherwise.List[3]
	}
	return chain
}

// caseIn returns what the first link of a chain compares, or "" if e is none.
func caseIn(e *smtlib.Expr) (variable string, literal *smtlib.Expr) {
	if e.Head() != "ite" || len(e.List) != 4 || e.List[1].Head() != "=" || len(e.List[1].List) != 3 {
		return "", nil
	}
	literal = e.List[1].List[2]
	isNegative := literal.Head() == "-" && len(literal.List) == 2 && literal.List[1].Kind == smtlib.Numeral
	if literal.Kind != smtlib.Numeral && literal.Kind != smtlib.Bits && !isNegative {
		return "", nil
	}
	return e.List[1].List[1].Name(), literal
}

func (v *evaluator) isShadowed(operator string) bool {
	_, defined := v.functions[operator]
	return defined || len(v.locals[operator]) > 0
}
