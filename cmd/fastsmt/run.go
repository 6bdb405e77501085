package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"github.com/fastsmt/fastsmt/internal/project"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/models"
)

func init() { commands = append(commands, newRunCommand) }

type runFlags struct {
	dir     string
	solvers []string
}

func newRunCommand() *cobra.Command {
	var flags runFlags
	command := &cobra.Command{
		Use:   "run [--dir FOLDER] -- COMMAND [ARG...]",
		Short: "Run your tool with fastsmt in z3's place, and record what it asks",
		Long: `Run a command with fastsmt in the place of z3. It helps with the slow checks at once, and records all.

Plain fastsmt train learns from that recording. Once its verdict is better, run uses what it has learned.
Signals and the exit status pass through, and a summary goes to standard error.`,
		Example: `  fastsmt run -- make verify
  fastsmt run --solver bitwuzla -- yosys-smtbmc -s z3 design.smt2`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return flags.run(args) },
	}
	command.Flags().SetInterspersed(false)
	dirFlag(command, &flags.dir)
	solverFlag(command, &flags.solvers)
	return command
}

func dirFlag(command *cobra.Command, target *string) {
	command.Flags().StringVar(target, "dir", project.DefaultPath, "the project's `folder`: its recording, its log and what was learned")
}

// z3Variables tell some tools where their z3 is: Viper and the Move prover, and Verus.
var z3Variables = []string{"Z3_EXE", "VERUS_Z3_PATH"}

func (f *runFlags) run(args []string) error {
	folder, _, err := project.Open(f.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	settings, err := f.settings()
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err == nil {
		err = folder.Prepare(settings, self)
	}
	if err != nil {
		return fmt.Errorf("cannot use the project's folder: %w; name another with --dir", err)
	}
	tally, err := os.CreateTemp("", "fastsmt-tally-")
	if err != nil {
		return err
	}
	defer os.Remove(tally.Name())
	defer tally.Close()
	summary := runSummary{folder: folder, dir: f.dir}
	summary.strategy, summary.source = strategyFor(folder, settings.Z3)
	if err := standIn(folder, settings, summary.strategy, tally.Name()); err != nil {
		return err
	}
	status, err := supervise(args, func() { folder.Trim(project.MostRecorded) })
	if err != nil {
		fmt.Fprintln(os.Stderr, "fastsmt:", err)
		return status
	}
	summary.Tally, summary.recorded = project.ReadTally(tally.Name()), folder.Trim(project.MostRecorded)
	fmt.Fprint(os.Stderr, summary.text())
	return status
}

// settings finds the solvers now, since the command may change its folder or its PATH.
func (f *runFlags) settings() (s project.Settings, err error) {
	named := os.Getenv(solver.ProgramVariable)
	for _, variable := range z3Variables {
		named = cmp.Or(named, os.Getenv(variable))
	}
	z3, err := solver.Find(named)
	if err != nil {
		return s, err
	}
	programs, err := solver.Recalled(f.solvers)
	s.Z3, s.Solvers = z3.Program, []string{}
	for _, program := range programs {
		s.Solvers = append(s.Solvers, program.Spec())
	}
	return s, err
}

// strategyFor returns what solve should be given, or "" for the prior, and says that in words.
func strategyFor(folder project.Folder, z3 string) (path, source string) {
	if named := os.Getenv(strategyVariable); named != "" {
		return named, named + ", which $" + strategyVariable + " names"
	}
	learned, _, err := models.LoadPlan(folder.Learned())
	if !learned.BeatsDefault && err == nil {
		learned, err = models.Load(folder.Learned())
	}
	switch _, missing := os.Stat(folder.Learned()); {
	case missing != nil:
		return "", "the prior"
	case err != nil:
		return "", fmt.Sprintf("the prior, since what was learned cannot be read (%v)", err)
	case !learned.BeatsDefault:
		return "", "the prior, since training has not shown a gain"
	}
	if version := (solver.Z3{Program: z3}).Version(context.Background()); version != learned.Z3Version {
		return "", fmt.Sprintf("the prior, since training was with Z3 %s and this is %s", learned.Z3Version, version)
	}
	return learned.Name, "what train has learned"
}

// standIn sets up the environment in which a tool finds fastsmt for z3.
func standIn(folder project.Folder, settings project.Settings, strategy, tally string) (err error) {
	before := func(first, variable string) string {
		return strings.TrimSuffix(first+string(os.PathListSeparator)+os.Getenv(variable), string(os.PathListSeparator))
	}
	variables := map[string]string{
		"PATH": before(filepath.Dir(folder.Link()), "PATH"), "PYTHONPATH": before(folder.Python(), "PYTHONPATH"),
		solver.ProgramVariable: settings.Z3, solver.SolversVariable: strings.Join(settings.Solvers, string(os.PathListSeparator)),
		strategyVariable: strategy, recordVariable: folder.Recording(), project.TallyVariable: tally, logVariable: cmp.Or(os.Getenv(logVariable), folder.Log()),
	}
	for _, name := range z3Variables {
		if os.Getenv(name) != "" {
			variables[name] = folder.Link()
		}
	}
	for name, value := range variables {
		err = errors.Join(err, os.Setenv(name, value))
	}
	return err
}

// The statuses of a shell for a command that cannot be run, and for one that is not there.
const (
	exitCannotRun exitStatus = 126
	exitNotFound  exitStatus = 127
)

// supervise runs a command to its end, passes signals on, and calls tend now and then.
func supervise(args []string, tend func()) (exitStatus, error) {
	signals := make(chan os.Signal, 8)
	for _, passed := range []os.Signal{syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGUSR1, syscall.SIGUSR2} {
		if !signal.Ignored(passed) { // as under nohup, which then holds for the command too
			signal.Notify(signals, passed)
		}
	}
	command := exec.Command(args[0], args[1:]...)
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	if err := command.Start(); errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
		return exitNotFound, fmt.Errorf("there is no command %s", args[0])
	} else if err != nil {
		return exitCannotRun, err
	}
	ended, ticks := make(chan struct{}), time.Tick(5*time.Second)
	go func() {
		defer close(ended)
		_ = command.Wait() // its state tells more
	}()
	for {
		select {
		case <-ticks:
			tend()
		case received := <-signals:
			if fromKeyboard := received == syscall.SIGINT || received == syscall.SIGQUIT; !fromKeyboard || !isInForeground() {
				_ = command.Process.Signal(received) // it may have just ended
			}
		case <-ended:
			return exitStatus(solver.Exit{WaitStatus: command.ProcessState.Sys().(syscall.WaitStatus)}.Code()), nil
		}
	}
}

// isInForeground reports whether the terminal sends its signals to the command itself.
func isInForeground() bool {
	terminal, err := os.Open("/dev/tty")
	if err != nil {
		return false
	}
	defer terminal.Close()
	group, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	return err == nil && group == syscall.Getpgrp()
}
