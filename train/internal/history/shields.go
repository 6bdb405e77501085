package history

import (
	"slices"

	"github.com/fastsmt/fastsmt/strategy"
)

// AllowsParOr reports whether a strategy may use par-or, as a shield or for lanes. Where that forgets the definitions
// of recursive functions, it is skipped on some queries with functions or quantifiers that have none.
func (h *History) AllowsParOr() bool {
	return !h.Z3.Has(strategy.ParOrForgets) || slices.Contains(h.Theories, "horn") ||
		!slices.Contains(h.Theories, "functions") && !slices.Contains(h.Theories, "quantifiers")
}

// Instantiates reports whether Z3 decides the queries by instantiating quantifiers.
func (h *History) Instantiates() bool {
	return slices.Contains(h.Theories, "quantifiers") && !slices.Contains(h.Theories, "horn")
}

// ShieldMBQI charges a shield to each new method that runs MBQI under the tool's options.
func (h *History) ShieldMBQI(options map[string]string) { h.shieldsMBQI, h.options = true, options }

// Keeping returns the tactics and parameters of a catalogue that keep holds for.
func Keeping(whole *strategy.Catalogue, keep func(*strategy.Strategy) bool) *strategy.Catalogue {
	kept := &strategy.Catalogue{Version: whole.Version}
	for _, entry := range whole.Tactics {
		entry.Knobs = slices.DeleteFunc(slices.Clone(entry.Knobs), func(k strategy.Knob) bool {
			return slices.ContainsFunc(k.Values, func(value string) bool {
				return !keep(strategy.Tactic(entry.Name, strategy.Param{Name: k.Name, Value: value}))
			})
		})
		if keep(strategy.Tactic(entry.Name)) {
			kept.Tactics = append(kept.Tactics, entry)
		}
	}
	return kept
}

func (h *History) needsShield(sequence *strategy.Strategy) bool {
	return sequence.Solver() == "" && h.Z3.NeedsShield(sequence)
}
