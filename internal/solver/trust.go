package solver

// What the rows of the trust table are made of, and how one is found for a solver.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// trustees is a set of solvers.
type trustees uint8

type testedVersion struct {
	version string
	trustee trustees
}

// trustees returns those that a row must list for it to hold of p. A version between two tested ones needs both,
// and a later patch of the newest counts as that.
func (p Program) trustees() trustees {
	kind, version, _ := strings.Cut(p.Name, "-")
	known, own := testedVersions[kind], numbersOf(version)
	i, isTested := slices.BinarySearchFunc(known, own, func(t testedVersion, own []int) int { return slices.Compare(numbersOf(t.version), own) })
	switch {
	case p.Described, i == 0 && !isTested:
		return strangers
	case isTested:
		return known[i].trustee
	case i < len(known):
		return known[i-1].trustee | known[i].trustee
	case len(own) >= 2 && slices.Equal(own[:2], numbersOf(known[i-1].version)[:2]):
		return known[i-1].trustee
	default:
		return strangers
	}
}

func numbersOf(version string) (numbers []int) {
	for part := range strings.SplitSeq(version, ".") {
		number, _ := strconv.Atoi(part) // else it is older than any
		numbers = append(numbers, number)
	}
	return numbers
}

// theories is a set of the parts that a logic's name is made of.
type theories uint8

const (
	quantifierTheory theories = 1 << iota
	functionTheory
	datatypeTheory
	arithmeticTheory
	arrayTheory
	bitVectorTheory
	floatTheory
	stringTheory

	anyLogic    theories = 0
	allTheories          = ^anyLogic
)

var logicName = lazyPattern(`^(QF_)?(AX?)?(UF)?(BV)?(FP)?(DT)?(S)?([IR]DL|[LN](?:I|R|IR)A)?$`)

// readLogic returns what a logic has, and whether its numerals are of sort Real.
func readLogic(name string) (has theories, hasOnlyReals, ok bool) {
	if name == "ALL" || name == "HORN" {
		return allTheories, false, true
	}
	parts := logicName().FindStringSubmatch(name)
	if parts == nil || name == parts[1] {
		return anyLogic, false, false
	}
	if parts[1] == "" {
		has = quantifierTheory
	}
	for i, part := range []theories{arrayTheory, functionTheory, bitVectorTheory, floatTheory | bitVectorTheory, datatypeTheory, stringTheory | arithmeticTheory, arithmeticTheory} {
		if parts[i+2] != "" {
			has |= part
		}
	}
	if parts[2] == "AX" { // its arrays are over declared sorts
		has |= functionTheory
	}
	return has, parts[8] != "" && !strings.Contains(parts[8], "I"), true
}

// trustItem is the kind of thing that a row lists, as a message calls it.
type trustItem string

const (
	commandItem   trustItem = "the command "
	formItem      trustItem = ""
	attributeItem trustItem = "the attribute "
	sortItem      trustItem = "the sort "
	operatorItem  trustItem = "the operator "
	optionItem    trustItem = "the option "
	// A query may give any name to something of its own, but for these, and those of operators and sorts.
	nameItem        trustItem = "a symbol of the query's own named "
	definedNameItem trustItem = "a definition named "
	sortNameItem    trustItem = "a sort of the query's own named "
)

// trustRow says which solvers take some names as Z3 does.
type trustRow struct {
	item     trustItem
	names    []string
	trusted  trustees
	theories theories

	signature  signature // of an operator
	values     []string  // of an option; nil for any
	isDialogue bool      // of an option
}

func rowOf(item trustItem, trusted trustees, names string) trustRow {
	return trustRow{item: item, trusted: trusted, names: strings.Fields(names)}
}

func commandRow(trusted trustees, names string) trustRow { return rowOf(commandItem, trusted, names) }
func sortRow(trusted trustees, names string) trustRow    { return rowOf(sortItem, trusted, names) }
func nameRow(trusted trustees, names string) trustRow    { return rowOf(nameItem, trusted, names) }

func definedNameRow(trusted trustees, names string) trustRow {
	return rowOf(definedNameItem, trusted, names)
}

func sortNameRow(trusted trustees, names string) trustRow {
	return rowOf(sortNameItem, trusted, names)
}

func attributeRow(trusted trustees, names string) trustRow {
	return rowOf(attributeItem, trusted, names)
}

func formRow(trusted trustees, form string) trustRow {
	return trustRow{item: formItem, trusted: trusted, names: []string{form}}
}

func operatorRow(trusted trustees, names, signature string) trustRow {
	row := rowOf(operatorItem, trusted, names)
	row.signature = readSignature(signature)
	return row
}

func optionRow(trusted trustees, names string, values ...string) trustRow {
	row := rowOf(optionItem, trusted, names)
	row.values = values
	return row
}

func dialogueRow(trusted trustees, names string) trustRow {
	row := rowOf(optionItem, trusted, names)
	row.isDialogue = true
	return row
}

// rowIndex finds the rows of one kind of item.
type rowIndex struct {
	byName map[string][]*trustRow
	starts []string // the names that end in *
}

func (index *rowIndex) find(name string) []*trustRow {
	if rows := index.byName[name]; rows != nil {
		return rows
	}
	for _, start := range index.starts {
		if strings.HasPrefix(name, start[:len(start)-1]) {
			return index.byName[start]
		}
	}
	return nil
}

var trustIndex = sync.OnceValue(func() map[trustItem]*rowIndex {
	all, table := map[trustItem]*rowIndex{}, trustTable()
	for _, needed := range slices.Sorted(maps.Keys(table)) {
		for _, row := range table[needed] {
			row.theories = needed
			index := cmp.Or(all[row.item], &rowIndex{byName: map[string][]*trustRow{}})
			all[row.item] = index
			for _, name := range row.names {
				index.byName[name] = append(index.byName[name], &row)
				if strings.HasSuffix(name, "*") && row.item != operatorItem { // where a star is a star
					index.starts = append(index.starts, name)
				}
			}
		}
	}
	return all
})

func rowsOf(item trustItem, name string) []*trustRow { return trustIndex()[item].find(name) }

// unlisted is a part of a query that the table does not list for a solver.
type unlisted string

func (u unlisted) Error() string { return string(u) }

func notListed(item trustItem, name string) error {
	return unlisted(fmt.Sprintf("%s%.80s", item, name))
}
