package solve

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// backend is a Z3 context in this process. It is opened on first use, and can
// be given up at any moment, because a script brings a new one to the same state.
type backend struct {
	context interpreter
	script  func() string // nil for none

	program    string   // if set, the z3 program that stands in for the library
	parameters []string // the library's global ones, for that program
}

type interpreter interface {
	Eval(ctx context.Context, commands string) string
	Close()
}

func (b *backend) newInterpreter() (interpreter, error) {
	if b.program != "" {
		return startProgram(b.program, b.parameters)
	}
	lib, err := z3.Load("")
	if err != nil {
		return nil, err
	}
	return lib.NewQuickContext(), nil
}

func (b *backend) open(ctx context.Context) error {
	if b.context != nil {
		return nil
	}
	fresh, err := b.newInterpreter()
	if err != nil {
		return err
	}
	if b.context = fresh; b.script == nil {
		return nil
	}
	output, err := b.eval(ctx, b.script())
	if err != nil {
		b.close() // it may hold only part of the script
		return err
	}
	// To go on without a command could give a wrong answer.
	if err := z3.FirstError(output); err != nil {
		b.close()
		return fmt.Errorf("the session could not be restored in Z3: %w", err)
	}
	return nil
}

// eval runs commands. When ctx ends it returns at once and gives the context
// up: Z3 can be slow to stop, and an interrupt may hit a later command.
func (b *backend) eval(ctx context.Context, commands string) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	if err := b.open(ctx); err != nil {
		return "", err
	}
	running, reply := b.context, make(chan string, 1)
	go func() { reply <- running.Eval(ctx, commands) }()
	select {
	case output := <-reply:
		if ctx.Err() == nil {
			return output, nil
		}
		reply <- output
	case <-ctx.Done():
	}
	b.context = nil
	go func() {
		<-reply
		running.Close()
	}()
	return "", ctx.Err()
}

// close frees the context a little later, so that a program about to exit does not pay for that.
func (b *backend) close() {
	if b.context != nil {
		time.AfterFunc(2*time.Millisecond, b.context.Close)
		b.context = nil
	}
}

const separator = "fastsmt-end-of-reply"

// replies runs commands in one call, and returns Z3's output for each.
func (b *backend) replies(ctx context.Context, commands ...command) ([]string, error) {
	var batch strings.Builder
	for i, c := range commands {
		if i > 0 {
			batch.WriteString("\n(echo \"" + separator + "\")")
		}
		batch.WriteByte('\n')
		batch.WriteString(c.text)
	}
	if err := b.open(ctx); err != nil {
		return nil, err
	}
	firstLine := 2
	if p, ok := b.context.(*program); ok {
		firstLine += p.lines
	}
	output, err := b.eval(ctx, batch.String())
	if err != nil {
		return nil, err
	}
	replies := make([]string, len(commands))
	for i, c := range commands {
		reply := output
		if i < len(commands)-1 {
			var found bool
			if reply, output, found = strings.Cut(output, separator); !found {
				return nil, fmt.Errorf("the commands from line %d on were not run; Z3 stopped with %q", c.Pos.Line, reply)
			}
			reply = strings.TrimSuffix(reply, `"`) // a compliant echo prints the quotes
			_, output, _ = strings.Cut(output, "\n")
		}
		if strings.HasPrefix(reply, "unsupported\n") { // what follows is a diagnostic
			reply = "unsupported\n"
		}
		replies[i] = relocate(reply, c, firstLine)
		firstLine += strings.Count(c.text, "\n") + 2
	}
	return replies, nil
}

var errorPlace = regexp.MustCompile(`(?m)^\(error "line (\d+) column (\d+)`)

// relocate turns the places in Z3's errors about c, which it read from firstLine on, into places in the user's input.
func relocate(reply string, c command, firstLine int) string {
	if !isError(reply) {
		return reply
	}
	return errorPlace.ReplaceAllStringFunc(reply, func(match string) string {
		parts := errorPlace.FindStringSubmatch(match)
		line, _ := strconv.Atoi(parts[1]) // both are digits
		column, _ := strconv.Atoi(parts[2])
		line = min(max(line-firstLine, 0), strings.Count(c.text, "\n"))
		if line == 0 {
			column += int(c.Pos.Column) - 1
		}
		if line += int(c.Pos.Line); line == 1 {
			column++ // Z3 counts from 1 on the first line only
		}
		return fmt.Sprintf(`(error "line %d column %d`, line, column)
	})
}

func isError(reply string) bool {
	return strings.HasPrefix(reply, `(error "`) || strings.Contains(reply, "\n(error \"")
}

// causeOf returns the first line of Z3's error about a text that the user has not seen, without the place.
func causeOf(err error) string {
	message, _, _ := strings.Cut(err.Error(), "\n")
	if _, cause, placed := strings.Cut(message, ": "); placed && strings.HasPrefix(message, "line ") {
		return cause
	}
	return message
}
