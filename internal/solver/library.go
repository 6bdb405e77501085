package solver

// Where there is no z3 program, this program stands in for one: started again, it reads
// commands and gives each to libz3. The library's interpreter is not the program's, and
// differs from version to version. So whatever it refuses may be a sound command, and
// from then on no check is decided.

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const libraryVariable = "FASTSMT_LIBZ3_AS_PROGRAM"

func init() {
	if os.Getenv(libraryVariable) == "" {
		return
	}
	status, err := serveLibrary(os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "fastsmt:", err)
		status = 1
	}
	os.Exit(status)
}

// libraryProgram is the state of that stand-in.
type libraryProgram struct {
	lib      *z3.Library
	context  *z3.Context // made at the first command that needs one, since Z3 reads some options only then
	output   *bufio.Writer
	stack    smtlib.Stack // holds each refused command as an Extension
	status   int
	exits    bool
	extended bool   // the library has taken an Extension
	atExit   string // commands
}

func serveLibrary(args []string) (status int, err error) {
	p := &libraryProgram{output: bufio.NewWriter(os.Stdout)}
	if p.lib, err = z3.Load(""); err != nil {
		return 0, err
	}
	for _, arg := range args {
		if err := p.takeArgument(arg); err != nil || p.exits {
			return 0, err
		}
	}
	splitter, chunk := smtlib.NewSplitter(), make([]byte, 1<<16)
	for ended := false; !ended && !p.exits; {
		n, err := os.Stdin.Read(chunk)
		if ended = errors.Is(err, io.EOF); !ended && err != nil {
			return 0, err
		}
		if err := splitter.Add(chunk[:n]); err != nil {
			return 0, err
		}
		for piece, ok := splitter.Next(); ok && !p.exits; piece, ok = splitter.Next() {
			p.take(piece)
		}
		if ended && !p.exits {
			p.take(splitter.Rest())
		}
		if err := p.output.Flush(); err != nil {
			return 0, err
		}
	}
	if p.atExit != "" {
		p.print(p.open().Eval(context.Background(), p.atExit))
	}
	return p.status, p.output.Flush()
}

func (p *libraryProgram) takeArgument(arg string) error {
	switch flag, value := SplitFlag(arg); flag {
	case "in", "smt2":
	case "nw":
		p.lib.SetGlobal("warning", "false")
	case "st":
		p.atExit = "(get-info :all-statistics)"
	case "model":
		return p.takeArgument("dump_models=true")
	case "t", "memory", "v", "rs":
		return p.takeArgument(ParameterOf(flag) + "=" + value)
	case "T":
		if seconds, _ := strconv.Atoi(value); seconds > 0 {
			time.AfterFunc(time.Duration(seconds)*time.Second, func() {
				fmt.Println("timeout")
				os.Exit(0)
			})
		}
	case "version":
		fmt.Printf("Z3 version %s - %d bit\n", p.lib.Version, strconv.IntSize)
		p.exits = true
	default:
		name, value, isParameter := strings.Cut(arg, "=")
		switch {
		case arg == StandardInput:
		case flag != "" || !isParameter:
			return fmt.Errorf("%s needs the z3 program; put one on PATH, or name it with --z3 or $%s", arg, ProgramVariable)
		case !p.lib.HasGlobal(smtlib.OptionName(name)):
			return fmt.Errorf("%s: unknown parameter; `z3 -p` lists them", arg)
		default:
			p.lib.SetGlobal(smtlib.OptionName(name), value)
			p.stack.Preset(smtlib.OptionName(name), value)
		}
	}
	return nil
}

func (p *libraryProgram) open() *z3.Context {
	if p.context == nil {
		p.context = p.lib.NewContext()
		p.context.Start(p.stack.Logic())
		if p.stack.Enabled("smtlib2_compliant") {
			p.context.Eval(context.Background(), "(set-option :smtlib2_compliant true)")
		}
		p.context.Eval(context.Background(), "(set-option :print-success "+strconv.FormatBool(PrintsSuccess(&p.stack))+")")
	}
	return p.context
}

// untouched reports whether a new context would lose nothing. The library's options outlive one.
func (p *libraryProgram) untouched() bool {
	return !p.extended && !p.stack.Has(smtlib.Declaring, smtlib.Assertion, smtlib.Stacking, smtlib.Extension)
}

func (p *libraryProgram) take(piece smtlib.Piece) {
	c := piece.Statement
	if c == nil {
		c = &smtlib.Statement{Pos: piece.Pos.After(piece.Raw)}
	}
	if stray, err := smtlib.Parse(strings.TrimSuffix(piece.Raw, c.Text)); err != nil || len(stray) > 0 {
		p.refuse(&smtlib.Statement{Pos: piece.Pos, Role: smtlib.Question}, ErrorReply(piece.Pos.Errorf("expected a whole command")))
	}
	switch {
	case c.Text == "" || p.exits:
	case piece.Ambiguous:
		p.refuse(c, ErrorReply(c.Pos.Errorf("a carriage return in a comment, or a zero byte, needs the z3 program")))
	case p.answerAlone(c):
	case (c.Role == smtlib.Check || c.Role == smtlib.OwnCheck) && p.stack.Has(smtlib.Extension):
		p.print(p.open().Eval(context.Background(), "(check-sat-using fail)"))
		fmt.Fprintln(os.Stderr, "fastsmt: unknown, because libz3 did not take every command; the z3 program may")
	default:
		p.evaluate(c)
	}
}

// answerAlone carries out the commands that the library takes badly or not at all, and reports whether c is one.
func (p *libraryProgram) answerAlone(c *smtlib.Statement) bool {
	switch c.Role {
	case smtlib.Exit:
		p.exits = true
	case smtlib.Remark:
	case smtlib.Reset:
		p.discard()
	case smtlib.LogicChoice: // a solver for one logic would take other theories' symbols for uninterpreted
		if p.stack.Logic() != "" || !p.untouched() || len(c.Arguments()) != 1 {
			c.Role = smtlib.Question
			p.refuse(c, ErrorReply(c.Pos.Errorf("the logic must be set once, before any declaration")))
			return true
		}
		p.discard()
	case smtlib.Setting:
		name, value, _ := c.Option()
		if global := earlyOptions[name]; global != "" && p.untouched() {
			p.lib.SetGlobal(global, value)
		} else if name != "error_behavior" { // the library would exit without its message
			return false
		}
		if p.untouched() {
			p.discard()
		}
	case smtlib.Declaring:
		if sort := foreignSort(p.stack.Logic(), c); sort != "" {
			p.refuse(c, ErrorReply(c.Pos.Errorf("the logic %s has no sort %s", p.stack.Logic(), sort)))
			return true
		}
		return false
	default:
		return false
	}
	_ = p.stack.Apply(c) // at worst the logic is not set
	if PrintsSuccess(&p.stack) {
		p.print("success\n")
	}
	return true
}

// earlyOptions gives the global parameter for each option that the library takes only before it has a context.
var earlyOptions = map[string]string{"produce_unsat_cores": "unsat_core", "produce_unsat_assumptions": "unsat_core", "produce_proofs": "proof"}

// foreignSort returns a sort of numbers or bits that c uses and a plain logic lacks, or "".
func foreignSort(logic string, c *smtlib.Statement) string {
	if !strings.Contains(c.Text, "Int") && !strings.Contains(c.Text, "Real") && !strings.Contains(c.Text, "BitVec") {
		return ""
	}
	parts := plainLogic().FindStringSubmatch(logic)
	for lexer := smtlib.NewLexer(strings.NewReader(c.Text)); logic != "" && parts != nil; {
		token, err := lexer.Next()
		if err != nil {
			break
		}
		if word := string(token.Text); word == "BitVec" && parts[1] == "" || (word == "Int" || word == "Real") && parts[2] == "" {
			return word
		}
	}
	return ""
}

var plainLogic = lazyPattern(`^(?:QF_)?(?:AX?)?(?:UF)?(BV)?([LN]I?R?A|[IR]DL)?$`)

func (p *libraryProgram) discard() {
	if p.context != nil {
		p.context.Close()
		p.context = nil
	}
}

func (p *libraryProgram) evaluate(c *smtlib.Statement) {
	if c.Role != smtlib.Declaring && c.Role != smtlib.Assertion {
		_ = p.output.Flush() // it may take long; a failure shows at the next one
	}
	var reply strings.Builder
	refused := false
	for line := range strings.Lines(p.open().Eval(context.Background(), c.Text)) {
		line = Relocate(line, func(smtlib.Pos) smtlib.Pos { return c.Pos.After(c.Text[:len(c.Text)-1]) })
		if strings.HasPrefix(line, "WARNING: ") || refused && strings.HasPrefix(line, "; ") { // the library mixes the streams
			fmt.Fprint(os.Stderr, line)
			continue
		}
		refused = refused || c.Head() != "echo" && (strings.HasPrefix(line, `(error "`) || line == "unsupported\n")
		reply.WriteString(line)
	}
	if refused {
		p.refuse(c, reply.String())
		return
	}
	if p.print(reply.String()); c.Role == smtlib.Extension {
		p.extended = true
	} else {
		_ = p.stack.Apply(c) // Z3 has found it sound
	}
	if c.Role == smtlib.Setting && p.untouched() {
		p.discard()
	}
}

func (p *libraryProgram) refuse(c *smtlib.Statement, reply string) {
	if p.print(reply); strings.Contains(reply, `(error "`) {
		p.status, p.exits = 1, p.stack.Option("error_behavior") == "immediate-exit"
	}
	changesMeaning := c.Role == smtlib.Setting && strings.Contains(c.Text, ":global-decl")
	if changesMeaning || slices.Contains([]smtlib.Role{smtlib.Declaring, smtlib.Assertion, smtlib.Stacking, smtlib.Extension}, c.Role) {
		_ = p.stack.Apply(&smtlib.Statement{Role: smtlib.Extension}) // cannot fail
	}
}

func (p *libraryProgram) print(text string) { _, _ = p.output.WriteString(text) } // a failure shows in Flush
