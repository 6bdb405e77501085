// Package record saves the queries of a conversation, each as a script of its own.
package record

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// Recorder writes to one folder.
type Recorder struct {
	folder string
	laid   map[*smtlib.Statement]string // the last query's commands, in the layout of the files
}

// New makes the folder if it is missing.
func New(folder string) (*Recorder, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, fmt.Errorf("cannot record queries: %w", err)
	}
	return &Recorder{folder: folder}, nil
}

// Save writes the query of a check, unless it cannot stand alone. The file is named by its
// content, in one layout, so a repeated query is saved once even by many processes at a time.
func (r *Recorder) Save(stack *smtlib.Stack, check *smtlib.Statement) error {
	text, ok := r.script(stack, check)
	if !ok {
		return nil
	}
	path := filepath.Join(r.folder, worker.Text(text).Hash()+".smt2")
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	return atomicfile.WriteQuickly(path, []byte(text))
}

func (r *Recorder) script(stack *smtlib.Stack, check *smtlib.Statement) (script string, ok bool) {
	var assumptions []*smtlib.Expr
	var err error
	if check.Role == smtlib.Check {
		assumptions, err = check.Assumptions()
	}
	if err != nil || check.Role != smtlib.Check && check.Head() != "check-sat-using" || stack.Has(smtlib.Extension) {
		return "", false
	}
	var text strings.Builder
	laid := make(map[*smtlib.Statement]string, len(r.laid))
	for _, c := range stack.Statements() {
		if c.Role != smtlib.LogicChoice && c.Role != smtlib.Declaring && c.Role != smtlib.Assertion {
			continue
		}
		if laid[c] = r.laid[c]; laid[c] == "" {
			e, err := c.Parse()
			if err != nil {
				return "", false
			}
			laid[c] = e.String() + "\n"
		}
		text.WriteString(laid[c])
	}
	r.laid = laid
	return text.String() + smtlib.AssertAll(assumptions) + "(check-sat)\n", true
}
