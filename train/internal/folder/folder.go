// Package folder is a run folder: its lock, its store, the state of its run, and its strategy, which is never lost.
package folder

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/models"
)

const formatVersion = 1

// The files beside the strategy.
const (
	StoreFile      = "results.sqlite"
	PolicyFile     = "policy.json"
	PageFile       = "report.html"
	ReportFile     = "report.json"
	DisputedFolder = "disputed"        // queries on which two answers differ
	OptionsFile    = "options.smt2"    // the best single set of options, if that is a gain
	ChallengerFile = "challenger.smt2" // a strategy that did not beat the folder's
)

// The keys of the store's notes.
const (
	StateKey     = "run"
	FormulasKey  = "formulas"
	RolesKey     = "roles"
	ProposersKey = "proposers"
)

// Folder is a run folder, locked for this process. It is safe for concurrent use.
type Folder struct {
	Path  string
	Store *store.Store

	lock  *os.File
	isNew bool // this process made the folder

	mu    sync.Mutex
	state State
}

// State is what a run folder records beside the measurements. Durations are in nanoseconds.
type State struct {
	Version     int           `json:"version"`
	Logic       string        `json:"logic"`
	Z3Version   string        `json:"z3_version"`
	Data        string        `json:"data"`
	Budget      string        `json:"budget"`
	Timeout     time.Duration `json:"timeout"`
	Spent       time.Duration `json:"spent"`
	BudgetFrom  time.Duration `json:"budget_from"`  // Spent when the present budget began
	Horizon     time.Duration `json:"horizon"`      // how far validation measured
	KeptDefault bool          `json:"kept_default"` // validation found nothing better
	Input       string        `json:"input"`        // a hash of what the command named
	Finished    bool          `json:"finished"`
	Foreign     bool          `json:"foreign,omitempty"` // the strategy in the folder is from other data
	Curve       []eval.Point  `json:"curve"`
	Theories    []string      `json:"theories,omitempty"`
	Solvers     []string      `json:"solvers,omitempty"` // beside Z3

	ShieldsMBQI bool              `json:"shields_mbqi,omitempty"`
	Options     map[string]string `json:"options,omitempty"` // that most queries are asked under
}

// Formula is enough of a formula to compile again without its file.
type Formula struct {
	Hash   string `json:"hash"`
	Name   string `json:"name"`
	Status string `json:"status,omitempty"`
	Side   string `json:"side"` // train, validation or test

	Asked       string    `json:"asked,omitempty"` // the hash of the form in which its baseline is measured, if that is another
	Incremental bool      `json:"incremental,omitempty"`
	Counts      []float64 `json:"counts,omitempty"` // that a plan may branch on
}

// Open opens a run folder, and with create makes one that is missing.
func Open(path string, create bool) (*Folder, error) {
	storePath := filepath.Join(path, StoreFile)
	_, missing := os.Stat(path)
	if create {
		if err := os.MkdirAll(path, 0o755); err != nil {
			return nil, fmt.Errorf("cannot make the run folder: %w", err)
		}
	} else if _, err := os.Stat(storePath); err != nil {
		return nil, fmt.Errorf("%s is not a run folder: it has no %s; make one with `fastsmt train --out %s`", path, StoreFile, path)
	}
	// The system drops the lock when the process dies, in whatever way.
	lock, err := os.OpenFile(filepath.Join(path, ".lock"), os.O_CREATE|os.O_RDWR, 0o644)
	if err != nil {
		return nil, err
	}
	f := &Folder{Path: path, lock: lock, isNew: missing != nil}
	if err = syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, errors.Join(fmt.Errorf("%s is in use by another fastsmt; wait for it, or choose another folder", path), lock.Close())
	}
	lockErr := err // SQLite has locks of another kind, which may work all the same
	if f.Store, err = store.Open(storePath); err != nil {
		if lockErr != nil {
			err = fmt.Errorf("%s: %w; %s", path, lockErr, store.NoLocks)
		}
		return nil, errors.Join(err, lock.Close())
	}
	if f.state, err = store.Load[State](f.Store, StateKey); f.state.Version > formatVersion {
		err = fmt.Errorf("%s has format version %d, and this fastsmt reads up to %d; upgrade fastsmt", path, f.state.Version, formatVersion)
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// Close leaves no new folder behind for a run that never got as far as its formulas.
func (f *Folder) Close() error {
	err := f.Store.Close()
	if f.isNew && f.State().Z3Version == "" {
		err = errors.Join(err, os.Remove(filepath.Join(f.Path, StoreFile)), os.Remove(f.lock.Name()), os.Remove(f.Path))
	}
	return errors.Join(err, f.lock.Close())
}

// State returns the state of the run.
func (f *Folder) State() State {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.state
}

// Update changes the state in memory.
func (f *Folder) Update(change func(*State)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	change(&f.state)
}

// Save stores the state, if the run has got as far as its formulas.
func (f *Folder) Save() error {
	state := f.State()
	if state.Version = formatVersion; state.Z3Version == "" {
		return nil
	}
	return store.Save(f.Store, StateKey, state)
}

// Write writes a file of the folder, whole or not at all.
func (f *Folder) Write(name, text string) error {
	return atomicfile.Write(filepath.Join(f.Path, name), []byte(text))
}

// WriteStrategy makes model the folder's strategy. With keep, the one that was there first goes to
// a new subfolder with its reports, and that is returned. Otherwise the reports, which describe it, are removed.
func (f *Folder) WriteStrategy(model models.Model, keep bool) (keptIn string, err error) {
	reports := []string{PageFile, ReportFile, OptionsFile}
	if keep {
		if keptIn, err = f.keep(models.FileName); err != nil {
			return "", err
		}
	}
	if keptIn != "" {
		reports = append(reports, models.PlanFileName)
	}
	for _, name := range reports {
		if keptIn != "" {
			err = os.Rename(filepath.Join(f.Path, name), filepath.Join(keptIn, name))
		} else {
			err = os.Remove(filepath.Join(f.Path, name))
		}
		if err != nil && !errors.Is(err, os.ErrNotExist) {
			return "", fmt.Errorf("cannot move the old report: %w", err)
		}
	}
	return keptIn, f.Write(models.FileName, model.Text())
}

// WritePlan makes model the folder's plan. One that was there first goes to a new subfolder, and that is returned.
func (f *Folder) WritePlan(model models.Model) (keptIn string, err error) {
	if keptIn, err = f.keep(models.PlanFileName); err != nil {
		return "", err
	}
	return keptIn, f.Write(models.PlanFileName, model.PlanText())
}

// RetirePlan moves the folder's plan, if it has one, to a new subfolder.
func (f *Folder) RetirePlan() error {
	if keptIn, err := f.keep(models.PlanFileName); keptIn == "" {
		return err
	}
	return os.Remove(filepath.Join(f.Path, models.PlanFileName))
}

// keep copies a file of the folder, if it is there, to a new subfolder, and returns that.
func (f *Folder) keep(name string) (keptIn string, err error) {
	if old, missing := os.ReadFile(filepath.Join(f.Path, name)); missing == nil {
		if keptIn, err = f.newSubfolder(); err == nil {
			err = atomicfile.Write(filepath.Join(keptIn, name), old)
		}
	}
	if err != nil {
		return "", fmt.Errorf("cannot keep the earlier %s: %w", name, err)
	}
	return keptIn, nil
}

func (f *Folder) newSubfolder() (string, error) {
	for n := 1; ; n++ {
		path := filepath.Join(f.Path, "earlier-"+strconv.Itoa(n))
		if err := os.Mkdir(path, 0o755); !errors.Is(err, os.ErrExist) {
			return path, err
		}
	}
}
