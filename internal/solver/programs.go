package solver

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
)

// SolversVariable names the environment variable that lists other solvers, as PATH lists folders.
const SolversVariable = "FASTSMT_SOLVERS"

// Program is a solver other than the baseline's z3. Only the user of this machine says what its command is.
type Program struct {
	Name    string // kind-version
	Command []string

	Described bool // its name or its arguments are the user's, so nothing is known of it
}

// Spec returns what names p from any folder and with any PATH.
func (p Program) Spec() string {
	if !p.Described {
		return p.Command[0]
	}
	return p.Name + "=" + strings.Join(p.Command, " ")
}

// The kinds that are known by their version lines.
const (
	z3Kind       = "z3"
	cvc5Kind     = "cvc5"
	bitwuzlaKind = "bitwuzla"
)

var knownKinds = []string{z3Kind, cvc5Kind, bitwuzlaKind}

func kindOf(name string) string {
	kind, _, _ := strings.Cut(name, "-")
	return kind
}

// orVariable lets flags beat the variable.
func orVariable(specs []string) []string {
	if len(specs) > 0 {
		return specs
	}
	return slices.DeleteFunc(filepath.SplitList(os.Getenv(SolversVariable)), func(spec string) bool { return strings.TrimSpace(spec) == "" })
}

// Named returns the solvers of specs, or if there are none, those of $FASTSMT_SOLVERS. A spec is the
// path of a z3, cvc5 or Bitwuzla, or NAME=COMMAND for any program that reads SMT-LIB on standard input.
func Named(specs []string) ([]Program, error) { return named(specs, askName) }

// Recalled is Named, but asks no program what it is if that is known from before.
func Recalled(specs []string) ([]Program, error) { return named(specs, recallName) }

// Exist returns the first fault in specs, or in $FASTSMT_SOLVERS, that shows without running anything.
func Exist(specs []string) error {
	for _, spec := range orVariable(specs) {
		if _, err := recognise(spec, func([]string) (string, error) { return "", nil }); err != nil {
			return err
		}
	}
	return nil
}

func named(specs []string, nameOf func(command []string) (string, error)) ([]Program, error) {
	var all []Program
	for _, spec := range orVariable(specs) {
		p, err := recognise(spec, nameOf)
		if err != nil {
			return nil, err
		}
		switch i := slices.IndexFunc(all, func(other Program) bool { return other.Name == p.Name }); {
		case i < 0:
			all = append(all, p)
		case !slices.Equal(all[i].Command, p.Command):
			return nil, fmt.Errorf("%s and %s are both %s; leave one out", all[i].Command[0], p.Command[0], p.Name)
		}
	}
	return all, nil
}

// OnPath returns the known solvers on PATH, but for a z3 of the baseline's version.
func OnPath(z3Version string) (all []Program) {
	seen := map[string]bool{z3Kind + "-" + z3Version: true}
	for _, kind := range knownKinds {
		for _, path := range candidatesOnPath(kind) {
			if p, err := recognise(path, recallName); err == nil && !seen[p.Name] {
				all, seen[p.Name] = append(all, p), true
			}
		}
	}
	return all
}

// Locate returns the solver of this name among specs (else $FASTSMT_SOLVERS) or on PATH, and failing that the first of its kind.
func Locate(name string, specs []string) (Program, error) {
	kind := kindOf(name)
	var programs []Program
	var names, faults []string
	search := func(specs []string) (found bool) {
		for _, spec := range specs {
			p, err := recognise(spec, recallName)
			if err != nil {
				faults = append(faults, "; "+err.Error())
			} else if programs, names = append(programs, p), append(names, p.Name); p.Name == name {
				return true
			}
		}
		return false
	}
	// The likely ones come first, since it may take a process to learn what one is.
	var likely, others []string
	for _, spec := range orVariable(specs) {
		if strings.Contains(strings.ToLower(spec), kind) {
			likely = append(likely, spec)
		} else {
			others = append(others, spec)
		}
	}
	if !search(append(likely, others...)) && slices.Contains(knownKinds, kind) {
		search(candidatesOnPath(kind))
	}
	if i := Nearest(name, names); i >= 0 {
		return programs[i], nil
	}
	return Program{}, fmt.Errorf("there is no %s; name it with --solver or $%s%s", kind, SolversVariable, strings.Join(faults, ""))
}

// Nearest returns the index of a solver's name among names, else that of the first of its kind, else -1.
func Nearest(name string, names []string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(other string) bool { return kindOf(other) == kindOf(name) })
}

// candidatesOnPath returns the programs that are called kind, or kind with a dash and more.
func candidatesOnPath(kind string) (paths []string) {
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		if !filepath.IsAbs(folder) {
			continue
		}
		entries, _ := os.ReadDir(folder) // then it has none
		for _, entry := range entries {
			if kindOf(entry.Name()) != kind {
				continue
			}
			if path, err := exec.LookPath(filepath.Join(folder, entry.Name())); err == nil && !leadsBack(path) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

func recognise(spec string, nameOf func(command []string) (string, error)) (p Program, err error) {
	p.Command = []string{spec}
	if name, command, spelled := strings.Cut(spec, "="); spelled && !strings.ContainsRune(name, os.PathSeparator) {
		if p.Name, p.Command = strings.ToLower(name), strings.Fields(command); kindOf(p.Name) == p.Name {
			p.Name += "-0"
		}
		if !solverName().MatchString(p.Name) || kindOf(p.Name) == "bounded" || len(p.Command) == 0 {
			return p, fmt.Errorf("%s: expected NAME=COMMAND, with a name such as yices or yices-2.6.5", spec)
		}
		if slices.Contains(knownKinds, strings.ToLower(name)) {
			p.Name = "" // it can tell its version
		}
		p.Described = p.Name != "" || len(p.Command) > 1
	}
	path, err := exec.LookPath(p.Command[0])
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		for errors.Unwrap(err) != nil {
			err = errors.Unwrap(err)
		}
		return p, fmt.Errorf("cannot run the solver %s: %w", p.Command[0], err)
	}
	if p.Command[0] = path; leadsBack(path) {
		return p, fmt.Errorf("%s is fastsmt itself; name the solver behind it", path)
	}
	if p.Name == "" {
		p.Name, err = nameOf(p.Command)
	}
	return p, err
}

var (
	solverName  = lazyPattern(`^[a-z][a-z0-9]{0,31}-[0-9][0-9.]{0,31}$`) // as a plan can write it
	versionLine = lazyPattern(`(?i)\b(z3|cvc5|bitwuzla)(?: version)? v?(\d+(?:\.\d+){1,3})`)
	bareVersion = lazyPattern(`^\d+(?:\.\d+){1,3}`)
)

// askName has a program say what it is, and notes that for recallName.
func askName(command []string) (name string, err error) {
	printed := func(flag string) string {
		ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
		defer cancel()
		path, argv, environment := Z3{command[0]}.Command(slices.Concat(command[1:], []string{flag}))
		run := exec.CommandContext(ctx, path, argv[1:]...)
		run.Env, run.WaitDelay, run.SysProcAttr = environment, time.Second, childAttributes()
		output, _ := run.CombinedOutput() // what it printed tells
		return string(output)
	}
	line := printed("--version")
	if found := versionLine().FindStringSubmatch(line); found != nil {
		name = strings.ToLower(found[1]) + "-" + found[2]
	} else if version := bareVersion().FindString(line); version != "" && strings.Contains(printed("--copyright"), "Bitwuzla") {
		name = bitwuzlaKind + "-" + version
	} else {
		return "", fmt.Errorf("%s is no z3, cvc5 or Bitwuzla: for --version it printed %.100q; give any other solver as NAME=COMMAND", command[0], line)
	}
	if note := noteFor(command); note != "" && os.MkdirAll(filepath.Dir(note), 0o777) == nil {
		_ = atomicfile.WriteQuickly(note, []byte(name)) // it only saves time
	}
	return name, nil
}

// recallName is askName from the user's cache, since asking takes as long as an easy query does.
func recallName(command []string) (string, error) {
	if name, err := os.ReadFile(noteFor(command)); err == nil && slices.Contains(knownKinds, kindOf(string(name))) {
		return string(name), nil
	}
	return askName(command)
}

// noteFor returns the file that holds a program's name for as long as the program is unchanged, or "".
func noteFor(command []string) string {
	cache, err := os.UserCacheDir()
	info, statErr := os.Stat(command[0])
	if err != nil || statErr != nil {
		return ""
	}
	key := sha256.Sum256(fmt.Append(nil, command, info.Size(), info.ModTime().UnixNano()))
	return filepath.Join(cache, "fastsmt", fmt.Sprintf("solver-%x", key[:12]))
}
