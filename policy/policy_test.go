package policy

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/strategy"
)

var catalogue = strategy.BuiltinCatalogue("QF_NIA")

func steps(t *testing.T, text string) []strategy.Step {
	t.Helper()
	parsed, err := strategy.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return catalogue.Steps(parsed)
}

// lessons teaches one sequence for each value of the only feature.
func lessons(sequences ...[]strategy.Step) (samples []Sample) {
	for range 20 {
		for feature, sequence := range sequences {
			for i, step := range sequence {
				samples = append(samples, Sample{State{sequence[:i], []float64{float64(feature)}}, []Choice{{step, 1}}, 1})
			}
		}
	}
	return samples
}

func trained(t *testing.T, kind Kind, samples []Sample) Policy {
	t.Helper()
	p, err := New(kind, catalogue, 1)
	if err == nil {
		p, err = p.Learn(t.Context(), samples, rand.New(rand.NewPCG(1, 2)))
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func likeliest(p Policy, state State) strategy.Step {
	choices := p.Choices(state, rand.New(rand.NewPCG(1, 2)))
	return slices.MaxFunc(choices, func(a, b Choice) int { return int(math.Copysign(1, a.Probability-b.Probability)) }).Step
}

func TestNeuralLearnsTacticsAndParametersFromFeatures(t *testing.T) {
	sequences := [][]strategy.Step{
		steps(t, "(then (using-params simplify :som true) qfnra-nlsat)"),
		steps(t, "(then simplify (using-params nla2bv :nla2bv_bv_size 2 :nla2bv_max_bv_size 8) qfbv)"),
	}
	p := trained(t, Neural, lessons(sequences...))
	for feature, sequence := range sequences {
		for i, want := range sequence {
			if got := likeliest(p, State{sequence[:i], []float64{float64(feature)}}); !got.Equal(want) {
				t.Errorf("sequence %d, step %d: got %v, want %v", feature, i, got, want)
			}
		}
	}
}

func TestLearnersRepeatWhatWorked(t *testing.T) {
	sequence := steps(t, "(then simplify solve-eqs smt)")
	for _, kind := range []Kind{Bilinear, Evolution} {
		p := trained(t, kind, lessons(sequence))
		for i, want := range sequence {
			if got := likeliest(p, State{Steps: sequence[:i]}); !got.Equal(want) {
				t.Errorf("%s, step %d: got %v, want %v", kind, i, got, want)
			}
		}
	}
}

func TestSaveAndLoad(t *testing.T) {
	for _, kind := range Kinds() {
		p := trained(t, kind, lessons(steps(t, "(then simplify smt)")))
		var file bytes.Buffer
		if err := Save(&file, p); err != nil {
			t.Fatal(err)
		}
		loaded, _, err := Load(&file)
		if err != nil {
			t.Fatal(err)
		}
		state := State{Features: []float64{0}}
		want, total := p.Choices(state, rand.New(rand.NewPCG(3, 4))), 0.0
		if got := loaded.Choices(state, rand.New(rand.NewPCG(3, 4))); !reflect.DeepEqual(got, want) {
			t.Errorf("%s chooses differently after loading", kind)
		}
		for _, choice := range want {
			total += choice.Probability
		}
		if math.Abs(total-1) > 1e-9 {
			t.Errorf("%s: probabilities add up to %v", kind, total)
		}
	}
	if _, _, err := Load(strings.NewReader(`{"version": 3}`)); err == nil || !strings.Contains(err.Error(), "version 3") {
		t.Errorf("a newer format gave %v", err)
	}
}

func TestMutantsAreWellFormed(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	sequence, mate := steps(t, "(then simplify smt)"), steps(t, "(then nla2bv qfbv)")
	for range 2000 {
		sequence = Mutate(catalogue, sequence, mate, random)
		for i, step := range sequence {
			if catalogue.Tactics[step.Tactic].Solver != (i == len(sequence)-1) || len(sequence) > strategy.MaxSteps || !catalogue.Allows(sequence) {
				t.Fatalf("bad mutant %s", catalogue.Sequence(sequence))
			}
		}
	}
}
