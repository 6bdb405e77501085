package datasets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// Set is a collection of distinct formulas, in the order of their hashes.
type Set struct {
	Formulas   []*Formula
	Duplicates int     // formulas dropped because an equal one is in the set
	Skipped    []error // one for each broken file, with the place of the fault
	Unread     int     // files left out because time ran out
	Omitted    int     // checks left out of scripts that were too large to take whole, and were sampled
}

// Load reads files, zip and tar archives, and those of both that are anywhere under folders. A path @LIST names a file with a path on each line.
// A broken file is recorded in Skipped. If ctx has a deadline, what is read by then is a fair sample.
func Load(ctx context.Context, paths ...string) (*Set, error) {
	var found finder
	for _, path := range paths {
		if err := found.take(path); err != nil {
			return nil, err
		}
	}
	files := found.files
	if len(files) == 0 {
		return nil, fmt.Errorf("no .smt2 file under %s; name a folder of SMT-LIB files, or record some with `fastsmt solve --record DIR`",
			strings.Join(paths, ", "))
	}
	order := make(map[string]string, len(files))
	for _, file := range files {
		order[file.path] = fairKey(file.path)
	}
	slices.SortStableFunc(files, func(a, b file) int { return strings.Compare(order[a.path], order[b.path]) })
	files = slices.CompactFunc(files, func(a, b file) bool { return a.path == b.path })

	parts := make([]*Set, len(files))
	err := parallel.Each(ctx, len(files), func() int { return runtime.GOMAXPROCS(0) }, func(ctx context.Context, i int) error {
		if parts[i] = (&Set{}); isArchiveName(files[i].path) {
			parts[i].readArchive(ctx, files[i].path)
		} else {
			parts[i].readFile(files[i])
		}
		return nil
	})
	if errors.Is(err, context.Canceled) || errors.Is(ctx.Err(), context.Canceled) {
		return nil, context.Canceled
	}
	set := &Set{Skipped: found.faults}
	var formulas []*Formula
	for _, part := range parts {
		if part == nil {
			part = &Set{Unread: 1}
		}
		formulas, set.Skipped = append(formulas, part.Formulas...), append(set.Skipped, part.Skipped...)
		set.Unread, set.Omitted = set.Unread+part.Unread, set.Omitted+part.Omitted
	}
	set.add(formulas)
	return set, nil
}

// fairKey puts files in an order that has nothing to do with their folders.
func fairKey(path string) string { return worker.Text(filepath.Base(path)).Hash() + path }

func (s *Set) readFile(f file) {
	text, err := smtlib.Open(f.path)
	if err != nil {
		s.Skipped = append(s.Skipped, smtlib.InFile(f.path, err))
		return
	}
	defer text.Close()
	s.read(&origin{name: f.path, path: f.path}, f.folder, text)
}

// read appends the formulas of a script, or its fault.
func (s *Set) read(from *origin, folder string, text io.Reader) {
	formulas, omitted, err := readScript(from, text)
	if err != nil {
		s.Skipped = append(s.Skipped, err)
	}
	for _, f := range formulas {
		f.folder, f.Source = folder, cmp.Or(f.Source, folder)
	}
	s.Formulas, s.Omitted = append(s.Formulas, formulas...), s.Omitted+omitted
}

func (s *Set) add(formulas []*Formula) {
	slices.SortStableFunc(formulas, func(a, b *Formula) int { return strings.Compare(a.hash, b.hash) })
	s.Formulas = slices.CompactFunc(formulas, func(a, b *Formula) bool { return a.hash == b.hash })
	s.Duplicates = len(formulas) - len(s.Formulas)
}
