package strategy

// Some methods cure queries that nothing else does, but also answer sat wrongly. Stock Z3 checks no model, so
// training keeps them out of strategies. In a plan, solve counts their sat only once its model has been checked.

import (
	"errors"
	"slices"
	"strings"
)

// wrongSat lists the tactics of that kind. On Z3 5.1.0, euf-completion loses constraints
// of plain QF_UF and QF_BV queries, and elim-predicates loses named assertions.
var wrongSat = []string{"euf-completion", "elim-predicates"}

// isNewCore reports whether an option is for Z3's newer SMT core. That takes the theories that it lacks, such as
// strings, for uninterpreted. bv.solver goes with it, since in the old core it answers unsat wrongly.
func isNewCore(option Param) bool {
	return slices.Contains([]string{"sat.smt", "sat.euf", "smt.bv.solver"}, strings.ToLower(option.Name)) && option.Value != "false" && option.Value != "0"
}

// MaySatWrongly reports whether a sat from s means nothing until its model has been checked.
func (s *Strategy) MaySatWrongly() bool {
	return s.CheckExport() != nil || s.hasTactic(wrongSat)
}

func (s *Strategy) hasTactic(names []string) bool {
	return slices.Contains(names, s.head) || slices.ContainsFunc(s.parts, func(part *Strategy) bool { return part.hasTactic(names) })
}

// CheckExport returns why stock Z3 must not be given s, or nil. A global option holds for all of a
// strategy, its last resort included, so no test within it can keep a query from that option.
func (s *Strategy) CheckExport() error {
	if _, options := s.Globals(); slices.ContainsFunc(options, isNewCore) {
		return errors.New("with sat.smt or smt.bv.solver, stock Z3 can answer wrongly, as on strings; leave those options out, or use fastsmt solve")
	}
	return nil
}
