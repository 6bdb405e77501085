package history

import (
	"slices"
	"strconv"

	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// seeds moves the seed between a method's text and a trial. It holds the catalogue that still has seeds as parameters.
type seeds struct{ catalogue *strategy.Catalogue }

// splitSeeds also returns the catalogue of methods. A search that could choose the seed would learn which one was lucky.
func splitSeeds(z3 strategy.Z3, whole *strategy.Catalogue) (seeds, *strategy.Catalogue) {
	methods := &strategy.Catalogue{Version: whole.Version}
	for _, entry := range whole.Tactics {
		if entry.Knobs = slices.DeleteFunc(slices.Clone(entry.Knobs), strategy.Knob.IsSeed); z3.CanBeSliced(strategy.Tactic(entry.Name)) {
			methods.Tactics = append(methods.Tactics, entry)
		}
	}
	if !slices.ContainsFunc(methods.Tactics, func(e strategy.Entry) bool { return e.Solver }) {
		methods.Tactics = append(methods.Tactics, strategy.Entry{Name: "smt", Solver: true}) // it stands in for them in a slice
	}
	return seeds{whole}, methods
}

// with returns a sequence under a seed, and the seed that it had. That is -1 if the sequence cannot take this one.
func (s seeds) with(sequence *strategy.Strategy, seed int) (changed *strategy.Strategy, had int) {
	steps := s.catalogue.Steps(sequence)
	if steps == nil {
		return sequence, -1
	}
	last := steps[len(steps)-1]
	knobs := s.catalogue.Tactics[last.Tactic].Knobs
	k := slices.IndexFunc(knobs, strategy.Knob.IsSeed)
	if k < 0 || !slices.Contains(knobs[k].Values, strconv.Itoa(seed)) {
		return sequence, -1
	}
	had, _ = strconv.Atoi(knobs[k].Values[last.Values[k]]) // else it counts as 0
	last.Values[k] = slices.Index(knobs[k].Values, strconv.Itoa(seed))
	return s.catalogue.Sequence(steps), had
}

func (s seeds) reseed(sequence *strategy.Strategy, seed int) *strategy.Strategy {
	if changed, had := s.with(sequence, seed); had >= 0 {
		return changed
	}
	return nil
}

func (s seeds) strip(sequence *strategy.Strategy) (*strategy.Strategy, int) {
	stripped, had := s.with(sequence, 0)
	return stripped, max(had, 0)
}

// texts returns a sequence under each seed, or nil if it takes none.
func (s seeds) texts(sequence *strategy.Strategy) (texts []string) {
	for seed := range tuning.Seeds {
		seeded, had := s.with(sequence, seed)
		if had < 0 {
			return nil
		}
		texts = append(texts, seeded.String())
	}
	return texts
}
