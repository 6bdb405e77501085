package smtlib

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func FuzzSourceReader(f *testing.F) {
	f.Add("; a ( comment\n(assert  (> x ; inner )\n 1)) atom\r(echo \"(\")")
	f.Add("(a { (b)) ) (c |;|)(")
	f.Fuzz(func(t *testing.T, input string) {
		for reader := NewSourceReader(iotest.HalfReader(strings.NewReader(input))); ; {
			expr, text, err := reader.Next()
			if errors.Is(err, io.EOF) {
				return
			} else if err != nil {
				continue
			}
			if again, err := Parse(text); err != nil || len(again) != 1 || again[0].String() != expr.String() {
				t.Fatalf("%q is not the text of %s", text, expr)
			}
		}
	})
}
