package datasets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// maxExpanded bounds a script's formulas together: each repeats the assertions before it.
const maxExpanded = smtlib.MaxBytes

// Set is a collection of distinct formulas, in the order of their hashes.
type Set struct {
	Formulas   []*Formula
	Duplicates int     // formulas dropped because an equal one is in the set
	Skipped    []error // one for each broken file, with the place of the fault
	Unread     int     // files left out because time ran out
}

// Read returns the formulas of one script: one for each check-sat, or one for all of it if it has none.
func Read(name string, input io.Reader) ([]*Formula, error) {
	var formulas []*Formula
	total := 0
	s := script{lexer: smtlib.NewLexer(input), emit: func(logic, status string, commands []*smtlib.Statement) error {
		body := joinCommands(commands)
		if total += len(body); total > maxExpanded {
			return fmt.Errorf("its first %d check-sat commands make formulas of more than the limit of %d MiB together; cut the script there",
				len(formulas)+1, maxExpanded>>20)
		}
		f, err := newFormula(logic, status, body)
		if err != nil {
			return placeInFile(err, commands)
		}
		f.Name, f.index = name, len(formulas)
		formulas = append(formulas, f)
		return nil
	}}
	if err := s.run(); err != nil {
		return nil, smtlib.InFile(name, err)
	}
	if len(formulas) > 1 {
		for i, f := range formulas {
			f.Name += "#" + strconv.Itoa(i+1)
		}
	}
	return formulas, nil
}

func readFile(path string) ([]*Formula, error) {
	file, err := smtlib.Open(path)
	if err != nil {
		return nil, smtlib.InFile(path, err)
	}
	defer file.Close()
	formulas, err := Read(path, file)
	for _, f := range formulas {
		f.path = path
	}
	return formulas, err
}

// Load reads files, and the SMT-LIB files anywhere under folders. A broken file
// is recorded in Skipped. If ctx has a deadline, what is read by then is a fair sample.
func Load(ctx context.Context, paths ...string) (*Set, error) {
	set := &Set{}
	var files []string
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		}
		files = append(files, set.find(path, map[string]bool{})...)
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("no .smt2 file under %s; name a folder of SMT-LIB files, or record some with `fastsmt solve --record DIR`",
			strings.Join(paths, ", "))
	}
	order := make(map[string]string, len(files))
	for _, file := range files {
		order[file] = worker.Text(filepath.Base(file)).Hash() + file
	}
	slices.SortFunc(files, func(a, b string) int { return strings.Compare(order[a], order[b]) })
	files = slices.Compact(files)

	formulas, faults := make([][]*Formula, len(files)), make([]error, len(files))
	err := parallel.Each(ctx, len(files), func() int { return runtime.GOMAXPROCS(0) }, func(_ context.Context, i int) error {
		formulas[i], faults[i] = readFile(files[i])
		return nil
	})
	if errors.Is(err, context.Canceled) {
		return nil, err
	}
	for i, fault := range faults {
		if fault != nil {
			set.Skipped = append(set.Skipped, fault)
		} else if formulas[i] == nil {
			set.Unread++
		}
	}
	set.add(slices.Concat(formulas...))
	return set, nil
}

func (s *Set) add(formulas []*Formula) {
	slices.SortStableFunc(formulas, func(a, b *Formula) int { return strings.Compare(a.hash, b.hash) })
	s.Formulas = slices.CompactFunc(formulas, func(a, b *Formula) bool { return a.hash == b.hash })
	s.Duplicates = len(formulas) - len(s.Formulas)
}

// find lists the files to read at path. It follows links, but enters a folder only once.
func (s *Set) find(path string, entered map[string]bool) (files []string) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}
	}
	target, _ := filepath.EvalSymlinks(path) // ReadDir reports any fault
	if entered[target] {
		return nil
	}
	entered[target] = true
	entries, err := os.ReadDir(path)
	if err != nil {
		s.Skipped = append(s.Skipped, err)
	}
	for _, entry := range entries {
		child := filepath.Join(path, entry.Name())
		info, err := os.Stat(child)
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case err == nil && info.IsDir():
			if !isRunFolder(child) {
				files = append(files, s.find(child, entered)...)
			}
		case isScriptName(entry.Name()) && (err != nil || info.Mode()&fs.ModeType == 0):
			files = append(files, child)
		}
	}
	return files
}

// isRunFolder keeps a run's own output out of its input when --out lies inside the data.
func isRunFolder(path string) bool {
	_, err := os.Stat(filepath.Join(path, "results.sqlite"))
	return err == nil
}

func isScriptName(name string) bool {
	name = strings.ToLower(name)
	for _, compressed := range []string{".gz", ".zst", ".zstd"} {
		name = strings.TrimSuffix(name, compressed)
	}
	return strings.HasSuffix(name, ".smt2") || strings.HasSuffix(name, ".smt")
}
