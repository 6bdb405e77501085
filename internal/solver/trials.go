package solver

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// Choice is the Z3 that trials run on: a library, or else a program.
type Choice struct {
	Library *z3.Library
	Program string
	Version string
	Notice  string // for the user, if the z3 on PATH and the library differ
}

// Path returns the file that trials run.
func (c Choice) Path() string {
	if c.Library != nil {
		return c.Library.Path
	}
	return c.Program
}

// ForTrials returns the Z3 that Find does, since a strategy fits one version. A library
// of the same version takes the program's place, because it needs no new process for each trial.
func ForTrials() (Choice, error) {
	named, err := namedProgram("")
	if err != nil {
		return Choice{}, err
	}
	program := cmp.Or(named, programOnPath())
	var version string
	if program != "" {
		version, err = ProgramVersion(program)
	}
	if named != "" && err != nil {
		return Choice{}, err
	}
	if named != "" || version != "" && err == nil && os.Getenv(z3.PathVariable) == "" {
		return chooseFor(program, version, named != ""), nil
	}
	lib, libErr := z3.Load("")
	if libErr != nil {
		return Choice{}, libErr
	}
	choice := Choice{Library: lib, Version: lib.Version}
	if version != "" && version != lib.Version {
		choice.Notice = fmt.Sprintf("measuring with %s, which is Z3 %s, but the z3 on PATH is %s; a strategy fits one version", lib.Path, lib.Version, version)
	}
	return choice, nil
}

func chooseFor(program, version string, named bool) Choice {
	if lib := z3.LoadVersion(version, program); lib != nil {
		return Choice{Library: lib, Program: program, Version: version}
	}
	choice := Choice{Program: program, Version: version}
	if lib, err := z3.Load(""); err == nil && !named {
		choice.Notice = fmt.Sprintf("the z3 on PATH is %s, but the library %s is %s; measuring with the program, which is slower (--libz3 chooses a library)",
			version, lib.Path, lib.Version)
	}
	return choice
}

var versions sync.Map // by program

// ProgramVersion returns the version of a z3 program. If it is too old, an error comes with it.
func ProgramVersion(program string) (string, error) {
	version, known := versions.Load(program)
	if !known {
		ctx, cancel := context.WithTimeout(context.Background(), 20*time.Second)
		defer cancel()
		path, argv, environment := Z3{program}.Command([]string{"-version"})
		command := exec.CommandContext(ctx, path, argv[1:]...)
		command.Env, command.WaitDelay = environment, time.Second
		output, err := command.CombinedOutput()
		found := regexp.MustCompile(`Z3 version (\d+\.\d+\.\d+)`).FindSubmatch(output)
		if found == nil {
			return "", fmt.Errorf("%s is no z3 program: for -version it printed %.200q (%s)", program, output, cmp.Or(errorText(err), "exit status 0"))
		}
		version = string(found[1])
		versions.Store(program, version)
	}
	return version.(string), z3.CheckSupported(program, version.(string))
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
