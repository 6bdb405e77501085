package history

import (
	"slices"

	"github.com/fastsmt/fastsmt/strategy"
)

// AllowsParOr reports whether a strategy may use par-or, as a shield or for lanes. In Z3 4.8.12 that forgets
// the definitions of recursive functions, and a tool that declares functions may define some in its next query.
func (h *History) AllowsParOr() bool {
	return slices.Contains(h.Theories, "horn") || !slices.Contains(h.Theories, "functions") && !slices.Contains(h.Theories, "quantifiers")
}

// Instantiates reports whether Z3 decides the queries by instantiating quantifiers.
func (h *History) Instantiates() bool {
	return slices.Contains(h.Theories, "quantifiers") && !slices.Contains(h.Theories, "horn")
}

// ShieldMBQI charges a shield to each new method that runs MBQI under the tool's options.
func (h *History) ShieldMBQI(options map[string]string) { h.shieldsMBQI, h.options = true, options }

// withoutShields returns the catalogue less all that needs a shield as a slice.
func withoutShields(whole *strategy.Catalogue) *strategy.Catalogue {
	kept := &strategy.Catalogue{Version: whole.Version}
	for _, entry := range whole.Tactics {
		entry.Knobs = slices.DeleteFunc(slices.Clone(entry.Knobs), func(k strategy.Knob) bool {
			return needsShield(strategy.Tactic(entry.Name, strategy.Param{Name: k.Name, Value: k.Values[0]}))
		})
		if !needsShield(strategy.Tactic(entry.Name)) {
			kept.Tactics = append(kept.Tactics, entry)
		}
	}
	return kept
}

func needsShield(sequence *strategy.Strategy) bool {
	return sequence.Solver() == "" && sequence.NeedsShield()
}
