package models

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/fastsmt/fastsmt/strategy"
)

const (
	formatKey     = "fastsmt strategy format"
	formatVersion = 1
)

// Model is a strategy with the record of its training. A file without our header has only Name and Strategy.
type Model struct {
	Name     string             `json:"name"`
	Strategy *strategy.Strategy `json:"-"`

	Logic        string `json:"logic"`
	Z3Version    string `json:"z3_version"`
	Data         string `json:"data"`
	Budget       string `json:"budget"`
	HeldOut      string `json:"held_out"`
	BeatsDefault bool   `json:"beats_default"` // on held-out formulas
}

type field struct {
	key   string
	value *string
}

func (m *Model) header(format, beats *string) []field {
	return []field{
		{formatKey, format}, {"logic", &m.Logic}, {"z3", &m.Z3Version}, {"data", &m.Data},
		{"budget", &m.Budget}, {"held-out", &m.HeldOut}, {"beats default", beats},
	}
}

// Parse reads the text of a strategy file. It mends a strategy that could give up before Z3's default would.
func Parse(name, text string) (Model, error) {
	model := Model{Name: name}
	var format, beats string
	for line := range strings.Lines(text) {
		comment, _ := strings.CutPrefix(strings.TrimSpace(line), ";")
		key, value, _ := strings.Cut(comment, ":")
		for _, f := range model.header(&format, &beats) {
			if f.key == strings.TrimSpace(key) && (format != "" || f.key == formatKey) {
				*f.value = strings.TrimSpace(value)
			}
		}
	}
	if version, _ := strconv.Atoi(format); version > formatVersion {
		return Model{}, fmt.Errorf("the strategy has format version %d, and this fastsmt reads up to %d; upgrade it", version, formatVersion)
	}
	model.BeatsDefault = beats == "yes"
	parsed, err := strategy.Parse(text)
	if err != nil {
		return model, err
	}
	model.Strategy = parsed.EndingInDefault(model.Logic).Guarded()
	return model, nil
}

// Text returns the model as a strategy file: comment lines, then one tactic expression.
func (m Model) Text() string {
	format, beats := strconv.Itoa(formatVersion), "no"
	if m.BeatsDefault {
		beats = "yes"
	}
	var out strings.Builder
	for _, f := range m.header(&format, &beats) {
		// A line break in a folder's name must not end the comment.
		fmt.Fprintf(&out, "; %s: %s\n", f.key, strings.Join(strings.FieldsFunc(*f.value, unicode.IsControl), " "))
	}
	return out.String() + m.Strategy.Guarded().Indented() + "\n"
}

// VersionNotice returns a line for the user if the model was trained on another Z3 version, and else "".
func (m Model) VersionNotice(z3Version string) string {
	if m.Z3Version == "" || m.Z3Version == z3Version {
		return ""
	}
	return fmt.Sprintf("%s was trained on Z3 %s and this is Z3 %s; train again for the best result", m.Name, m.Z3Version, z3Version)
}
