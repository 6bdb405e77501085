package store

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// Key says what was measured, but for the limit.
type Key struct {
	Formula  string // its hash
	Kind     worker.Kind
	Strategy string
	Z3       string // the version
}

// Measurement is a stored result.
type Measurement struct {
	Key
	Limit time.Duration
	worker.Result
}

var kindNames = map[worker.Kind]string{worker.Solve: "solve", worker.Inspect: "inspect"}

func (s *Store) put(m Measurement) error {
	probes, err := json.Marshal(m.Probes)
	if err == nil {
		_, err = s.db.Exec("INSERT OR REPLACE INTO measurements VALUES (?,?,?,?,?,?,?,?,?,?,?,?)",
			m.Formula, kindNames[m.Kind], m.Strategy, m.Z3, m.Limit.Microseconds(), string(m.Status),
			m.Rlimit, m.Parse.Microseconds(), m.Wall.Microseconds(), m.Output, string(probes), m.Goal)
	}
	return s.fault(err)
}

// Each calls visit on every measurement with a Z3 version, oldest first. visit must not use the store.
func (s *Store) Each(z3Version string, visit func(Measurement)) error {
	return s.scan(visit, "z3 = ? ORDER BY rowid", z3Version)
}

func (s *Store) scan(visit func(Measurement), condition string, values ...string) error {
	args := make([]any, len(values)) // as database/sql wants them
	for i, value := range values {
		args[i] = value
	}
	rows, err := s.db.Query("SELECT * FROM measurements WHERE "+condition, args...)
	if err != nil {
		return s.fault(err)
	}
	for err == nil && rows.Next() {
		var m Measurement
		var kind string
		var probes []byte
		if err = rows.Scan(&m.Formula, &kind, &m.Strategy, &m.Z3, &m.Limit, &m.Status,
			&m.Rlimit, &m.Parse, &m.Wall, &m.Output, &probes, &m.Goal); err != nil {
			break
		}
		if kind == kindNames[worker.Inspect] {
			m.Kind = worker.Inspect
		}
		m.Limit, m.Parse, m.Wall = m.Limit*time.Microsecond, m.Parse*time.Microsecond, m.Wall*time.Microsecond
		err = json.Unmarshal(probes, &m.Probes)
		visit(m)
	}
	return s.fault(errors.Join(err, rows.Err(), rows.Close()))
}

// find returns a stored measurement that settles what happens under limit: a run
// that ended by itself, or a timeout under at least that limit.
func (s *Store) find(key Key, limit time.Duration, isOutdated func(Measurement) bool) (found Measurement, ok bool, err error) {
	err = s.scan(func(m Measurement) {
		if !ok && !isOutdated(m) && (m.Status != worker.Timeout || m.Limit >= limit.Truncate(time.Microsecond)) {
			found, ok = m, true
		}
	}, "formula = ? AND kind = ? AND strategy = ? AND z3 = ? ORDER BY limit_us", key.Formula, kindNames[key.Kind], key.Strategy, key.Z3)
	return found, ok, err
}
