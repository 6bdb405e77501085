package datasets

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/features"
)

// BenchmarkLoadAndFeaturize shows how time and memory grow with ten times the formulas, and ten times the size of one.
func BenchmarkLoadAndFeaturize(b *testing.B) {
	run := func(name string, files func() map[string]string) {
		b.Run(name, func(b *testing.B) {
			dir := folder(b, files())
			b.ReportAllocs()
			for b.Loop() {
				set, err := Load(b.Context(), dir)
				if err != nil || set.Skipped != nil {
					b.Fatal(err, set)
				}
				encoder, _ := features.Fit(features.BagOfWords, []string{set.Formulas[0].Text()}, 1)
				for _, f := range set.Formulas {
					encoder.Embed(f.Text())
				}
			}
		})
	}
	for _, count := range []int{1200, 12000} {
		run(fmt.Sprintf("%d formulas", count), func() map[string]string {
			set, _ := Generate("QF_NIA", count, 1)
			files := map[string]string{}
			for _, f := range set.Formulas {
				files[f.Name+".smt2"] = f.Text()
			}
			return files
		})
	}
	for _, megabytes := range []int{6, 60} {
		run(fmt.Sprintf("%d MB", megabytes), func() map[string]string {
			var text strings.Builder
			text.WriteString("(declare-const x0 Int)\n")
			for i := 1; text.Len() < megabytes<<20; i++ {
				fmt.Fprintf(&text, "(declare-const x%d Int)\n(assert (> (* x%d x%d) %d))\n", i, i, i-1, i*7919%10007)
			}
			return map[string]string{"large.smt2": text.String()}
		})
	}
}
