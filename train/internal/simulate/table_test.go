package simulate

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/synth"
)

func shippedTable(t testing.TB) *table.Table {
	t.Helper()
	read, err := table.Read("../../../models/table")
	if err != nil {
		t.Fatal(err)
	}
	return read
}

// heldOutRatio searches on two thirds of a family, and returns its plan's PAR-2 on the rest against the baseline's.
func heldOutRatio(t testing.TB, s Search, fold int) float64 {
	t.Helper()
	heldOut := s
	all := s.Queries
	s.Queries, heldOut.Queries = nil, nil
	for i, q := range all {
		if i%3 == fold {
			heldOut.Queries = append(heldOut.Queries, q)
		} else {
			s.Queries = append(s.Queries, q)
		}
	}
	plan, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return heldOut.PAR2(plan) / heldOut.PAR2(synth.Quick(s.History.Problem(false, nil, s.Timeout)))
}

func TestASearchOnTheTableFindsTheGainOnWhy3(t *testing.T) {
	s := OnTable(t.Context(), shippedTable(t), "why3", true)
	s.Kind, s.Budget = policy.Neural, 30*time.Second
	if ratio := heldOutRatio(t, s, 0); ratio > 0.95 || !slices.Contains(policy.SettingOf(s.Prior).Features, "quantifiers") {
		t.Errorf("its PAR-2 is %.2f times the baseline's", ratio)
	}
}

// BenchmarkReplayedSearch gives the geometric mean over all families of that ratio, after half a minute of search.
func BenchmarkReplayedSearch(b *testing.B) {
	read := shippedTable(b)
	for _, kind := range []policy.Kind{policy.Neural, policy.Random} {
		b.Run(string(kind), func(b *testing.B) {
			sum := 0.0
			for seed := range b.N {
				for _, family := range read.Families() {
					s := OnTable(b.Context(), read, family, kind == policy.Neural)
					s.Kind, s.Budget, s.Seed = kind, 30*time.Second, uint64(seed)
					sum += math.Log(heldOutRatio(b, s, seed%3))
				}
			}
			b.ReportMetric(math.Exp(sum/float64(b.N*len(read.Families()))), "PAR-2-ratio")
		})
	}
}
