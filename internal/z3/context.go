package z3

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// Context is a Z3 context with its SMT-LIB interpreter. One goroutine may use it at a time.
type Context struct {
	lib    *Library
	handle uintptr

	started bool // its interpreter exists
}

// NewContext returns a fresh context. Close it when done.
func (l *Library) NewContext() *Context {
	l.count(1)
	config := l.call("Z3_mk_config")
	c := &Context{lib: l, handle: l.call("Z3_mk_context_rc", config)}
	l.call("Z3_del_config", config)
	c.call("Z3_set_error_handler", 0) // the default one exits
	return c
}

// NewContextWith returns a fresh context that has been built under those of options that are allowed.
// Z3 reads some only then. They hold for the whole process, until ResetGlobals.
func (l *Library) NewContextWith(options smtlib.Options) *Context {
	if len(options) > 0 {
		l.SetGlobal("warning", "false") // of an option that this version lacks
		for _, written := range options {
			if option, err := smtlib.ScreenOption(written.Name, written.Value); err == nil && option.Name != "" {
				l.SetGlobal(option.Global())
			}
		}
		l.SetGlobal("warning", "true")
	}
	return l.NewContext()
}

// Close frees the context.
func (c *Context) Close() {
	c.call("Z3_del_context")
	c.lib.count(-1)
}

func (l *Library) count(change int) {
	l.counting.Lock()
	defer l.counting.Unlock()
	l.contexts += change
}

func (c *Context) call(name string, args ...uintptr) uintptr {
	return c.lib.call(name, append([]uintptr{c.handle}, args...)...)
}

// Eval runs SMT-LIB commands and returns what Z3 prints, (error "…") lines
// included. State carries over between calls. When ctx ends, Z3 is interrupted.
func (c *Context) Eval(ctx context.Context, commands string) string {
	if commands == "" {
		return "" // the interpreter had better wait for the logic
	}
	defer keepInterruptHandler()()
	defer c.interruptOn(ctx)()
	if !c.started {
		c.Start(logicOf(commands))
	}
	return c.eval(commands)
}

func (c *Context) eval(commands string) string {
	// A NUL would silently end the C string.
	commands = strings.ReplaceAll(commands, "\x00", " ")
	return goString(c.lib.callWithText("Z3_eval_smtlib2_string", []uintptr{c.handle}, commands))
}

// interruptOn interrupts Z3 from the end of ctx until stop is called.
// It repeats, because Z3 forgets an interrupt that comes between two tasks.
func (c *Context) interruptOn(ctx context.Context) (stop func()) {
	if ctx.Done() == nil {
		return func() {}
	}
	finished, stopped := make(chan struct{}), make(chan struct{})
	cancel := context.AfterFunc(ctx, func() {
		defer close(stopped)
		for {
			c.call("Z3_interrupt")
			select {
			case <-finished:
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	})
	return func() {
		if !cancel() {
			close(finished)
			<-stopped
		}
	}
}

// FirstError returns the first (error "…") in Z3's output, or nil.
func FirstError(output string) error {
	_, rest, found := strings.Cut("\n"+output, "\n(error \"")
	if !found {
		return nil
	}
	message, _, _ := strings.Cut(rest, "\")\n")
	return errors.New(strings.TrimSpace(message))
}
