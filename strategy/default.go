package strategy

import "slices"

// logicTactics are what plain check-sat runs under each logic that has a tactic of its own.
var logicTactics = map[string]string{
	"QF_UF": "qfuf", "QF_BV": "qfbv", "QF_IDL": "qfidl", "QF_LIA": "qflia", "QF_LRA": "qflra", "QF_NIA": "qfnia", "QF_NRA": "qfnra",
	"QF_AUFLIA": "qfauflia", "QF_AUFBV": "qfaufbv", "QF_ABV": "qfaufbv", "QF_UFBV": "qfufbv",
	"AUFLIA": "auflia", "AUFLIRA": "auflira", "AUFNIRA": "aufnira", "UFNIA": "ufnia", "UFLRA": "uflra",
	"LRA": "lra", "NRA": "nra", "LIA": "lia", "UFBV": "ufbv", "BV": "ufbv",
	"QF_FP": "qffp", "QF_FPBV": "qffpbv", "QF_BVFP": "qffpbv", "HORN": "horn", "QF_FD": "qffd",
}

// generalTactic is what it runs under any other.
const generalTactic = "default"

// DefaultTactic returns the tactic that plain check-sat runs under logic.
func DefaultTactic(logic string) *Strategy {
	if name, ok := logicTactics[logic]; ok {
		return Tactic(name)
	}
	return Tactic(generalTactic)
}

// Default returns Z3's default for logic, then its general one for a formula that the first gives up on.
func Default(logic string) *Strategy { return defaultThen(logic, generalTactic) }

// LeanDefault is Default with smt in place of Z3's general tactic, which takes some 10 ms to build even if it never runs.
func LeanDefault(logic string) *Strategy { return defaultThen(logic, "smt") }

// defaultThen adds nothing to the tactics of the wider logics. After those, another would turn Z3's quick unknown into a long wait.
func defaultThen(logic, last string) *Strategy {
	if slices.Contains(cataloguedLogics, logic) {
		return OrElse(Deciding(DefaultTactic(logic)), Tactic(last))
	}
	return DefaultTactic(logic)
}

// EndingInDefault returns s with the tactic of logic at its end, if it ends in Z3's general tactic without having run that.
func (s *Strategy) EndingInDefault(logic string) *Strategy {
	parts := s.partsUnder(orElse)
	last, own := len(parts)-1, DefaultTactic(logic)
	if parts[last].head != generalTactic || own.head == generalTactic || slices.Contains(cataloguedLogics, logic) {
		return s
	}
	return OrElse(append(parts[:last:last], own)...)
}

// WithoutDefault returns what s tries before it turns to Z3's default for logic, or nil if that is nothing. It leaves out any Gate.
func (s *Strategy) WithoutDefault(logic string) *Strategy {
	if logic == "" {
		return s
	}
	s = s.ungated()
	parts := s.partsUnder(orElse)
	for _, ending := range []*Strategy{Default(logic), LeanDefault(logic), Z3{}.Gated(Default(logic), logic).ungated()} {
		tail := ending.partsUnder(orElse)
		if start := len(parts) - len(tail); start >= 0 && slices.EqualFunc(parts[start:], tail, (*Strategy).equal) {
			if start == 0 {
				return nil
			}
			return OrElse(parts[:start]...)
		}
	}
	return s
}
