// Package features turns formulas into vectors for a policy: Z3's probes, bags
// of words, bags of subtrees, and skip-gram embeddings.
package features

import (
	"fmt"
	"math"
)

// Kind is a representation of formulas.
type Kind string

// The representations. All but None come with the probes.
const (
	BagOfWords Kind = "bow"
	Subtrees   Kind = "ast"
	SkipGram   Kind = "skipgram"
	ProbesOnly Kind = "probes"
	None       Kind = "none"
)

// Kinds lists the representations, the default first.
func Kinds() []Kind { return []Kind{BagOfWords, Subtrees, SkipGram, ProbesOnly, None} }

// Encoder is a representation fitted to a set of formulas. It can be stored as JSON.
type Encoder struct {
	Kind       Kind           `json:"kind"`
	Vocabulary map[string]int `json:"vocabulary,omitempty"`
	Vectors    [][]float64    `json:"vectors,omitempty"` // of SkipGram, for each word
}

// Fit builds the vocabulary of a representation from SMT-LIB scripts.
func Fit(kind Kind, scripts []string, seed uint64) (*Encoder, error) {
	e := &Encoder{Kind: kind}
	documents := make([][]string, len(scripts))
	for i, script := range scripts {
		documents[i] = e.items(script)
	}
	switch kind {
	case BagOfWords:
		e.Vocabulary = vocabulary(documents, 0)
	case Subtrees:
		e.Vocabulary = vocabulary(documents, subtreeShare)
	case SkipGram:
		e.Vocabulary = vocabulary(documents, 0)
		e.Vectors = trainSkipGram(documents, e.Vocabulary, seed)
	case ProbesOnly, None:
	default:
		return nil, fmt.Errorf("unknown features %q; expected one of %v", kind, Kinds())
	}
	return e, nil
}

func (e *Encoder) items(script string) []string {
	switch e.Kind {
	case BagOfWords, SkipGram:
		return words(script)
	case Subtrees:
		return subtrees(words(script))
	default:
		return nil
	}
}

// Embed returns the vector of a script. Its length is the same for every script, and may be 0.
func (e *Encoder) Embed(script string) []float64 {
	counts := make([]float64, len(e.Vocabulary))
	for _, item := range e.items(script) {
		if i, ok := e.Vocabulary[item]; ok {
			counts[i]++
		}
	}
	if e.Kind == SkipGram {
		return meanVector(e.Vectors, counts)
	}
	return compress(counts)
}

// Join returns a policy's view of a goal: its probes, then the embedding of the formula that it came from.
func (e *Encoder) Join(probes, embedding []float64) []float64 {
	if e.Kind == None {
		return nil
	}
	return append(compress(probes), embedding...)
}

// Names returns a name for each number that Join gives, if the probes have these names.
func (e *Encoder) Names(probes []string) []string {
	if e.Kind == None {
		return nil
	}
	words := make([]string, len(e.Embed("")))
	for i := range words {
		words[i] = fmt.Sprint("dimension ", i)
	}
	for word, i := range e.Vocabulary {
		if e.Kind != SkipGram {
			words[i] = "word " + word
		}
	}
	return append(probes[:len(probes):len(probes)], words...)
}

// compress brings counts of any size near the range 0 to 2.
func compress(counts []float64) []float64 {
	scaled := make([]float64, len(counts))
	for i, count := range counts {
		scaled[i] = math.Sqrt(math.Log1p(max(0, count))) / 2
	}
	return scaled
}
