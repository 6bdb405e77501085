package train

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/store"
)

const (
	folderVersion = 1
	storeFile     = "results.sqlite"
	policyFile    = "policy.json"
	stateKey      = "run"
	formulasKey   = "formulas"
	rolesKey      = "roles"
)

// folder is a run folder, locked for this process.
type folder struct {
	path  string
	lock  *os.File
	store *store.Store
	state state
	isNew bool // this process made the folder
}

// state is what a run folder records beside the measurements. Durations are in nanoseconds.
type state struct {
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
	Curve       []eval.Point  `json:"curve"`
}

// storedFormula is enough of a formula to compile again without its file.
type storedFormula struct {
	Hash   string `json:"hash"`
	Name   string `json:"name"`
	Status string `json:"status,omitempty"`
	Side   string `json:"side"` // train, validation or test
}

func openFolder(path string, create bool) (*folder, error) {
	storePath := filepath.Join(path, storeFile)
	_, missing := os.Stat(path)
	if create {
		if err := os.MkdirAll(path, 0o755); err != nil {
			return nil, fmt.Errorf("cannot make the run folder: %w", err)
		}
	} else if _, err := os.Stat(storePath); err != nil {
		return nil, fmt.Errorf("%s is not a run folder: it has no %s; make one with `fastsmt train --out %s`", path, storeFile, path)
	}
	// The system drops the lock when the process dies, in whatever way.
	lock, err := os.OpenFile(filepath.Join(path, ".lock"), os.O_CREATE|os.O_RDWR, 0o644)
	if err != nil {
		return nil, err
	}
	f := &folder{path: path, lock: lock, isNew: missing != nil}
	if err = syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, errors.Join(fmt.Errorf("%s is in use by another fastsmt; wait for it, or choose another folder", path), lock.Close())
	}
	if f.store, err = store.Open(storePath); err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	if f.state, err = store.Load[state](f.store, stateKey); f.state.Version > folderVersion {
		err = fmt.Errorf("%s has format version %d, and this fastsmt reads up to %d; upgrade fastsmt", path, f.state.Version, folderVersion)
	}
	if err != nil {
		return nil, errors.Join(err, f.close())
	}
	return f, nil
}

// close leaves no new folder behind for a run that never got as far as its formulas.
func (f *folder) close() error {
	err := f.store.Close()
	if f.isNew && f.state.Z3Version == "" {
		err = errors.Join(err, os.Remove(filepath.Join(f.path, storeFile)), os.Remove(f.lock.Name()), os.Remove(f.path))
	}
	return errors.Join(err, f.lock.Close())
}

func (f *folder) save(s state) error {
	s.Version = folderVersion
	return store.Save(f.store, stateKey, s)
}

func (f *folder) write(name, text string) error {
	return atomicfile.Write(filepath.Join(f.path, name), []byte(text))
}
