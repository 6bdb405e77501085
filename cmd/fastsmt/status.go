package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// statusLine shows progress on standard error: as a bar on a terminal, and otherwise as a line now and then.
type statusLine struct {
	mu        sync.Mutex
	bar       *progressbar.ProgressBar
	lastTime  time.Time
	lastPhase string
}

const statusSteps = 1000

func newStatusLine() *statusLine {
	s := &statusLine{lastTime: time.Now()}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		s.bar = progressbar.NewOptions(statusSteps, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(10),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionClearOnFinish())
	}
	return s
}

// show reports how far the work is, from 0 to 1. The bar's errors are those of writing to a terminal, and change nothing.
func (s *statusLine) show(phase string, fraction float64, detail string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.bar != nil:
		s.bar.Describe(phase + ": " + detail)
		_ = s.bar.Set(min(int(fraction*statusSteps), statusSteps-1))
	case time.Since(s.lastTime) > 10*time.Second || phase != s.lastPhase && s.lastPhase != "":
		fmt.Fprintln(os.Stderr, phase+": "+detail)
		s.lastTime = time.Now()
	}
	s.lastPhase = phase
}

// count is show for work that comes in pieces.
func (s *statusLine) count(phase string, done, total int) {
	s.show(phase, float64(done)/float64(total), fmt.Sprintf("%d of %d", done, total))
}

// notify prints a message above the bar. It may quote a file's name, whose control characters must not reach the terminal.
func (s *statusLine) notify(message string) {
	s.clear()
	fmt.Fprintln(os.Stderr, "fastsmt:", strings.Join(strings.FieldsFunc(message, unicode.IsControl), " "))
}

func (s *statusLine) clear() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.bar != nil {
		_ = s.bar.Clear()
	}
}
