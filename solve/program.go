package solve

// Z3's optimizer and its fixed-point engine have commands that the z3 program
// knows and its library does not. A script that uses one moves to that program.
// So does one that names a sort of its own Set or String, say: the program frees
// the names of theories outside the script's logic, and the library never does.

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

var programCommands = []string{"minimize", "maximize", "assert-soft", "assert-not", "declare-rel", "declare-var", "rule"}

// nestedVariable is set for the program, in case it is a wrapper that leads back to us.
const nestedVariable = "FASTSMT_UNDER_SOLVE"

var errNoProgram = errors.New("this command needs the z3 program, which is not on PATH")

// shadowsSort reports whether the library's reply refuses c for the name of a built-in sort that the logic may lack.
func (s *session) shadowsSort(c command, reply string) bool {
	if s.z3.program != "" || s.stack.logic == "" || s.stack.logic == "ALL" || !strings.Contains(reply, "sort already") {
		return false
	}
	return !slices.ContainsFunc(s.stack.commands, func(earlier command) bool {
		return strings.HasSuffix(earlier.Head(), "-sort") && earlier.argument(1) == c.argument(1)
	})
}

// moveToProgram does so for the sake of c. If it cannot, the session ends: to go on would answer another question.
func (s *session) moveToProgram(c command) error {
	if s.z3.program != "" {
		return nil
	}
	path, err := findProgram()
	if err != nil {
		return c.Pos.Errorf("%s: %v", c.Head(), err)
	}
	s.z3.close()
	s.z3.program, s.witness.program = path, path
	return nil
}

// findProgram returns the first z3 on PATH that is not this program.
func findProgram() (string, error) {
	executable, _ := os.Executable() // without it, nestedVariable still ends a loop
	self, _ := os.Stat(executable)
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		if !filepath.IsAbs(folder) || os.Getenv(nestedVariable) != "" {
			continue
		}
		path, err := exec.LookPath(filepath.Join(folder, "z3"))
		if info, _ := os.Stat(path); err == nil && !os.SameFile(info, self) {
			return path, nil
		}
	}
	return "", errNoProgram
}

// program is a z3 process that serves as an interpreter.
type program struct {
	process *exec.Cmd
	input   io.Writer
	output  *bufio.Reader
	lines   int // sent so far
}

func startProgram(path string, parameters []string) (*program, error) {
	process := exec.Command(path, append([]string{"-in"}, parameters...)...)
	process.Env = append(os.Environ(), nestedVariable+"=1")
	input, inputErr := process.StdinPipe()
	output, outputErr := process.StdoutPipe()
	if err := errors.Join(inputErr, outputErr); err != nil {
		return nil, err
	}
	return &program{process: process, input: input, output: bufio.NewReader(output)}, process.Start()
}

// Eval returns the output for commands. When ctx ends, the process is killed.
func (p *program) Eval(ctx context.Context, commands string) string {
	const end = "fastsmt-end-of-output"
	defer context.AfterFunc(ctx, func() { _ = p.process.Process.Kill() })()
	commands += "\n(echo \"" + end + "\")\n"
	p.lines += strings.Count(commands, "\n")
	go func() { _, _ = io.WriteString(p.input, commands) }() // a dead process shows below
	var output strings.Builder
	for {
		line, err := p.output.ReadString('\n')
		if err != nil {
			return output.String() + "(error \"the z3 program has ended\")\n"
		}
		if strings.Contains(line, end) {
			return output.String()
		}
		output.WriteString(line)
	}
}

func (p *program) Close() {
	_ = p.process.Process.Kill() // it may be gone already
	_ = p.process.Wait()
}
