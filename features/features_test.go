package features

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

const product = "(declare-const x Int)(declare-fun f (Int) Int)(assert (let ((?y (* x x 7))) (> (f ?y) 0)))"

func TestWordsAndSubtrees(t *testing.T) {
	if got, want := strings.Join(words(product), " "), "( let ( ( name ( * name name number ) ) ) ( > ( name name ) 0 ) )"; got != want {
		t.Errorf("words are %s", got)
	}
	if got := subtrees(words(product)); !slices.Contains(got, "(* name number)") || !slices.Contains(got, "(> 0 name)") {
		t.Errorf("subtrees are %q", got)
	}
}

func TestRareSubtreesAreCut(t *testing.T) {
	for common, kept := range map[int]bool{19: true, 20: false} {
		e, _ := Fit(Subtrees, append(slices.Repeat([]string{product}, common), "(assert (xor a b))"), 1)
		if _, ok := e.Vocabulary["(xor name)"]; ok != kept {
			t.Errorf("in 1 of %d formulas: kept is %v", common+1, ok)
		}
	}
}

func TestEmbeddingsIgnoreNamesAndTellOperatorsApart(t *testing.T) {
	other := strings.ReplaceAll(product, "*", "+")
	for _, kind := range []Kind{BagOfWords, Subtrees, SkipGram} {
		e, err := Fit(kind, []string{product, other}, 1)
		if err != nil {
			t.Fatal(err)
		}
		if v := e.Embed(product); !slices.Equal(v, e.Embed(strings.ReplaceAll(product, "x", "width"))) || slices.Equal(v, e.Embed(other)) {
			t.Errorf("%s gives %v", kind, v)
		}
	}
}

func TestSkipGramPutsWordsWithLikeNeighboursTogether(t *testing.T) {
	scripts := []string{"(assert (+ 1 1 1 1))", "(assert (- 1 1 1 1))", "(assert (and true true true true))"}
	for i := range scripts {
		scripts[i] = strings.Repeat(scripts[i], 50)
	}
	e, _ := Fit(SkipGram, scripts, 1)
	distance := func(a, b string) float64 {
		return floats.Distance(e.Vectors[e.Vocabulary[a]], e.Vectors[e.Vocabulary[b]], 2)
	}
	if distance("+", "-") >= distance("+", "and") {
		t.Errorf("+ is %v from - and %v from and", distance("+", "-"), distance("+", "and"))
	}
}

func ExampleFit() {
	encoder, _ := Fit(BagOfWords, []string{"(declare-const x Int) (assert (> (* x x) 2))"}, 1)
	fmt.Println(encoder.Vocabulary)
	// Output: map[*:0 >:1 name:2 number:3]
}
