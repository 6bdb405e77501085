package conversation

import (
	"bytes"
	"errors"
	"io"
	"os"

	"golang.org/x/sys/unix"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/syscalls"
)

// input is the script, behind a descriptor that can be polled together with z3's.
type input struct {
	descriptor int
	isFile     bool // it never waits for a reply
	ended      bool

	file     *os.File
	decoded  chan error // if file is a pipe of ours: how its writer ended
	started  bool
	splitter *smtlib.Splitter
	chunk    []byte
}

func newInput(from io.Reader) (*input, error) {
	in := &input{splitter: smtlib.NewSplitter(), chunk: make([]byte, 1<<16)}
	file, isFile := from.(*os.File)
	if !isFile {
		return in, in.decode(from)
	}
	info, err := file.Stat()
	in.isFile = err == nil && info.Mode().IsRegular()
	return in, in.use(file)
}

func (in *input) use(file *os.File) error {
	raw, err := file.SyscallConn()
	if in.file = file; err != nil {
		return err
	}
	return raw.Control(func(descriptor uintptr) { in.descriptor = int(descriptor) })
}

// decode puts a pipe in place of input that is no file, or is compressed or in another encoding.
func (in *input) decode(from io.Reader) error {
	reader, writer, err := os.Pipe()
	if err != nil {
		return err
	}
	in.started, in.decoded = true, make(chan error, 1)
	go func() {
		text, err := smtlib.Decode(from)
		if err == nil {
			_, err = io.Copy(writer, text)
		}
		in.decoded <- errors.Join(err, writer.Close())
	}()
	return in.use(reader)
}

// read waits for input unless that isReady, and hands over each piece that it completes.
func (in *input) read(isReady bool, take func(smtlib.Piece)) error {
	read := unix.Read
	if isReady && !in.isFile {
		read = syscalls.Read
	}
	n, err := read(in.descriptor, in.chunk)
	switch {
	case errors.Is(err, unix.EAGAIN):
		_, _ = unix.Poll([]unix.PollFd{{Fd: int32(in.descriptor), Events: unix.POLLIN}}, -1) // the caller comes back
		return nil
	case errors.Is(err, unix.EINTR):
		return nil
	case err != nil:
		return err
	case n == 0:
		if rest := in.splitter.Rest(); rest.Raw != "" {
			take(rest)
		}
		if in.ended = true; in.decoded != nil {
			return <-in.decoded
		}
		return nil
	case !in.started && !smtlib.IsPlain(in.chunk[:n]):
		return in.decode(io.MultiReader(bytes.NewReader(bytes.Clone(in.chunk[:n])), in.file))
	}
	in.started = true
	err = in.splitter.Add(in.chunk[:n])
	for piece, ok := in.splitter.Next(); ok; piece, ok = in.splitter.Next() {
		take(piece)
	}
	return err
}

func (in *input) close() {
	if in.decoded != nil {
		_ = in.file.Close() // which ends its writer
	}
}
