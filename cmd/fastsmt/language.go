package main

// Z3 reads other languages than SMT-LIB, and gains more with each version. Those are left to it.

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
)

var (
	// relayedFlags are those of z3's flags under which it still reads SMT-LIB.
	relayedFlags = strings.Fields("in smt2 T t memory st model v nw rs")
	// languageFlags choose another language. Like any other, they may have two dashes.
	languageFlags = strings.Fields("dl dimacs wcnf opb lp log tptp")

	// scriptEndings are those of SMT-LIB files, whatever they hold.
	scriptEndings = []string{"", ".smt2", ".smt", ".gz", ".zst", ".zstd"}
	// otherEndings make some version of z3 read another language, whatever the file holds.
	otherEndings = strings.Fields(".dl .datalog .dimacs .cnf .wcnf .opb .lp .mps .sif .log .drat .p .tptp .fof .tff .thf")
)

// needsOnlyZ3 reports whether z3 would do anything but answer SMT-LIB.
func needsOnlyZ3(z3Args, files []string) bool {
	isSMTLIB := false
	for _, arg := range z3Args {
		flag, _ := solver.SplitFlag(arg)
		if flag != "" && !slices.Contains(relayedFlags, flag) {
			return true
		}
		isSMTLIB = isSMTLIB || flag == "smt2"
	}
	return !isSMTLIB && slices.ContainsFunc(files, isOtherLanguage)
}

// isOtherLanguage goes by the content where the ending is new to us. If z3 takes that file for SMT-LIB after all, it says so itself.
func isOtherLanguage(file string) bool {
	ending := filepath.Ext(file)
	if slices.Contains(otherEndings, ending) {
		return true
	}
	if slices.Contains(scriptEndings, ending) || smtlib.IsPipe(file) {
		return false
	}
	text, err := smtlib.Open(file)
	if err != nil {
		return false
	}
	defer text.Close()
	first, err := smtlib.NewLexer(text).Next()
	return err == nil && first.Kind != smtlib.LeftParen || errors.As(err, new(*smtlib.Error))
}
