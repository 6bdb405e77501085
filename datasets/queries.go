package datasets

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/lower"
	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// Read returns the formulas of one script: one for each check-sat, or one for all of it if it has none.
// It refuses a script of which Load would take a sample.
func Read(name string, input io.Reader) ([]*Formula, error) {
	formulas, omitted, err := readScript(context.Background(), &origin{name: name}, input)
	if omitted > 0 {
		return nil, fmt.Errorf("%s: its %d checks have too little in common to stay within the limit of %d MiB; cut the script, or let Load take a sample",
			name, len(formulas)+omitted, baseWork>>20)
	}
	return formulas, err
}

// readScript returns the formulas of a script, and how many more were left out.
// If ctx ends first, it returns those so far with ctx's error.
func readScript(ctx context.Context, from *origin, input io.Reader) (formulas []*Formula, omitted int, err error) {
	buffered := bufio.NewReader(heeding{ctx, input})
	source := conversationOf(buffered)
	isRecorded, err := from.readRecordingHeader(buffered)
	if err != nil {
		return nil, 0, smtlib.InFile(from.name, err)
	}
	q := queries{origin: from, work: baseWork, heads: map[string]string{}}
	s := script{lexer: smtlib.NewLexer(buffered), emit: q.add}
	err = s.run(ctx)
	if isRecorded && q.checks > 0 && errors.As(err, new(*smtlib.Error)) { // its writer may have been killed, or be at work
		err = nil
	}
	from.asks = s.asks
	if err != nil && (!errors.Is(err, ctx.Err()) || q.checks == 0) {
		return nil, 0, smtlib.InFile(from.name, err)
	}
	if q.checks > 1 || err != nil {
		from.packed, source = pack(strings.Join(s.transcript, "\n")+"\n"), cmp.Or(source, from.name)
	} else {
		q.formulas[0].Name = from.name
	}
	formulas = hashSample(ctx, q.formulas, baseWork+workPerByte*s.size)
	for _, f := range formulas {
		f.Source = source
	}
	return formulas, q.checks - len(formulas), err
}

// conversationOf returns the conversation that the recorder has noted at the start of input, or "".
func conversationOf(input *bufio.Reader) string {
	start, _ := input.Peek(len(smtlib.ConversationMark) + 64) // a fault shows again on the next read
	if rest, ok := strings.CutPrefix(string(start), smtlib.ConversationMark); ok {
		if words := strings.Fields(rest); len(words) > 0 {
			return "conversation " + words[0]
		}
	}
	return ""
}

// readRecordingHeader reports whether input is a whole conversation from a recorder.
func (o *origin) readRecordingHeader(input *bufio.Reader) (bool, error) {
	start, _ := input.Peek(128) // a fault shows again on the next read
	rest, isRecorded := strings.CutPrefix(string(start), smtlib.RecordingKey)
	words := strings.Fields(rest)
	switch {
	case !isRecorded || len(words) == 0:
		return false, nil
	case words[0] != smtlib.RecordingVersion:
		return false, fmt.Errorf("the recording has format version %.10q, which this fastsmt cannot read; upgrade it", words[0])
	}
	o.fromAPI = len(words) > 2 && words[2] == "client:"
	return true, nil
}

// queries turns the checks of a script into formulas.
type queries struct {
	origin   *origin
	chunker  chunker
	formulas []*Formula
	checks   int
	work     int               // left for higher-order ones, which share nothing
	heads    map[string]string // so that equal ones share their memory
}

func (q *queries) add(c check) error {
	q.checks++
	logic, body := strings.ToUpper(c.stack.Logic()), q.chunker.body(c.stack)
	if len(c.assumptions) > 0 {
		body = q.chunker.extend(body, c.assumptions, logic)
	}
	if body.higherOrder || strings.HasPrefix(logic, "HO_") {
		if q.work < 0 {
			return nil
		}
		q.work -= body.total
		lowered, err := lowerBody(body, logic)
		if err != nil {
			return err
		}
		if lowered != nil { // it has arrays and quantifiers, whatever the logic was
			logic, body, q.origin.lowered = AnyLogic, lowered, true
		}
	}
	f := &Formula{Name: q.origin.name + "#" + strconv.Itoa(q.checks), Status: c.status, Incremental: c.incremental, origin: q.origin, body: body}
	f.frame(logic, c.options)
	q.heads[f.head] = cmp.Or(q.heads[f.head], f.head)
	f.head, q.formulas = q.heads[f.head], append(q.formulas, f)
	return nil
}

// lowerBody returns the first-order form of body, or nil if it is Z3's to read after all.
func lowerBody(body *chunk, logic string) (*chunk, error) {
	text := (&Formula{body: body}).Text()
	lowered, err := lower.Script(text)
	if err == nil {
		c := newChunk(nil, lowered)
		c.use = new(vocabulary).detect(usage{}, lowered)
		return c, nil
	}
	if !strings.HasPrefix(logic, "HO_") && !strings.Contains(text, "(-> ") {
		return nil, nil
	}
	var placed *smtlib.Error
	if errors.As(err, &placed) {
		if start, _, ok := body.placeOf(text, placed.Pos); ok {
			return nil, start.Errorf("%s", placed.Message)
		}
	}
	return nil, err
}
