package strategy

import (
	"bytes"
	_ "embed" // for the built-in catalogue
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// Version 2 has added since, before, beside and parameters that stand for global options.
const catalogueVersion = 2

//go:embed catalogue.json
var builtinCatalogue string

// Catalogue lists the tactics and parameter values that training may combine.
type Catalogue struct {
	Version int     `json:"version"`
	Tactics []Entry `json:"tactics"`
}

// Entry is a tactic of a Catalogue.
type Entry struct {
	Name      string   `json:"name"`
	Solver    bool     `json:"solver,omitempty"`    // it tries to decide the goal, and so ends a sequence
	Weight    int      `json:"weight,omitempty"`    // how often random steps take it, against 1 for most
	Needs     []string `json:"needs,omitempty"`     // what a random sequence puts before it, since it fails on most goals otherwise
	Solvers   []string `json:"solvers,omitempty"`   // the only ones that may follow it; any if empty
	Logics    []string `json:"logics,omitempty"`    // where it is offered; everywhere if empty
	Transient bool     `json:"transient,omitempty"` // some supported versions of Z3 lack it
	Knobs     []Knob   `json:"params,omitempty"`
	Theories  []string `json:"theories,omitempty"` // For keeps it if the formulas use one of these; always if empty
	Module    string   `json:"module,omitempty"`   // under which Z3 has its parameters as global options
	Since     string   `json:"since,omitempty"`    // the first version of Z3 on which it is known to act
	Before    string   `json:"before,omitempty"`   // the first on which it no longer does
}

// Knob is a parameter with the values to try, in increasing order.
type Knob struct {
	Name      string   `json:"name"`
	Values    []string `json:"values"`
	Default   string   `json:"default,omitempty"` // Z3's own value, which is not printed; else the first is the usual one
	Logics    []string `json:"logics,omitempty"`
	Transient bool     `json:"transient,omitempty"`
	Weight    int      `json:"weight,omitempty"` // how often random changes take it, against 1 for most
	Theories  []string `json:"theories,omitempty"`
	Since     string   `json:"since,omitempty"`
	Before    string   `json:"before,omitempty"`
	Beside    *Beside  `json:"beside,omitempty"`
}

// Beside says that a Knob acts only while another of its tactic has some value. Sequence leaves it out otherwise.
type Beside struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Since string `json:"since,omitempty"` // on earlier versions of Z3 the knob always acts
}

// cataloguedLogics have entries of their own, and otherLogics stands for the rest.
var cataloguedLogics = []string{"QF_NIA", "QF_NRA", "QF_LIA", "QF_LRA", "QF_BV"}

const otherLogics = "other"

// BuiltinCatalogue returns the catalogue for logic, or the general one if it has none.
func BuiltinCatalogue(logic string) *Catalogue {
	catalogue, err := ParseCatalogue(builtinCatalogue, logic)
	if err != nil {
		panic(err) // the text is fixed, and tested
	}
	return catalogue
}

// ParseCatalogue reads a catalogue in JSON, and keeps what it offers for logic.
func ParseCatalogue(text, logic string) (*Catalogue, error) {
	var c Catalogue
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&c)
	if c.Version > catalogueVersion {
		return nil, fmt.Errorf("the catalogue has format version %d, and this fastsmt reads up to %d; upgrade it", c.Version, catalogueVersion)
	}
	if err != nil {
		return nil, placeJSONError(text, err)
	}
	if !slices.Contains(cataloguedLogics, logic) {
		logic = otherLogics
	}
	elsewhere := func(logics []string) bool {
		return len(logics) > 0 && !slices.ContainsFunc(logics, func(l string) bool { return strings.EqualFold(l, logic) })
	}
	c.Version = catalogueVersion
	c.Tactics = slices.DeleteFunc(c.Tactics, func(e Entry) bool { return elsewhere(e.Logics) })
	for i := range c.Tactics {
		entry := &c.Tactics[i]
		entry.Knobs = slices.DeleteFunc(entry.Knobs, func(k Knob) bool { return elsewhere(k.Logics) })
		if slices.Contains(cataloguedLogics, logic) { // the logic says it all
			entry.Theories = nil
		}
		if err := entry.check(); err != nil {
			return nil, fmt.Errorf("tactic %q: %w", entry.Name, err)
		}
	}
	if !slices.ContainsFunc(c.Tactics, func(e Entry) bool { return e.Solver }) {
		return nil, errors.New(`no tactic for this logic has "solver": true; add one, such as smt`)
	}
	return &c, nil
}

func placeJSONError(text string, err error) error {
	offset := int64(len(text))
	if syntax := (*json.SyntaxError)(nil); errors.As(err, &syntax) {
		offset = syntax.Offset
	} else if mismatch := (*json.UnmarshalTypeError)(nil); errors.As(err, &mismatch) {
		offset, err = mismatch.Offset, fmt.Errorf("%s must be a %s, found a %s", mismatch.Field, mismatch.Type.Kind(), mismatch.Value)
	} else if _, field, unknown := strings.Cut(err.Error(), "unknown field "); unknown {
		offset = int64(strings.Index(text, field) + 1)
	}
	before := []byte(text[:offset])
	place := smtlib.Pos{Line: int32(bytes.Count(before, []byte("\n")) + 1), Column: int32(max(1, len(before)-bytes.LastIndexByte(before, '\n')-1))}
	return place.Errorf("not a catalogue: %v", err)
}

// check makes sure that each name and value is one word of a strategy.
func (e Entry) check() error {
	readsBack := func(s *Strategy) bool {
		parsed, err := Parse(s.String())
		return err == nil && parsed.equal(s)
	}
	if !readsBack(Tactic(e.Name)) {
		return errors.New("this is not the name of a tactic")
	}
	versions := []string{e.Since, e.Before}
	for _, knob := range e.Knobs {
		if len(knob.Values) == 0 {
			return fmt.Errorf("parameter %q has no values", knob.Name)
		}
		if versions = append(versions, knob.Since, knob.Before); knob.Beside != nil {
			versions = append(versions, knob.Beside.Since)
		}
		for _, value := range knob.Values {
			if !readsBack(Tactic(e.Name, Param{knob.Name, value})) {
				return fmt.Errorf("%q with the value %q is not a parameter", knob.Name, value)
			}
		}
	}
	if i := slices.IndexFunc(versions, func(v string) bool { return v != "" && Z3Version(v) == Z3{} }); i >= 0 {
		return fmt.Errorf("%q is no version of Z3; expected one such as 5.1.0", versions[i])
	}
	return nil
}

// On returns the catalogue less the tactics and parameters that do not act on a version of Z3.
func (c *Catalogue) On(z Z3) *Catalogue {
	idle := func(since, before string) bool {
		return z.Before(Z3Version(since)) || before != "" && !z.Before(Z3Version(before))
	}
	kept := &Catalogue{Version: c.Version}
	for _, entry := range c.Tactics {
		entry.Knobs = slices.DeleteFunc(slices.Clone(entry.Knobs), func(k Knob) bool { return idle(k.Since, k.Before) })
		for i, knob := range entry.Knobs {
			if knob.Beside != nil && z.Before(Z3Version(knob.Beside.Since)) {
				entry.Knobs[i].Beside = nil
			}
		}
		if !idle(entry.Since, entry.Before) {
			kept.Tactics = append(kept.Tactics, entry)
		}
	}
	return kept
}

// hornTheory shuts out all tactics that do not name it, since they destroy the form of the clauses or cannot solve them.
const hornTheory = "horn"

// For returns the catalogue for formulas that use theories, as datasets.Theories names them, and are asked under
// options, such as smt.mbqi. An option's value becomes the default of its parameter, so that a method can undo it.
func (c *Catalogue) For(theories []string, options map[string]string) *Catalogue {
	onlyHorn := slices.Contains(theories, hornTheory) && slices.ContainsFunc(c.Tactics, func(e Entry) bool { return slices.Contains(e.Theories, hornTheory) })
	kept := &Catalogue{Version: c.Version}
	for _, entry := range c.Tactics {
		if !matters(entry.Theories, theories) || onlyHorn && !slices.Contains(entry.Theories, hornTheory) {
			continue
		}
		entry.Knobs = slices.DeleteFunc(slices.Clone(entry.Knobs), func(k Knob) bool { return !matters(k.Theories, theories) })
		for i := range entry.Knobs {
			if knob, value := &entry.Knobs[i], options[entry.globalName(entry.Knobs[i].Name)]; value != "" && !knob.IsSeed() {
				if knob.Default = value; !slices.Contains(knob.Values, value) {
					knob.Values = append(slices.Clip(knob.Values), value)
				}
			}
		}
		kept.Tactics = append(kept.Tactics, entry)
	}
	return kept
}

// matters reports whether an entry or a knob is for one of the theories in use. One that names none is for all.
func matters(its, inUse []string) bool { return len(its) == 0 || meet(its, inUse) }

func meet(a, b []string) bool {
	return slices.ContainsFunc(a, func(theory string) bool { return slices.Contains(b, theory) })
}

// globalName returns the option that sets a parameter of the tactic for all of Z3, or "" if there is none.
func (e Entry) globalName(parameter string) string {
	if name, isGlobal := strings.CutPrefix(parameter, globalPrefix); isGlobal {
		return name
	}
	if e.Module == "" {
		return ""
	}
	return e.Module + "." + parameter
}

// IsSeed reports whether the parameter seeds the tactic's random choices.
func (k Knob) IsSeed() bool {
	return (k.Name == "seed" || strings.HasSuffix(k.Name, "random_seed")) && k.Default == "0" && slices.Contains(k.Values, "0")
}

// Portable returns the catalogue less the tactics and parameters that some supported version of Z3 lacks.
func (c *Catalogue) Portable() *Catalogue {
	kept := &Catalogue{Version: c.Version}
	for _, entry := range c.Tactics {
		entry.Knobs = slices.DeleteFunc(slices.Clone(entry.Knobs), func(k Knob) bool { return k.Transient || k.Since != "" || k.Before != "" })
		if !entry.Transient && entry.Since == "" && entry.Before == "" {
			kept.Tactics = append(kept.Tactics, entry)
		}
	}
	return kept
}

// Accepted returns the catalogue less what accepts rejects, and a description of each such part.
func (c *Catalogue) Accepted(accepts func(*Strategy) bool) (kept *Catalogue, dropped []string) {
	kept = &Catalogue{Version: c.Version}
	for _, entry := range c.Tactics {
		uses := func(knobs ...Knob) *Strategy {
			all := []*Strategy{Tactic(entry.Name)}
			for _, knob := range knobs {
				for _, value := range knob.Values {
					all = append(all, Tactic(entry.Name, Param{knob.Name, value}))
				}
			}
			return Then(all...)
		}
		switch {
		case accepts(uses(entry.Knobs...)):
		case !accepts(uses()):
			dropped = append(dropped, entry.Name)
			continue
		default:
			entry.Knobs = slices.DeleteFunc(slices.Clone(entry.Knobs), func(knob Knob) bool {
				if accepts(uses(knob)) {
					return false
				}
				dropped = append(dropped, entry.Name+" :"+knob.Name)
				return true
			})
		}
		kept.Tactics = append(kept.Tactics, entry)
	}
	return kept, dropped
}
