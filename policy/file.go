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

	"github.com/fastsmt/fastsmt/strategy"
)

const formatVersion = 1

// saved is all that a policy is made from, and its form on disk.
type saved struct {
	Version    int                 `json:"version"`
	Kind       Kind                `json:"kind"`
	Catalogue  *strategy.Catalogue `json:"catalogue"`
	Seed       uint64              `json:"seed"`
	Weights    []matrix            `json:"weights,omitempty"`
	Population [][]strategy.Step   `json:"population,omitempty"`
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
	own, ok := p.(interface{ state() saved })
	if !ok {
		return fmt.Errorf("cannot save a %T", p)
	}
	return json.NewEncoder(out).Encode(own.state())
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
