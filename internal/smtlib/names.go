package smtlib

import (
	"slices"
	"strings"
)

// coreNames mean the same in every logic. A logic without arithmetic leaves + free, for example.
var coreNames = strings.Fields("true false not and or xor => ite = distinct")

// syntaxNames have a meaning in some place of a term, though they are no operator.
var syntaxNames = strings.Fields(`_ ! @ as let forall exists lambda choice match par const is
	extract repeat zero_extend sign_extend rotate_left rotate_right int2bv`)

// isOperator reports whether a variable with this name would hide an operator.
func isOperator(name string) bool {
	_, isBuiltin := builtins[name]
	return isBuiltin || bitOperators[name].most > 0 || name == "concat" || name == "^"
}

// IsBuiltin reports whether name means something in a term before anything is declared.
func IsBuiltin(name string) bool {
	digits, isBits := strings.CutPrefix(name, "bv")
	return isOperator(name) || slices.Contains(syntaxNames, name) || isBits && digits != "" && strings.Trim(digits, "0123456789") == ""
}

// Knows reports whether name is bound, declared or defined.
func (s *Scope) Knows(name string) bool {
	_, isGlobal := s.globals[name]
	return isGlobal || len(s.locals[name]) > 0
}

// Names returns the names that a command gives to terms and functions, with those after :named.
func Names(command *Expr) []string {
	names := declaredNames(command)
	if head := command.Head(); len(command.List) > 1 && (head == "define-fun" || head == "define-const") {
		names = append(names, command.List[1].Name())
	}
	for open := []*Expr{command}; len(open) > 0; {
		items := open[len(open)-1].List
		open = append(open[:len(open)-1], items...)
		for i := 1; i < len(items); i++ {
			if items[i-1].Text == ":named" {
				names = append(names, items[i].Name())
			}
		}
	}
	return names
}

// declaredNames returns the names from command that can be left in a term once definitions are expanded.
func declaredNames(command *Expr) []string {
	if head := command.Head(); len(command.List) > 1 && (head == "declare-fun" || head == "declare-const") {
		return []string{command.List[1].Name()}
	}
	var names []string
	datatypes, _ := datatypesIn(command) // the scope reports a fault
	for _, d := range datatypes {
		for _, name := range d.memberNames() {
			names = append(names, name.Name())
		}
	}
	return names
}
