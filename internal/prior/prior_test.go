package prior

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/table"
)

// small has two families that the baseline never solves. Each has a cure, a twin of that, and a liar that is quicker.
func small() *table.Table {
	t := &table.Table{Features: []string{"quantifiers", "strings"}}
	for _, text := range []string{table.Baseline, "qe", "qe2", "smt", "liar", "idle"} {
		t.Methods = append(t.Methods, &table.Method{Text: text, Applies: table.Always})
	}
	won := func(ms time.Duration) table.Cell { return table.Cell{Outcome: table.Unsat, CPU: ms * time.Millisecond} }
	lost := table.Cell{Outcome: table.Timeout, CPU: time.Second}
	for range 5 {
		t.Queries = append(t.Queries,
			&table.Query{Family: "q", Weight: 0.2, Features: []float64{9, 0}, Cells: map[string]table.Cell{table.Baseline: lost, "qe": won(30), "qe2": won(31), "liar": won(1)}},
			&table.Query{Family: "s", Weight: 0.2, Features: []float64{0, 9}, Cells: map[string]table.Cell{table.Baseline: lost, "smt": won(70), "liar": {Outcome: table.Wrong}}})
	}
	return t
}

func anyMethod(string) bool { return true }

func TestThePortfolioIsComplementaryAndTheNeighboursChoose(t *testing.T) {
	p := Learn(small())
	if want := []Method{{table.Baseline, table.Always}, {"qe", table.Always}, {"smt", table.Always}, {"qe2", table.Always}, {"idle", table.Always}}; !slices.Equal(p.Methods, want) {
		t.Fatalf("got %v", p.Methods)
	}
	for want, profile := range map[Slice][]float64{{"qe", 60 * time.Millisecond}: {7, 0}, {"smt", 100 * time.Millisecond}: {0, 20}} {
		schedule := p.Schedule(Query{Profile: profile, Start: StartTime, Usable: anyMethod}, p.Neighbours(profile))
		if first := slices.IndexFunc(schedule, func(s Slice) bool { return s.Method != table.Baseline }); schedule[first] != want {
			t.Errorf("%v: got %v", profile, schedule)
		}
	}
}

func shipped(t testing.TB) *Portfolio {
	t.Helper()
	file, err := os.ReadFile("../../models/prior.json")
	if err != nil {
		t.Fatal(err)
	}
	p, err := Read(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTheBaselineKeepsItsShareAtEveryMoment(t *testing.T) {
	p := shipped(t)
	rapid.Check(t, func(t *rapid.T) {
		q := Query{Start: time.Duration(rapid.IntRange(10, 900).Draw(t, "start")) * time.Millisecond}
		q.Profile = rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 0, 1, 40, 1e6}), len(p.Features), len(p.Features)).Draw(t, "profile")
		barred := rapid.SampledFrom(p.Methods[1:]).Draw(t, "barred").Text
		q.Usable = func(method string) bool { return method != barred }
		had, others := map[string]time.Duration{table.Baseline: Lead}, time.Duration(0)
		for _, slice := range p.Schedule(q, p.Neighbours(q.Profile)) {
			method := p.Methods[slices.IndexFunc(p.Methods, func(m Method) bool { return m.Text == slice.Method })]
			if slice.Limit <= had[slice.Method] || slice.Method == barred || !method.Applies.Holds(p.Features, q.Profile) {
				t.Fatalf("%v has no place", slice)
			}
			if had[slice.Method] == 0 {
				others += q.Start
			}
			if slice.Method != table.Baseline {
				others += slice.Limit - had[slice.Method]
			}
			if had[slice.Method] = slice.Limit; had[table.Baseline] < Owed(others) {
				t.Fatalf("the baseline has had %v, and the others %v", had[table.Baseline], others)
			}
		}
	})
}

func TestAPriorsFileServesBothSolveAndTrain(t *testing.T) {
	old, err := os.ReadFile("../../train/testdata/version2/prior.json")
	if err != nil {
		t.Fatal(err)
	}
	remembered, err := Read(bytes.NewReader(old))
	if err != nil || len(remembered.Methods) < 2 {
		t.Fatalf("of an earlier release's prior, got %+v, %v", remembered, err)
	}
	schedule := remembered.Schedule(Query{Start: StartTime, Usable: anyMethod}, remembered.Neighbours(nil))
	for _, method := range remembered.Methods[1:] {
		if !slices.ContainsFunc(schedule, func(s Slice) bool { return s.Method == method.Text }) {
			t.Errorf("%v lacks %s", schedule, method.Text)
		}
	}

	learned := Learn(small())
	file, err := learned.Join(old)
	if read, readErr := Read(bytes.NewReader(file)); err != nil || readErr != nil || !reflect.DeepEqual(read, learned) {
		t.Errorf("got %+v, %v, %v", read, err, readErr)
	}
}

func TestADamagedPriorIsRefused(t *testing.T) {
	const start = `{"portfolio":{"version":1,"features":["horn"],"methods":[{"method":"check-sat","applies":"any"}`
	for text, want := range map[string]string{
		"": "not a prior", "[]": "not a prior", "{}": "not a prior", `{"catalogue":{}`: "not a prior", start: "not a prior",
		`{"portfolio":{"version":2,"methods":7}}`:                               "format version 2",
		`{"portfolio":{"version":1}}`:                                           "first method",
		start + `,{"method":"(then","applies":"any"}]}}`:                        "method 2",
		start + `,{"method":"(using-params cvc5-1 :out x)","applies":"any"}]}}`: "has no option",
		start + `,{"method":"smt","applies":"tigers"}]}}`:                       "no feature",
		start + `],"examples":[{"weight":1,"levels":"A","needs":"z"}]}}`:        "example 1",
		start + `],"examples":[{"weight":1,"levels":"","needs":"."}]}}`:         "example 1",
		start + `],"examples":[{"weight":-1,"levels":"A","needs":"."}]}}`:       "example 1",
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestTheShippedPortfolioIsThatOfTheShippedTable(t *testing.T) {
	read, err := table.Read("../../models/table")
	if err != nil {
		t.Fatal(err)
	}
	if learned, p := Learn(read), shipped(t); !slices.Equal(learned.Methods, p.Methods) || learned.Record != p.Record {
		t.Errorf("it has %s, and the table gives %s; run make portfolio", p.Record, learned.Record)
	}
}

// BenchmarkSchedule is all that solve does for a query of 100 KB before its first slice. Reading is once for a conversation.
func BenchmarkSchedule(b *testing.B) {
	var script strings.Builder
	for i := 0; script.Len() < 100<<10; i++ {
		fmt.Fprintf(&script, "(declare-fun function_%d (Int) Int)\n(assert (forall ((x Int)) (! (=> (<= 0 x) (< (function_%[1]d x) (* x x))) :pattern ((function_%[1]d x)))))\n", i)
	}
	b.Run("reading", func(b *testing.B) {
		for b.Loop() {
			shipped(b)
		}
	})
	b.Run("features and choice", func(b *testing.B) {
		for p := shipped(b); b.Loop(); {
			profile := p.Profile(script.String(), false)
			p.Schedule(Query{Profile: profile, Start: 2 * StartTime, Usable: anyMethod}, p.Neighbours(profile))
		}
	})
}
