package main

import (
	"strings"
	"testing"
)

func TestManualHasEveryCommandAndItsFlags(t *testing.T) {
	root := newRoot(new(bool))
	page := manual(root)
	for _, command := range root.Commands() {
		if listed := strings.Contains(page, ".SS fastsmt "+roff(command.Use)+"\n"); listed == command.Hidden {
			t.Errorf("%s: listed is %v", command.Name(), listed)
		}
	}
	if !strings.Contains(page, `\fB\&\-\-solver path\fR`) {
		t.Errorf("no --solver in\n%s", page)
	}
	if got, want := roff("a\\b\n.so ×"), "\\&a\\eb\n\\&.so \\[u00D7]"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
