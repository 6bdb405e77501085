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
	Unread     int     // files left out, or cut short, because time ran out
	Omitted    int     // checks left out of scripts that were too large to take whole, and were sampled
}

// Load reads files, zip and tar archives, and those of both that are anywhere under folders. A path @LIST names a file with a path on each line.
// A broken file is recorded in Skipped. If ctx has a deadline, what is read by then is a fair sample
// of the files; of a script that is being read then, the checks so far are kept.
func Load(ctx context.Context, paths ...string) (*Set, error) {
	var found finder
	for _, path := range paths {
		if err := found.take(ctx, path); err != nil {
			return nil, err
		}
	}
	files := found.files
	switch {
	case errors.Is(ctx.Err(), context.Canceled):
		return nil, context.Canceled
	case len(files) == 0 && len(found.faults) > 0:
		return nil, fmt.Errorf("no .smt2 file under %s can be read: %w", strings.Join(paths, ", "), found.faults[0])
	case len(files) == 0:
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
		parts[i] = &Set{}
		parts[i].readAny(ctx, files[i])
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

func (s *Set) readAny(ctx context.Context, f file) {
	if kind := kindOf(f.path); kind == tarFile || kind == zipFile {
		s.readArchive(ctx, f.path)
	} else {
		s.readFile(ctx, f)
	}
}

func (s *Set) readFile(ctx context.Context, f file) {
	text, err := openText(ctx, f.path)
	if err != nil {
		s.Skipped = append(s.Skipped, smtlib.InFile(f.path, err))
		return
	}
	defer text.Close()
	from := &origin{name: f.path}
	if !smtlib.IsPipe(f.path) {
		from.path = f.path
	}
	s.read(ctx, from, f.folder, text)
}

// read appends the formulas of a script, or its fault.
func (s *Set) read(ctx context.Context, from *origin, folder string, text io.Reader) {
	formulas, omitted, err := readScript(ctx, from, text)
	if err == nil {
		err = smtlib.InFile(from.name, checksumFault(text))
	}
	if err != nil && ctx.Err() == nil {
		s.Skipped = append(s.Skipped, err)
		return
	}
	if err != nil {
		s.Unread++
	}
	for _, f := range formulas {
		f.folder, f.Source = folder, cmp.Or(f.Source, folder)
	}
	s.Formulas, s.Omitted = append(s.Formulas, formulas...), s.Omitted+omitted
}

// add keeps a formula from a whole script before an equal one by itself. A recording has both, and that is no duplicate.
func (s *Set) add(formulas []*Formula) {
	rank := func(f *Formula) int {
		if f.IsOneOfSeveral() {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(formulas, func(a, b *Formula) int { return cmp.Or(strings.Compare(a.hash, b.hash), rank(a)-rank(b)) })
	s.Formulas = slices.CompactFunc(formulas, func(later, earlier *Formula) bool {
		if later.hash != earlier.hash {
			return false
		}
		if later.IsOneOfSeveral() || !earlier.IsOneOfSeveral() || !strings.HasSuffix(earlier.origin.name, smtlib.RecordingExtension) {
			s.Duplicates++
		}
		return true
	})
}
