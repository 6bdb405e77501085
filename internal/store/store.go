// Package store keeps every measurement in SQLite, so that nothing is measured twice.
package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

const formatVersion = 1

const schema = `
CREATE TABLE measurements (
	formula  TEXT NOT NULL,    -- hash of the content
	kind     TEXT NOT NULL,    -- solve or inspect
	strategy TEXT NOT NULL,    -- empty for plain check-sat
	z3       TEXT NOT NULL,
	limit_us INTEGER NOT NULL,
	status   TEXT NOT NULL,
	rlimit   INTEGER NOT NULL,
	parse_us INTEGER NOT NULL,
	wall_us  INTEGER NOT NULL,
	output   TEXT NOT NULL,
	probes   TEXT NOT NULL,    -- JSON
	goal     TEXT NOT NULL,
	PRIMARY KEY (formula, kind, strategy, z3, limit_us)
);
CREATE TABLE notes (key TEXT PRIMARY KEY, value TEXT NOT NULL); -- JSON values
PRAGMA user_version = 1;`

// Store is a file of measurements. It is safe for concurrent use.
type Store struct {
	path string
	db   *sql.DB
}

// Open opens or creates the store at path. An empty path gives one in memory.
func Open(path string) (*Store, error) {
	source := ":memory:"
	if path != "" {
		absolute, err := filepath.Abs(path)
		if err != nil {
			return nil, err
		}
		// With a write-ahead log, a killed process loses no finished write.
		source = (&url.URL{Scheme: "file", Path: absolute}).String() +
			"?_pragma=busy_timeout(10000)&_pragma=journal_mode(WAL)&_pragma=synchronous(NORMAL)"
	}
	db, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	s := &Store{path: path, db: db}
	if err := s.prepare(); err != nil {
		return nil, errors.Join(s.fault(err), db.Close())
	}
	return s, nil
}

func (s *Store) prepare() error {
	var version int
	err := s.db.QueryRow("PRAGMA user_version").Scan(&version)
	switch {
	case err != nil:
		return err
	case version > formatVersion:
		return fmt.Errorf("it has format version %d, and this fastsmt reads up to %d; upgrade fastsmt", version, formatVersion)
	case version == 0:
		_, err = s.db.Exec("BEGIN;" + schema + "COMMIT;")
	}
	return err
}

// NoLocks is the remedy for a file system that cannot lock a file.
const NoLocks = "this file system has no working locks, as some network ones do not; put the run folder on a local disk"

func (s *Store) fault(err error) error {
	if err == nil {
		return nil
	}
	var cause *sqlite.Error
	if !errors.As(err, &cause) {
		return fmt.Errorf("%s: %w", s.path, err)
	}
	remedy := ""
	switch code := cause.Code(); {
	case code&0xff == codes.SQLITE_CORRUPT, code&0xff == codes.SQLITE_NOTADB:
		remedy = "; the store is damaged: delete it and its -wal file to measure afresh (the strategy is not touched), or salvage it with sqlite3's .recover"
	case code == codes.SQLITE_IOERR_LOCK, code == codes.SQLITE_IOERR_SHMLOCK, code == codes.SQLITE_IOERR_SHMOPEN, code == codes.SQLITE_PROTOCOL:
		remedy = "; " + NoLocks
	}
	return fmt.Errorf("%s: %w%s", s.path, err, remedy)
}

// Close closes the store.
func (s *Store) Close() error { return s.fault(s.db.Close()) }

// Save stores a value of the caller's beside the measurements.
func Save[T any](s *Store, key string, value T) error {
	text, err := json.Marshal(value)
	if err == nil {
		_, err = s.db.Exec("INSERT OR REPLACE INTO notes VALUES (?, ?)", key, string(text))
	}
	return s.fault(err)
}

// Load returns what Save stored under key, or the zero value.
func Load[T any](s *Store, key string) (T, error) {
	var value T
	var text []byte
	err := s.db.QueryRow("SELECT value FROM notes WHERE key = ?", key).Scan(&text)
	if errors.Is(err, sql.ErrNoRows) {
		return value, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &value)
	}
	return value, s.fault(err)
}
