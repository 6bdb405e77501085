package higherorder

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/z3"
)

var expectedAnswer = regexp.MustCompile(`(?:EXPECT:|:status) (sat|unsat)`)

func TestCorpusAnswersAgreeWithTheirLabels(t *testing.T) {
	paths, _ := filepath.Glob("../../../shared/corpus/higher-order/*.smt2")
	if len(paths) == 0 {
		t.Skip("no corpus")
	}
	runner := newRunner(t)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		start := time.Now()
		answer, _ := check(t, runner, string(text), time.Second)
		t.Log(filepath.Base(path), answer, time.Since(start).Round(time.Millisecond))
		if label := expectedAnswer.FindSubmatch(text); label != nil && answer != z3.Unknown && string(answer) != string(label[1]) {
			t.Errorf("%s: got %s, want %s", path, answer, label[1])
		}
	}
}
