package ground

import (
	"math/big"
	"slices"
	"strconv"
)

type truth bool

func (truth) sort() string  { return "Bool" }
func (t truth) key() string { return strconv.FormatBool(bool(t)) }

func core(c call) value {
	switch count := len(c.args); {
	case c.indices != nil:
		return nil
	case count == 0 && (c.name == "true" || c.name == "false"):
		return truth(c.name == "true")
	case count >= 2 && (c.name == "=" || c.name == "distinct"):
		return equality(c)
	case count == 3 && c.name == "ite" && c.args[0].sort() == "Bool" && c.args[1].sort() == c.args[2].sort():
		if c.args[0] == truth(true) {
			return c.args[1]
		}
		return c.args[2]
	}
	args := all[truth](c.args)
	switch last := len(args) - 1; {
	case last < 0:
		return nil
	case c.name == "not" && last == 0:
		return !args[0]
	case c.name == "and":
		return truth(!slices.Contains(args, false))
	case c.name == "or":
		return truth(slices.Contains(args, true))
	case c.name == "=>" && last > 0:
		return truth(slices.Contains(args[:last], false)) || args[last]
	case c.name == "xor" && last == 1:
		return truth(args[0] != args[1])
	default:
		return nil
	}
}

func equality(c call) value {
	different := map[string]bool{}
	for _, arg := range c.args {
		key := arg.key()
		if key == "" || arg.sort() != c.args[0].sort() {
			return nil
		}
		different[key] = true
	}
	if c.name == "=" {
		return truth(len(different) == 1)
	}
	return truth(len(different) == len(c.args))
}

// number is an Int or a Real. Only what lengths and the literals of floats need is done with them.
type number struct {
	*big.Rat
	isReal bool
}

func (n number) sort() string {
	if n.isReal {
		return "Real"
	}
	return "Int"
}

func (n number) key() string { return n.RatString() }

func arithmetic(c call) value {
	args := all[number](c.args)
	switch {
	case c.indices != nil, len(args) == 0, len(args) > 2, args[0].isReal != args[len(args)-1].isReal:
		return nil
	case len(args) == 1 && c.name == "-":
		return number{new(big.Rat).Neg(args[0].Rat), args[0].isReal}
	case len(args) == 1:
		return nil
	}
	switch a, b := args[0].Rat, args[1].Rat; c.name {
	case "+":
		return number{new(big.Rat).Add(a, b), args[0].isReal}
	case "-":
		return number{new(big.Rat).Sub(a, b), args[0].isReal}
	case "<", "<=", ">", ">=":
		return ordered(c.name, a.Cmp(b))
	default:
		return nil
	}
}

// ordered returns the truth of a relation, named by its sign or as at the end of bvult, given the result of a Cmp.
func ordered(relation string, order int) value {
	switch relation {
	case "lt", "<":
		return truth(order < 0)
	case "le", "<=":
		return truth(order <= 0)
	case "gt", ">":
		return truth(order > 0)
	case "ge", ">=":
		return truth(order >= 0)
	default:
		return nil
	}
}
