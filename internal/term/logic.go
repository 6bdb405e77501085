package term

// Not returns the negation of t, without double negations or negated constants.
func (p *Pool) Not(t *Term) *Term {
	switch t.op {
	case True, False:
		return p.Bool(t.op == False)
	case Not:
		return t.args[0]
	default:
		return p.Make(Not, t)
	}
}

// And returns the conjunction of args, without constants or repeats.
func (p *Pool) And(args ...*Term) *Term { return p.connect(And, True, False, args) }

// Or returns the disjunction of args, without constants or repeats.
func (p *Pool) Or(args ...*Term) *Term { return p.connect(Or, False, True, args) }

func (p *Pool) connect(op, neutral, absorbing Op, args []*Term) *Term {
	kept := make([]*Term, 0, len(args))
	seen := make(map[*Term]bool, len(args))
	for _, arg := range args {
		if arg.op == absorbing {
			return arg
		}
		if arg.op != neutral && !seen[arg] {
			seen[arg] = true
			kept = append(kept, arg)
		}
	}
	switch len(kept) {
	case 0:
		return p.Bool(neutral == True)
	case 1:
		return kept[0]
	default:
		return p.Make(op, kept...)
	}
}

// Conjuncts returns the distinct leaves of the And trees at roots, in order.
func Conjuncts(roots ...*Term) []*Term {
	var leaves []*Term
	Walk(func(t *Term) bool {
		if t.op != And && t.op != True {
			leaves = append(leaves, t)
		}
		return t.op == And
	}, roots...)
	return leaves
}
