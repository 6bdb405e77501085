package train

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/train/internal/folder"
)

func TestMBQIIsShieldedUnlessTheQueriesWouldSkipIt(t *testing.T) {
	const axiom = "(declare-fun f (Int) Int)(assert (forall ((x Int)) (> (f x) %d)))"
	for goal, shields := range map[string]bool{"(declare-const once Int)(assert (< (f once) 0))": true, "(assert (< (f 1) 0))": false} {
		path, out := writeFormulas(t, 20, func(i int) string { return fmt.Sprintf(axiom, i) + goal + "(check-sat)" }), t.TempDir()
		if _, err := Run(t.Context(), Options{Paths: []string{path}, Out: out, Budget: 2 * time.Second, Timeout: time.Second}); err != nil {
			t.Fatal(err)
		}
		f, err := folder.Open(out, false)
		if err != nil {
			t.Fatal(err)
		}
		if state := f.State(); state.ShieldsMBQI != (shields && strings.HasPrefix(state.Z3Version, "4.8.")) {
			t.Errorf("%s: got %+v", goal, state)
		}
		if err := f.Close(); err != nil {
			t.Fatal(err)
		}
	}
}
