package term

// Op is the kind of a term's root.
type Op uint8

// The kinds of term.
const (
	True Op = iota
	False
	Number // an Int or Real constant, possibly negative
	Symbol // a declared constant or function
	Var    // a variable that a binder introduces
	Apply  // Args: the function, then its arguments
	Theory // an operator with no Op of its own; Name is its printed head

	Forall // Args of a binder: the variables, then the body
	Exists
	Lambda
	Choice
	Let // Args: the variables, their values, then the body

	Not
	And
	Or
	Xor     // binary
	Implies // binary
	Ite
	Eq // binary
	Distinct

	Add
	Sub // binary
	Neg
	Mul
	Div    // binary, on reals
	IntDiv // binary, Euclidean
	Mod
	Abs
	Le // the comparisons are binary
	Lt
	Ge
	Gt
	ToReal
	ToInt
	IsInt

	Select
	Store
)

var opNames = [...]string{
	True: "true", False: "false", Number: "number", Symbol: "symbol", Var: "variable",
	Apply: "@", Theory: "theory operator",
	Forall: "forall", Exists: "exists", Lambda: "lambda", Choice: "choice", Let: "let",
	Not: "not", And: "and", Or: "or", Xor: "xor", Implies: "=>", Ite: "ite", Eq: "=", Distinct: "distinct",
	Add: "+", Sub: "-", Neg: "-", Mul: "*", Div: "/", IntDiv: "div", Mod: "mod", Abs: "abs",
	Le: "<=", Lt: "<", Ge: ">=", Gt: ">", ToReal: "to_real", ToInt: "to_int", IsInt: "is_int",
	Select: "select", Store: "store",
}

// String returns the operator's SMT-LIB name.
func (op Op) String() string { return opNames[op] }

// IsBinder reports whether op introduces variables.
func (op Op) IsBinder() bool { return Forall <= op && op <= Let }

// IsComparison reports whether op is one of <=, <, >= and >.
func (op Op) IsComparison() bool { return Le <= op && op <= Gt }

// resultSort gives the sort of op applied to well-sorted args.
func resultSort(op Op, args []*Term) *Sort {
	switch op {
	case Add, Sub, Neg, Mul, Abs, Store:
		return args[0].sort
	case Ite:
		return args[1].sort
	case Div, ToReal:
		return Real
	case IntDiv, Mod, ToInt:
		return Int
	case Select:
		array := args[0].sort
		return array.Args[len(array.Args)-1]
	case Choice:
		return args[0].sort
	case Let:
		return args[len(args)-1].sort
	case Lambda:
		domain := make([]*Sort, len(args)-1)
		for i := range domain {
			domain[i] = args[i].sort
		}
		return FunctionSort(domain, args[len(domain)].sort)
	case Apply:
		function := args[0].sort
		return FunctionSort(function.Domain()[len(args)-1:], function.Range())
	default:
		return Bool
	}
}
