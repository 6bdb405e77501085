package realize

import "testing"

func TestQuantifiers(t *testing.T) {
	const (
		functions = "(declare-sort T 0)(declare-fun pack (T) T)(declare-fun unpack (T) T)(declare-fun size (T) Int)"
		inverse   = functions + "(assert (forall ((t T)) (= (unpack (pack t)) t)))"
	)
	for _, c := range []struct {
		spec
		want string
	}{
		{spec{inverse, "", "x T", "y T", "(= (unpack y) x)"}, "total"},
		{spec{inverse, "", "x T", "y T", "(= (unpack (unpack y)) x)"}, "total"},
		{spec{inverse, "unpack", "x T", "y T", "(= (unpack y) x)"}, "total"},
		{spec{functions + "(assert (forall ((t T)) (> (size t) 0)))", "size", "x T", "y Int", "(< 0 y (+ (size x) 1))"}, "total"},
		{spec{"", "", "x Int", "y Int", "(forall ((z Int)) (=> (< z x) (< z y)))"}, "total"},
		{spec{"", "", "", "y Int", "(forall ((z Int)) (> y z))"}, "unrealizable"},
		// These have solutions that no instance shows, so neither partial nor unrealizable would be right.
		{spec{"", "", "x Int", "y Int", "(exists ((z Int)) (and (= y 0) (= (* 2 z) (+ x x 1000))))"}, "unknown"},
		{spec{functions + "(assert (forall ((s T)) (exists ((t T)) (= (unpack t) s))))", "", "x T", "y T", "(= (unpack y) x)"}, "unknown"},
	} {
		if answer, verdict, _ := c.solve(t); verdict != c.want {
			t.Errorf("%s\ngave\n%s", c.spec, answer)
		}
	}
}
