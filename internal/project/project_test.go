package project

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
)

func prepared(t *testing.T) Folder {
	folder := Folder(t.TempDir())
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			if err := folder.Prepare(Settings{Z3: "z"}, "/bin/sh"); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	return folder
}

func TestTheOldestConversationsGo(t *testing.T) {
	folder := prepared(t)
	for i := range 5 {
		path := filepath.Join(folder.Recording(), fmt.Sprint(i, ".conversation"))
		if err := os.WriteFile(path, make([]byte, 10), 0o666); err != nil || os.Chtimes(path, time.Time{}, time.Unix(int64(1000-i), 0)) != nil {
			t.Fatal(err)
		}
	}
	kept := folder.Trim(25)
	left, _ := filepath.Glob(filepath.Join(folder.Recording(), "[01].*"))
	if _, settings, err := Open(string(folder)); kept != 2 || len(left) != 2 || folder.Trim(100) != 2 || settings.Z3 != "z" || err != nil {
		t.Errorf("kept %d: %q; %+v, %v", kept, left, settings, err)
	}
}

func TestTheUsersGitignoreStays(t *testing.T) {
	folder := prepared(t)
	path := folder.join(".gitignore")
	if ours, _ := os.ReadFile(path); string(ours) != "*\n" || os.WriteFile(path, []byte("mine\n"), 0o666) != nil {
		t.Fatalf("a new folder has %q", ours)
	}
	err := folder.Prepare(Settings{}, "/bin/sh")
	if kept, _ := os.ReadFile(path); string(kept) != "mine\n" || err != nil {
		t.Errorf("got %q, %v", kept, err)
	}
}

const program = `
from z3 import *
import fastsmt_record
set_param("smt.random_seed", 3)
x, y, s = Int("x"), Int("a b"), String("s")
Color, (red, green) = EnumSort("Color", ["red", "green"])
for solver in Solver(), SolverFor("ALL"), SimpleSolver():
    solver.set(timeout=9000, mbqi=False)
    solver.add(x > 0, s == StringVal('(\n"'))
    print(solver.check())
    solver.push()
    solver.add(y > x, y < 1, Const("c", Color) == red)
    print(solver.check())
    solver.pop()
    print(solver.check(Bool("p"), y < 0))
    solver.push()
    solver.assert_and_track(x < 0, "t")
    print(solver.check())
    solver.pop()
    print(solver.check([Const("c", Color) == green]))
    solver.reset()
    solver.from_string("(declare-const n Int)(assert (< n n))")
    print(solver.check())
`

func TestTheRecorderForZ3pyWritesWhatZ3AnswersAlike(t *testing.T) {
	pythons := []string{"python3", "/usr/bin/python3"}
	i := slices.IndexFunc(pythons, func(python string) bool { return exec.Command(python, "-c", "import z3").Run() == nil })
	if i < 0 {
		t.Skip("there is no z3py")
	}
	folder, tally := prepared(t), filepath.Join(t.TempDir(), "tally")
	python := exec.Command(pythons[i], "-c", program)
	python.Env = append(os.Environ(), "PYTHONPATH="+folder.Python()+":"+os.Getenv("PYTHONPATH"), "FASTSMT_RECORD="+folder.Recording(), TallyVariable+"="+tally)
	printed, err := python.CombinedOutput()
	const answers = "sat\nunsat\nsat\nunsat\nsat\nunsat\n"
	files, _ := filepath.Glob(filepath.Join(folder.Recording(), "*"))
	if string(printed) != strings.Repeat(answers, 3) || err != nil || len(files) != 3 || ReadTally(tally).Counts[InsideZ3py] != 18 {
		t.Fatalf("got %s, %v, %q", printed, err, files)
	}
	z3, _ := solver.Find("")
	for _, file := range files {
		script, _ := os.ReadFile(file)
		process, err := z3.Start([]string{"-in"}, true)
		if err != nil {
			t.Fatal(err)
		}
		if got := process.Eval(context.Background(), string(script)); got != answers || !strings.Contains(string(script), ":smt.mbqi false") || !strings.Contains(string(script), "random_seed 3") {
			t.Errorf("got %s for\n%s", got, script)
		}
		process.Close()
	}
}
