package smtlib

import (
	"slices"
	"strings"
	"testing"
)

// split feeds input to a splitter in chunks of a size.
func split(t *testing.T, input string, size int) (pieces []Piece) {
	s := NewSplitter()
	for chunk := range slices.Chunk([]byte(input), size) {
		if err := s.Add(chunk); err != nil {
			t.Fatal(err)
		}
		for piece, ok := s.Next(); ok; piece, ok = s.Next() {
			pieces = append(pieces, piece)
		}
	}
	return append(pieces, s.Rest())
}

// FuzzSplitter holds the splitter against the reader, whatever the chunks.
func FuzzSplitter(f *testing.F) {
	f.Add("; a ( comment\r\n(assert  (> x ; inner )\r\n 1)) atom\n(echo \"(\"\")\")", uint8(1))
	f.Add("(a |b\\|)| #| ) |# #x0f)(c |;|)#|(|#(|check-sat|)", uint8(0))
	f.Add("(a { (b)) ) (c |;|)(", uint8(3))
	f.Fuzz(func(t *testing.T, input string, size uint8) {
		var whole strings.Builder
		var got []string
		ambiguous := false
		for _, piece := range split(t, input, int(size)+1) {
			if piece.Pos != (Pos{1, 1}).After(whole.String()) {
				t.Fatalf("%q is not at %v", piece.Raw, piece.Pos)
			}
			whole.WriteString(piece.Raw)
			if ambiguous = ambiguous || piece.Ambiguous; piece.Statement != nil {
				if e, err := piece.Statement.Parse(); err == nil {
					got = append(got, e.String())
				}
			}
		}
		if whole.String() != input {
			t.Fatalf("the pieces make %q", whole.String())
		}
		exprs, err := Parse(input)
		if err != nil || ambiguous || strings.Contains(strings.ReplaceAll(input, "\r\n", ""), "\r") {
			return
		}
		var want []string
		for _, e := range exprs {
			if e.Kind == List {
				want = append(want, e.String())
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestACommentThatOnlyZ3ReadsToTheEndIsAmbiguous(t *testing.T) {
	for input, want := range map[string]bool{"(a ; b\r c\n)": true, "(a ; b\r\n c)": false, "; b\r c\n(a)": false, "(a \x00)": true} {
		for size := 1; size <= len(input); size++ {
			if got := slices.ContainsFunc(split(t, input, size), func(p Piece) bool { return p.Ambiguous }); got != want {
				t.Errorf("%q in chunks of %d: got %t", input, size, got)
			}
		}
	}
}
