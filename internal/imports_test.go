package internal_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

// It reads the sources, so that files for other systems count too.
func TestImportsPointInward(t *testing.T) {
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, imported := range file.Imports {
			ours, isOurs := strings.CutPrefix(strings.Trim(imported.Path.Value, `"`), "github.com/fastsmt/fastsmt/")
			top, _, _ := strings.Cut(ours, "/")
			if isOurs && top != "internal" && top != "strategy" {
				t.Errorf("internal/%s imports %s; move what it needs under internal", path, ours)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
