package prior

// A prior's file is a policy's, with the portfolio as a first member that policy.Load passes over.
// It comes first so that solve need not read the rest.

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/strategy"
)

const formatVersion = 1

// Join returns the file of a prior, given what policy.Save has written.
func (p *Portfolio) Join(savedPolicy []byte) ([]byte, error) {
	text, err := json.Marshal(p)
	return slices.Concat([]byte(`{"portfolio":`), text, []byte(",\n"), bytes.TrimPrefix(savedPolicy, []byte("{"))), err
}

// Read returns the portfolio of a prior's file. A prior that was learned from runs alone has only
// the methods that it remembers, and its portfolio takes each of those for as good as any other.
func Read(file io.Reader) (*Portfolio, error) {
	decoder := json.NewDecoder(file)
	if opening, err := decoder.Token(); err != nil || opening != json.Delim('{') {
		return nil, errors.New("not a prior; make one with `fastsmt prior`")
	}
	var remembered []string
	isPolicy := false
	for decoder.More() {
		name, err := decoder.Token()
		switch {
		case err != nil:
		case name == "portfolio":
			p := &Portfolio{}
			err := decoder.Decode(p)
			return p, p.check(err)
		case name == "methods":
			err = decoder.Decode(&remembered)
		default:
			isPolicy, err = isPolicy || name == "catalogue", decoder.Decode(&json.RawMessage{})
		}
		if err != nil {
			return nil, fmt.Errorf("not a prior: %w", err)
		}
	}
	if _, err := decoder.Token(); err != nil || !isPolicy {
		return nil, errors.New("not a prior, or only the start of one; make one with `fastsmt prior`")
	}
	p := ofMethods(remembered)
	return p, p.check(nil)
}

// ofMethods has an example for each method, which only that method solves.
func ofMethods(texts []string) *Portfolio {
	const usualRun = 80 * time.Millisecond
	p := &Portfolio{Version: formatVersion, Methods: []Method{{table.Baseline, table.Always}}}
	for i, text := range texts {
		needs := bytes.Repeat([]byte{never}, 1+len(texts))
		needs[1+i] = firstSymbol + byte(stepFor(usualRun))
		p.Methods, p.Examples = append(p.Methods, Method{text, table.Always}), append(p.Examples, Example{Weight: 1, Needs: string(needs)})
	}
	return p
}

// check returns why a portfolio that was decoded with an error, or nil, cannot be used.
func (p *Portfolio) check(decoding error) error {
	switch {
	case p.Version > formatVersion:
		return fmt.Errorf("the portfolio has format version %d, and this fastsmt reads up to %d; upgrade it", p.Version, formatVersion)
	case decoding != nil:
		return fmt.Errorf("not a prior: %w", decoding)
	case len(p.Methods) == 0 || p.Methods[0].Text != table.Baseline:
		return fmt.Errorf("the portfolio's first method must be %s", table.Baseline)
	}
	for i, method := range p.Methods {
		parsed, err := strategy.Parse(method.Text)
		if err == nil {
			err = errors.Join(parsed.CheckPlan(nil), method.Applies.Check(p.Features))
		}
		if err != nil {
			return fmt.Errorf("method %d of the portfolio: %w", i+1, err)
		}
	}
	isFaulty := func(need rune) bool {
		return need != never && (need < firstSymbol || int(need-firstSymbol) >= len(Limits))
	}
	for i, e := range p.Examples {
		if len(e.Levels) != len(p.Features) || len(e.Needs) != len(p.Methods) || strings.ContainsFunc(e.Needs, isFaulty) || e.Weight < 0 || e.Weight > math.MaxFloat32 {
			return fmt.Errorf("example %d of the portfolio is damaged; make the prior again", i+1)
		}
	}
	return nil
}

// Profile returns the portfolio's Features of a query.
func (p *Portfolio) Profile(script string, incremental bool) []float64 {
	return table.Profile(p.Features, script, incremental)
}
