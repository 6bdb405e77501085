package solve

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// record saves q as a script of its own. The file is named by its content, in
// one layout, so a repeated query is saved once even by many processes at a time.
func (s *session) record(q *query) {
	if s.options.Record == "" || s.stack.has(extension) || s.stack.firstLost() != nil {
		return
	}
	var text strings.Builder
	for _, c := range s.stack.commands {
		if c.role == logicChoice || c.role == declaration || c.role == assertion {
			text.WriteString(c.String() + "\n")
		}
	}
	text.WriteString(assertAll(q.assumptions) + "(check-sat)\n")
	path := filepath.Join(s.options.Record, worker.Text(text.String()).Hash()+".smt2")
	if _, err := os.Stat(path); err == nil {
		return
	}
	if err := atomicfile.WriteQuickly(path, []byte(text.String())); err != nil {
		// The tool that asked still needs its answer.
		s.note(s.options.Warnings, "recording stops: %v", err)
		s.options.Record = ""
	}
}
