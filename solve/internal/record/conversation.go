package record

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"hash"
	"os"
	"path/filepath"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// mostBytes is the size past which a conversation's file gets no more checks.
const mostBytes = 64 << 20

// script is the file of a whole conversation. It grows by one write for each check, so a kill loses nothing.
type script struct {
	unwritten strings.Builder
	options   smtlib.Options
	checks    int
	isOver    bool

	file *os.File
	sum  hash.Hash
	size int
}

func (s *script) begin(arguments smtlib.Options) {
	s.unwritten.WriteString(smtlib.RecordingHeader)
	for _, option := range arguments {
		s.set(option)
	}
}

func (s *script) set(option smtlib.Option) {
	var changed bool
	if s.options, changed = s.options.With(option); changed {
		s.unwritten.WriteString(option.String() + "\n")
	}
}

// Follow takes a command, other than a check, that z3 has carried out.
func (r *Recorder) Follow(c *smtlib.Statement) {
	s := &r.whole
	if s.isOver = s.isOver || c.Role == smtlib.Extension || s.size+s.unwritten.Len() > mostBytes; s.isOver {
		s.unwritten.Reset()
		return
	}
	switch c.Role {
	case smtlib.Setting:
		if name, _, _ := c.Option(); name == "global_declarations" || name == "global_decls" {
			s.unwritten.WriteString(c.Text + "\n")
		} else if option, err := c.ScreenedOption(); err == nil {
			s.set(option)
		}
	case smtlib.LogicChoice, smtlib.Declaring, smtlib.Assertion, smtlib.Stacking, smtlib.Reset:
		s.unwritten.WriteString(c.Text + "\n")
	case smtlib.Question:
		if c.AsksForEvidence() {
			s.unwritten.WriteString(c.Text + "\n")
		}
	}
}

// addCheck writes all up to a check, if that makes at least fewest checks.
func (s *script) addCheck(folder string, q Query, fewest int) (err error) {
	if s.isOver || q.Check.Role != smtlib.Check && q.Check.Head() != "check-sat-using" {
		return nil
	}
	s.set(timeoutWithin(s.options, q.Limit))
	s.unwritten.WriteString(q.Check.Text + "\n")
	if s.checks++; s.checks < fewest {
		return nil
	}
	if s.file == nil {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return err
		}
		path := filepath.Join(folder, "unfinished-"+strings.ToLower(rand.Text()[:12])+smtlib.RecordingExtension)
		if s.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return err
		}
		s.sum = sha256.New()
	}
	text := []byte(s.unwritten.String())
	s.unwritten.Reset()
	s.sum.Write(text)
	s.size += len(text)
	_, err = s.file.Write(text)
	return err
}

// Close names the conversation's file by its content, so that a repeated one is kept once.
func (r *Recorder) Close() error {
	file := r.whole.file
	if file == nil {
		return nil
	}
	name := hex.EncodeToString(r.whole.sum.Sum(nil)[:16]) + smtlib.RecordingExtension
	if err := errors.Join(file.Close(), os.Rename(file.Name(), filepath.Join(filepath.Dir(file.Name()), name))); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil // it has been removed to make room
}
