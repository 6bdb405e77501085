// Package datasets finds, reads, deduplicates and splits formulas, and generates the built-in sets.
package datasets

import (
	"strings"

	"github.com/klauspost/compress/s2"

	"github.com/fastsmt/fastsmt/internal/lower"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// Formula is one satisfiability problem: a logic, declarations and assertions.
type Formula struct {
	Name   string // its file, with #n if that holds several
	Logic  string // as declared, or else as detected
	Status string // "sat" or "unsat" if the file says so, and else ""

	inferred bool // the file named no logic
	path     string
	index    int // among the formulas of its file
	hash     string
	packed   []byte // the text, compressed so that a large set fits in memory
}

// newFormula puts a set-logic before body. declared may be empty.
func newFormula(declared, status, body string) (*Formula, error) {
	if mayBeHigherOrder(declared, body) {
		lowered, err := lower.Script(body)
		switch {
		case err == nil:
			// The lowered script has arrays and quantifiers, whatever the logic was.
			declared, body = AnyLogic, lowered
		case strings.HasPrefix(declared, "HO_"), strings.Contains(body, "(-> "):
			return nil, err
		}
	}
	f := &Formula{Logic: declared, Status: status}
	if declared == "" || strings.HasSuffix(declared, "ALL") || declared == "ALL_SUPPORTED" {
		f.Logic, f.inferred = DetectLogic(body), true
	}
	if declared == "" && f.Logic != AnyLogic {
		declared = f.Logic
	}
	text := body
	if declared != "" {
		text = "(set-logic " + declared + ")\n" + body
	}
	f.hash, f.packed = worker.Text(text).Hash(), s2.Encode(nil, []byte(text))
	f.packed = append([]byte(nil), f.packed...) // Encode leaves room for the worst case
	return f, nil
}

// mayBeHigherOrder leaves alone a script with lambda but no arrow sort under a first-order logic: Z3 reads that as arrays.
func mayBeHigherOrder(logic, body string) bool {
	return strings.HasPrefix(logic, "HO_") || strings.Contains(body, "(-> ") || strings.Contains(body, "(@ ") || strings.Contains(body, "((lambda ")
}

// Hash identifies the formula by content. Comments, layout and set-info do not count.
func (f *Formula) Hash() string { return f.hash }

// Prefix returns at most size bytes from the start of Text, and does not hold on to the rest.
func (f *Formula) Prefix(size int) string {
	text := f.Text()
	if len(text) > size {
		return strings.Clone(text[:size])
	}
	return text
}

// Text returns the formula as a script without check-sat, one command a line.
func (f *Formula) Text() string {
	text, err := s2.Decode(nil, f.packed)
	if err != nil {
		panic(err) // we packed it
	}
	return string(text)
}
