// Package project is the folder in which `fastsmt run` keeps its state. Any number of processes may use one at a time.
package project

import (
	"crypto/rand"
	_ "embed" // for the recorder
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// DefaultPath is the folder of a user who names none.
const DefaultPath = ".fastsmt"

const formatVersion = 1

// The sizes past which the oldest conversations and log lines go.
const (
	MostRecorded = 256 << 20
	mostLogged   = 1 << 20
)

//go:embed fastsmt_record.py
var pythonRecorder []byte

// Folder is a project's folder, by its absolute path.
type Folder string

// Recording returns the folder of the recorded conversations.
func (f Folder) Recording() string { return f.join("recording") }

// Learned returns the run folder of `fastsmt train`.
func (f Folder) Learned() string { return f.join("learned") }

// Log returns the file of the notices.
func (f Folder) Log() string { return f.join("log") }

// Link returns the path at which fastsmt stands in for z3.
func (f Folder) Link() string { return f.join("bin", "z3") }

// Python returns the folder of the recorder for z3py.
func (f Folder) Python() string { return f.join("python") }

func (f Folder) join(names ...string) string {
	return filepath.Join(string(f), filepath.Join(names...))
}

// Settings are what the last `run` was given, so that `train` measures with the same solvers.
type Settings struct {
	Version int      `json:"version"`
	Z3      string   `json:"z3"`
	Solvers []string `json:"solvers"`
}

const settingsFile = "project.json"

// Open returns the folder at path and its settings. The error is fs.ErrNotExist if no `run` has used it.
func Open(path string) (f Folder, s Settings, err error) {
	path, err = filepath.Abs(path)
	if f = Folder(path); err != nil {
		return f, s, err
	}
	data, err := os.ReadFile(f.join(settingsFile))
	if err != nil {
		return f, s, err
	}
	if err := json.Unmarshal(data, &s); err != nil {
		return f, s, fmt.Errorf("%s: %w; remove that file, and fastsmt run writes it again", f.join(settingsFile), err)
	}
	if s.Version > formatVersion {
		return f, s, fmt.Errorf("%s has format version %d, and this fastsmt reads up to %d; upgrade fastsmt", path, s.Version, formatVersion)
	}
	return f, s, nil
}

// Prepare makes what a run needs. program is what the Link leads to.
func (f Folder) Prepare(settings Settings, program string) error {
	for _, folder := range []string{f.Recording(), filepath.Dir(f.Link()), f.Python()} {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return err
		}
	}
	settings.Version = formatVersion
	data, err := json.MarshalIndent(settings, "", "  ")
	if err != nil {
		return err
	}
	if info, err := os.Stat(f.Log()); err == nil && info.Size() > mostLogged {
		_ = os.Rename(f.Log(), f.Log()+".old") // another run may have done it
	}
	return errors.Join(f.link(program), atomicfile.WriteQuickly(f.join(settingsFile), append(data, '\n')),
		atomicfile.WriteQuickly(filepath.Join(f.Python(), "fastsmt_record.py"), pythonRecorder), f.hideFromGit())
}

// hideFromGit leaves alone a .gitignore that is there, since the user may have named a folder of their own.
func (f Folder) hideFromGit() error {
	path := f.join(".gitignore")
	if _, err := os.Lstat(path); err == nil {
		return nil
	}
	return atomicfile.WriteQuickly(path, []byte("*\n"))
}

// link replaces the Link in one step, since a parallel build may be starting it.
func (f Folder) link(program string) error {
	if target, _ := os.Readlink(f.Link()); target == program {
		return nil
	}
	fresh := f.join("bin", ".link-"+rand.Text())
	if err := os.Symlink(program, fresh); err != nil {
		return err
	}
	return os.Rename(fresh, f.Link())
}

// Trim removes the oldest conversations until the rest fit in that many bytes, and returns how many are left.
func (f Folder) Trim(most int64) int {
	entries, _ := os.ReadDir(f.Recording()) // then there is nothing to trim
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && filepath.Ext(entry.Name()) == smtlib.RecordingExtension {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	kept := 0
	for _, file := range files {
		if most -= file.Size(); most >= 0 {
			kept++
		} else {
			_ = os.Remove(filepath.Join(f.Recording(), file.Name())) // another run may have done it
		}
	}
	return kept
}
