// Package models reads and writes strategy and plan files, and holds the shipped strategies and the prior.
package models

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// FileName is the name of the strategy in a run folder.
const FileName = "strategy.smt2"

//go:embed shipped
var shipped embed.FS

//go:embed prior.json
var prior string

// Prior returns the file of the shipped prior. From it, policy.Load reads the neural policy that training can start from.
func Prior() io.Reader { return strings.NewReader(prior) }

// Shipped returns the models that come with fastsmt. Each is named after its logic.
func Shipped() []Model {
	files, _ := fs.Glob(shipped, "shipped/*.smt2") // the pattern is valid
	var all []Model
	for _, file := range files {
		if model, ok := find(strings.TrimSuffix(path.Base(file), ".smt2")); ok {
			all = append(all, model)
		}
	}
	return all
}

func find(name string) (Model, bool) {
	name = strings.ToUpper(name)
	text, err := shipped.ReadFile("shipped/" + name + ".smt2")
	if err != nil {
		return Model{}, false
	}
	model, err := Parse(name, string(text))
	return model, err == nil
}

// Default returns the shipped model for logic, if there is one that beat Z3's default on held-out formulas, and did no harm on other families.
// Package solve does not turn to it by itself, but to the prior.
func Default(logic string) (Model, bool) {
	if model, ok := find(logic); ok && model.BeatsDefault && model.NoHarmOn != "" {
		return model, true
	}
	return Model{}, false
}

// Load returns the model in a strategy file or a run folder, or else the shipped one of that name.
func Load(spec string) (Model, error) {
	info, err := os.Stat(spec)
	file := spec
	if err == nil && info.IsDir() {
		file = filepath.Join(spec, FileName)
		_, err = os.Stat(file)
	}
	if errors.Is(err, fs.ErrNotExist) {
		if model, ok := find(spec); ok {
			return model, nil
		}
		return Model{}, fmt.Errorf("%s: no such strategy; name a strategy file, a run folder, or a model that `fastsmt models` lists", file)
	}
	text, err := smtlib.ReadFile(file)
	if err != nil {
		return Model{}, err
	}
	model, err := Parse(file, text)
	return model, smtlib.InFile(file, err)
}
