// Command write-built-in puts formulas of a built-in set in a folder, for the Makefile: write-built-in LOGIC FOLDER.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/fastsmt/fastsmt/datasets"
)

const count = 60

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: write-built-in LOGIC FOLDER")
	}
	set, err := datasets.Generate(os.Args[1], count, 1)
	if err == nil {
		err = os.MkdirAll(os.Args[2], 0o755)
	}
	for i := 0; err == nil && i < len(set.Formulas); i++ {
		err = os.WriteFile(filepath.Join(os.Args[2], set.Formulas[i].Name+".smt2"), []byte(set.Formulas[i].Text()+"(check-sat)\n"), 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}
