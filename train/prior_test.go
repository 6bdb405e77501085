package train

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/propose"
)

func firstMethodsOf(t *testing.T, o Options, logic string, theories ...string) (texts []string) {
	t.Helper()
	o.Policy = policy.Neural
	r := &run{options: o, history: history.New(strategy.Z3{}, logic, strategy.BuiltinCatalogue(logic).For(theories, nil), theories...)}
	blank, err := policy.New(o.Policy, r.history.Catalogue, 1)
	if err != nil {
		t.Fatal(err)
	}
	if o.Prior != NoPrior {
		r.prior = blank
	}
	for _, m := range r.firstMethods(propose.New(r.history, o.Policy, blank, false, rand.New(rand.NewPCG(1, 1)))) {
		texts = append(texts, m.Text)
	}
	return texts
}

// tacticsIn leaves out the parameters, since a catalogue drops those that do nothing.
func tacticsIn(method string) string {
	return regexp.MustCompile(`using-params| :\S+ [^\s()]+|[() ]`).ReplaceAllString(method, "")
}

func TestTheShippedPriorStartsFromTheShippedModelOfTheLogic(t *testing.T) {
	model, err := models.Load("ALL")
	if err != nil {
		t.Fatal(err)
	}
	theories := []string{"arithmetic", "arrays", "bit-vectors", "functions", "quantifiers", "strings"}
	if got, want := firstMethodsOf(t, Options{}, "ALL", theories...), model.Strategy.Sequences()[0].String(); len(got) < 3 || tacticsIn(got[0]) != tacticsIn(want) {
		t.Errorf("got %q, want several, and first %s", got, want)
	}
	got := firstMethodsOf(t, Options{Prior: ShippedPrior}, "ALL", "arithmetic", "functions", "quantifiers")
	if text := strings.Join(got, " "); len(got) == 0 || strings.Contains(text, "bv") || strings.Contains(text, "bit-blast") {
		t.Errorf("without bit-vectors, got %q", got)
	}
	for _, prior := range []string{NoPrior, "ours.json"} {
		if got := firstMethodsOf(t, Options{Prior: prior}, "ALL", theories...); got != nil {
			t.Errorf("--prior %s: got %q", prior, got)
		}
	}
	if got := firstMethodsOf(t, Options{}, "HORN", "horn"); got != nil {
		t.Errorf("a logic without a model: got %q", got)
	}
	if got := firstMethodsOf(t, Options{From: strategy.Tactic("smt")}, "ALL", theories...); !slices.Equal(got, []string{"smt"}) {
		t.Errorf("--from: got %q", got)
	}
}
