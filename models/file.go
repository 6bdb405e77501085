package models

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/fastsmt/fastsmt/strategy"
)

const (
	strategyKey     = "fastsmt strategy format"
	noHarmKey       = "no harm on"
	optionsKey      = "options"
	conversationKey = "conversation"
	formatVersion   = 2 // it has added optionsKey and conversationKey; a file without those is still written as version 1
)

// Model is a strategy or a plan with the record of its training. A file without our header has only Name and Strategy.
type Model struct {
	Name     string             `json:"name"`
	Strategy *strategy.Strategy `json:"-"`

	Logic        string `json:"logic"`
	Z3Version    string `json:"z3_version"`
	Data         string `json:"data"`
	Budget       string `json:"budget"`
	HeldOut      string `json:"held_out"`
	BeatsDefault bool   `json:"beats_default"`        // on held-out formulas
	NoHarmOn     string `json:"no_harm_on,omitempty"` // families that it was not trained on, with the result

	// Conversation is a plan's method for a whole conversation, or the zero Slice. It is Z3's default with global options,
	// or else another solver, which is kept alive and has each check for the slice's limit before z3 gets it.
	Conversation strategy.Slice `json:"-"`

	// AfterUnknown is how long slices may go on once the user's z3 has said unknown. It is nil if that was not learned.
	AfterUnknown *time.Duration `json:"-"`
	// BoundedLead is how long the bounded engine runs before the slices start, and BoundedRest its
	// longest rest between two turns from then on. They are nil if they were not learned.
	BoundedLead *time.Duration `json:"-"`
	BoundedRest *time.Duration `json:"-"`
}

type durationField struct {
	key   string
	value **time.Duration
}

func (m *Model) durations() []durationField {
	return []durationField{{"after unknown", &m.AfterUnknown}, {"bounded lead", &m.BoundedLead}, {"bounded rest", &m.BoundedRest}}
}

type field struct {
	key   string
	value *string
}

func (m *Model) header(beats *string) []field {
	return []field{
		{"logic", &m.Logic}, {"z3", &m.Z3Version}, {"data", &m.Data}, {"budget", &m.Budget}, {"held-out", &m.HeldOut}, {"beats default", beats},
	}
}

// headerIn returns the values of the lines "; key: value", from that of formatKey on. It is empty without that line.
func headerIn(text, formatKey string) map[string]string {
	values := map[string]string{}
	for line := range strings.Lines(text) {
		comment, _ := strings.CutPrefix(strings.TrimSpace(line), ";")
		key, value, found := strings.Cut(comment, ":")
		if key = strings.TrimSpace(key); found && (len(values) > 0 || key == formatKey) {
			values[key] = strings.TrimSpace(value)
		}
	}
	return values
}

// read returns the header and the expression as they are written. what is "strategy" or "plan".
func read(name, text, what, formatKey string) (model Model, err error) {
	values, beats := headerIn(text, formatKey), ""
	if version, _ := strconv.Atoi(values[formatKey]); version > formatVersion {
		return Model{}, fmt.Errorf("the %s has format version %d, and this fastsmt reads up to %d; upgrade it", what, version, formatVersion)
	}
	for _, f := range model.header(&beats) {
		*f.value = values[f.key]
	}
	model.Name, model.BeatsDefault, model.NoHarmOn = name, beats == "yes", values[noHarmKey]
	for _, f := range model.durations() {
		if written, learned := values[f.key]; learned {
			duration, err := time.ParseDuration(written)
			if err != nil || duration < 0 {
				return Model{}, fmt.Errorf("expected a duration such as 0s or 200ms for %q, found %.40q", f.key, written)
			}
			*f.value = &duration
		}
	}
	var options []strategy.Param
	for word := range strings.FieldsSeq(values[optionsKey]) {
		name, value, _ := strings.Cut(word, "=")
		if _, err := strategy.Parse("(using-params smt :" + name + " " + value + ")"); err != nil || name == "" || strings.ContainsAny(word, "()") {
			return Model{}, fmt.Errorf("expected options such as smt.seq.min_unfolding=16 for %q, found %.60q", optionsKey, word)
		}
		options = append(options, strategy.Param{Name: name, Value: value})
	}
	if model.Strategy, err = strategy.Parse(text); err == nil {
		model.Strategy = model.Strategy.WithGlobals(options)
	}
	return model, err
}

// Parse reads the text of a strategy file. It mends an ending that could give up before Z3's default would. Use For before you run the strategy.
func Parse(name, text string) (Model, error) {
	if isPlan(text) {
		return Model{}, errors.New("this is a plan, which only fastsmt solve can run; for Z3, use the " + FileName + " beside it")
	}
	model, err := read(name, text, "strategy", strategyKey)
	if err == nil {
		model.Strategy = model.Strategy.EndingInDefault(model.Logic)
	}
	return model, err
}

// For returns the strategy as z should run it: with the guards that z needs, and without those that were written for an older Z3.
// A learned one is also Gated. One that was written by hand has no record of its data, and runs as written where it needs no guard.
func (m Model) For(z strategy.Z3) *strategy.Strategy {
	s := m.Strategy
	if m.Z3Version != "" && strategy.Z3Version(m.Z3Version).Before(z) {
		s = z.Unguarded(s, m.Logic)
	}
	if s = z.Guarded(s); m.Data == "" {
		return s
	}
	return z.Gated(s, m.Logic)
}

// Text returns the model as a strategy file for its own Z3: comment lines, then one tactic expression.
func (m Model) Text() string {
	tactic, options := m.For(strategy.Z3Version(m.Z3Version)).Globals()
	return m.headerText(strategyKey, options...) + tactic.Indented() + "\n"
}

func (m Model) headerText(formatKey string, options ...strategy.Param) string {
	beats := "no"
	if m.BeatsDefault {
		beats = "yes"
	}
	var out strings.Builder
	version, fields, settings := 1, m.header(&beats), ""
	for _, option := range options {
		settings = strings.TrimSpace(settings + " " + option.Name + "=" + option.Value)
	}
	if settings != "" {
		version, fields = formatVersion, append(fields, field{optionsKey, &settings})
	}
	if whole := m.Conversation; whole.Method != nil {
		text := whole.Method.String()
		if whole.Limit > 0 {
			text = strategy.TryFor(whole.Method, whole.Limit).String()
		}
		version, fields = formatVersion, append(fields, field{conversationKey, &text})
	}
	fmt.Fprintf(&out, "; %s: %d\n", formatKey, version)
	if m.NoHarmOn != "" {
		fields = append(fields, field{noHarmKey, &m.NoHarmOn})
	}
	for _, f := range fields {
		// A line break in a folder's name must not end the comment.
		fmt.Fprintf(&out, "; %s: %s\n", f.key, strings.Join(strings.FieldsFunc(*f.value, unicode.IsControl), " "))
	}
	for _, f := range m.durations() {
		if duration := *f.value; duration != nil {
			fmt.Fprintf(&out, "; %s: %v\n", f.key, duration.Round(time.Millisecond))
		}
	}
	return out.String()
}

// VersionNotice returns a line for the user if the model was trained on another Z3 version, and else "".
func (m Model) VersionNotice(z3Version string) string {
	if m.Z3Version == "" || m.Z3Version == z3Version {
		return ""
	}
	return fmt.Sprintf("%s was trained on Z3 %s and this is Z3 %s; train again for the best result", m.Name, m.Z3Version, z3Version)
}
