package table

// A table is a folder of text files with tabs between the columns, so that git and spreadsheets can show it.
// People write methods.tsv and kin.tsv. Build writes queries.tsv and cells.tsv.

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/profile"
	"github.com/fastsmt/fastsmt/strategy"
)

const (
	formatVersion = 1
	formatLine    = "# fastsmt table format: "

	methodsFile = "methods.tsv"
	kinFile     = "kin.tsv"
	queriesFile = "queries.tsv"
	cellsFile   = "cells.tsv"
)

var (
	queryColumns = []string{"key", "family", "name", "z3", "weight", "parse-ms"}
	cellColumns  = []string{"query", "method", "outcome", "cpu-ms", "rlimit"}
	outcomes     = []Outcome{Sat, Unchecked, Unsat, Unknown, Timeout, Wrong}
)

// IsIn reports whether folder holds a table.
func IsIn(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, methodsFile))
	return err == nil
}

// Read opens the table in a folder. Only the methods need be there yet.
func Read(folder string) (*Table, error) {
	t := &Table{}
	if !IsIn(folder) {
		return nil, fmt.Errorf("%s is no table, since it has no %s; copy that from models/table in fastsmt's source", folder, methodsFile)
	}
	if err := readRows(folder, methodsFile, t.addMethod); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(t.Methods, func(m *Method) bool { return m.Text == Baseline }) {
		return nil, fmt.Errorf("%s: the method %s is missing, and all others are compared with it", filepath.Join(folder, methodsFile), Baseline)
	}
	err := errors.Join(absentIsEmpty(readRows(folder, kinFile, t.addKin)), absentIsEmpty(readRows(folder, queriesFile, t.addQuery)))
	if err != nil {
		return nil, err
	}
	return t, absentIsEmpty(readRows(folder, cellsFile, t.cellReader()))
}

func absentIsEmpty(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// readRows gives take each row of a file, with the names of the columns, and adds the place to its error.
func readRows(folder, name string, take func(columns, row []string) error) error {
	path := filepath.Join(folder, name)
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	lines := strings.Split(strings.ReplaceAll(strings.TrimPrefix(string(content), "\ufeff"), "\r\n", "\n"), "\n")
	if name == cellsFile && len(lines) > 1 { // a kill may have cut the last line short
		lines = lines[:len(lines)-1]
	}
	if version, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(lines[0], formatLine))); err != nil || version < 1 {
		return fmt.Errorf("%s:1: expected %q", path, formatLine+strconv.Itoa(formatVersion))
	} else if version > formatVersion {
		return fmt.Errorf("%s has format version %d, and this fastsmt reads up to %d; upgrade it", path, version, formatVersion)
	}
	var columns []string
	for i, line := range lines {
		switch row := strings.Split(line, "\t"); {
		case strings.TrimSpace(line) == "" || line[0] == '#':
		case columns == nil:
			columns = row
		case len(row) != len(columns):
			return fmt.Errorf("%s:%d: expected %d columns with tabs between them, found %d", path, i+1, len(columns), len(row))
		default:
			if err := take(columns, row); err != nil {
				return fmt.Errorf("%s:%d: %w", path, i+1, err)
			}
		}
	}
	return nil
}

func expectColumns(found []string, wanted ...string) error {
	if len(found) < len(wanted) || !slices.Equal(found[:len(wanted)], wanted) {
		return fmt.Errorf("expected the first row to name the columns %s", strings.Join(wanted, ", "))
	}
	return nil
}

func (t *Table) addMethod(columns, row []string) error {
	if err := expectColumns(columns, "origin", "applies", "method"); err != nil {
		return err
	}
	method := &Method{Origin: row[0], Applies: Condition(row[1]), Text: row[2]}
	if _, err := strategy.Parse(method.Text); err != nil {
		return fmt.Errorf("in the method: %w", err)
	}
	if slices.ContainsFunc(t.Methods, func(m *Method) bool { return Key(m.Text) == Key(method.Text) }) {
		return errors.New("this method is there already")
	}
	t.Methods = append(t.Methods, method)
	return method.Applies.Check(profile.Names())
}

func (t *Table) addKin(_, row []string) error {
	t.kin = append(t.kin, strings.Fields(row[0]))
	return nil
}

func (t *Table) addQuery(columns, row []string) error {
	if err := expectColumns(columns, queryColumns...); err != nil {
		return err
	}
	numbers, err := parseNumbers(row[4:])
	if err != nil {
		return err
	}
	t.Z3, t.Features = row[3], columns[len(queryColumns):]
	t.Queries = append(t.Queries, &Query{
		Family: row[1], Name: row[2], Weight: numbers[0], Parse: fromMilliseconds(numbers[1]), Features: numbers[2:], Cells: map[string]Cell{},
	})
	return nil
}

// cellReader passes over the cells of queries and methods that have left the table, or no longer go together. A later cell replaces an earlier one.
func (t *Table) cellReader() func(columns, row []string) error {
	queries, methods := map[string]*Query{}, map[string]*Method{}
	for _, q := range t.Queries {
		queries[q.key()] = q
	}
	for _, m := range t.Methods {
		methods[Key(m.Text)] = m
	}
	return func(columns, row []string) error {
		if err := expectColumns(columns, cellColumns...); err != nil {
			return err
		}
		numbers, err := parseNumbers(row[3:])
		if err != nil {
			return err
		}
		if !slices.Contains(outcomes, Outcome(row[2])) {
			return fmt.Errorf("there is no outcome %.60q; expected one of %v", row[2], outcomes)
		}
		if q, m := queries[row[0]], methods[row[1]]; q != nil && m != nil && m.Applies.Holds(t.Features, q.Features) {
			q.Cells[m.Text] = Cell{Outcome(row[2]), fromMilliseconds(numbers[0]), int64(numbers[1])}
		}
		return nil
	}
}

func parseNumbers(words []string) ([]float64, error) {
	const largest = 1e12
	numbers := make([]float64, len(words))
	for i, word := range words {
		var err error
		if numbers[i], err = strconv.ParseFloat(word, 64); err != nil || math.IsNaN(numbers[i]) || numbers[i] < 0 || numbers[i] > largest {
			return nil, fmt.Errorf("expected a number from 0 to %g, found %.60q", largest, word)
		}
	}
	return numbers, nil
}

func fromMilliseconds(count float64) time.Duration {
	return time.Duration(math.Round(count * float64(time.Millisecond)))
}

func milliseconds(d time.Duration) string {
	return strconv.FormatInt(d.Round(time.Millisecond).Milliseconds(), 10)
}

func line(columns ...string) string { return strings.Join(columns, "\t") + "\n" }

func heading(columns ...string) string {
	return formatLine + strconv.Itoa(formatVersion) + "\n" + line(columns...)
}

func cellLine(q *Query, method string, cell Cell) string {
	return line(q.key(), Key(method), string(cell.Outcome), milliseconds(cell.CPU), strconv.FormatInt(cell.Rlimit, 10))
}

// write replaces the two measured files by what t holds, in a fixed order.
func (t *Table) write(folder string) error {
	slices.SortStableFunc(t.Queries, func(a, b *Query) int { return cmp.Compare(a.Family, b.Family) })
	var queries, cells strings.Builder
	queries.WriteString(heading(slices.Concat(queryColumns, t.Features)...))
	cells.WriteString(heading(cellColumns...))
	for _, q := range t.Queries {
		row := []string{q.key(), q.Family, q.Name, t.Z3, strconv.FormatFloat(q.Weight, 'g', 4, 64), milliseconds(q.Parse)}
		for _, value := range q.Features {
			row = append(row, strconv.FormatFloat(value, 'f', -1, 64))
		}
		queries.WriteString(line(row...))
		for _, m := range t.Methods {
			if cell, measured := q.Cells[m.Text]; measured {
				cells.WriteString(cellLine(q, m.Text, cell))
			}
		}
	}
	if err := atomicfile.Write(filepath.Join(folder, cellsFile), []byte(cells.String())); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(folder, queriesFile), []byte(queries.String()))
}
