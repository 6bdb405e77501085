package policy

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/network"
	"github.com/fastsmt/fastsmt/strategy"
)

// Version 2 has a neural policy that knows tactics and features by name.
const formatVersion = 2

// saved is all that a policy is made from, and its form on disk.
type saved struct {
	Version    int                 `json:"version"`
	Kind       Kind                `json:"kind"`
	Catalogue  *strategy.Catalogue `json:"catalogue"`
	Seed       uint64              `json:"seed"`
	Weights    []matrix            `json:"weights,omitempty"`
	Population [][]strategy.Step   `json:"population,omitempty"`

	Record   string            `json:"record,omitempty"`
	Encoder  *features.Encoder `json:"encoder,omitempty"`
	Features []string          `json:"features,omitempty"` // the name of each of a State's
	Proposer *network.Network  `json:"proposer,omitempty"`
	Judge    *network.Network  `json:"judge,omitempty"`
	Methods  []string          `json:"methods,omitempty"`
}

// Setting is what a policy works on.
type Setting struct {
	Catalogue *strategy.Catalogue
	Encoder   *features.Encoder // makes a State's features; may be nil
	Features  []string          // the name of each of those
	Record    string            // how the policy was trained, for people
	Methods   []string          // whole ones that have served in earlier runs, as tactic expressions
}

// SettingOf returns the setting of a policy of this package.
func SettingOf(p Policy) Setting {
	s := stateOf(p)
	return Setting{s.Catalogue, s.Encoder, s.Features, s.Record, s.Methods}
}

// Adapt returns p for another setting. A neural policy keeps what it knows of the tactics, parameters
// and features that have the same names there. Any other kind starts afresh.
func Adapt(p Policy, to Setting) Policy {
	old := stateOf(p)
	adapted, err := saved{
		Version: formatVersion, Kind: old.Kind, Seed: old.Seed, Proposer: old.Proposer, Judge: old.Judge,
		Catalogue: to.Catalogue, Encoder: to.Encoder, Features: to.Features, Record: to.Record, Methods: to.Methods,
	}.policy()
	if err != nil { // it is not of this package
		return p
	}
	return adapted
}

func stateOf(p Policy) saved {
	if own, ok := p.(interface{ state() saved }); ok {
		return own.state()
	}
	return saved{}
}

func (s saved) state() saved { return s }

type matrix struct {
	Rows    int       `json:"rows"`
	Columns int       `json:"columns"`
	Data    []float64 `json:"data"`
}

// xavier returns random weights scaled so that a layer keeps the variance of its input.
func xavier(rows, columns int, random *rand.Rand) matrix {
	m := matrix{rows, columns, make([]float64, rows*columns)}
	for i := range m.Data {
		m.Data[i] = (2*random.Float64() - 1) * math.Sqrt(6/float64(rows+columns))
	}
	return m
}

func (m matrix) row(i int) []float64 { return m.Data[i*m.Columns : (i+1)*m.Columns] }

// after returns the row vector input times m.
func (m matrix) after(input []float64) []float64 {
	output := mat.NewVecDense(m.Columns, nil)
	output.MulVec(mat.NewDense(m.Rows, m.Columns, m.Data).T(), mat.NewVecDense(len(input), input))
	return output.RawVector().Data
}

// Save writes a policy of this package as JSON.
func Save(out io.Writer, p Policy) error {
	s := stateOf(p)
	if s.Kind == "" {
		return fmt.Errorf("cannot save a %T", p)
	}
	return json.NewEncoder(out).Encode(s)
}

// Load reads what Save wrote, and returns the policy with the catalogue that its steps refer to.
func Load(input io.Reader) (Policy, *strategy.Catalogue, error) {
	var s saved
	err := json.NewDecoder(input).Decode(&s)
	switch {
	case s.Version > formatVersion:
		return nil, nil, fmt.Errorf("the policy has format version %d, and this fastsmt reads up to %d; upgrade it", s.Version, formatVersion)
	case err != nil:
		return nil, nil, fmt.Errorf("not a policy: %w", err)
	case s.Catalogue == nil, slices.ContainsFunc(s.Weights, func(m matrix) bool { return len(m.Data) != m.Rows*m.Columns }):
		return nil, nil, errors.New("the policy is incomplete")
	}
	p, err := s.policy()
	return p, s.Catalogue, err
}
