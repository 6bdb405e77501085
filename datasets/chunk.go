package datasets

// The queries of a script repeat most of each other. So a body is a chain of compressed chunks
// that ends in the shared ones, and each chunk is stored, searched for its logic and hashed once.

import (
	"slices"
	"sort"
	"strings"

	"github.com/klauspost/compress/s2"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// chunk is a run of declarations and assertions.
type chunk struct {
	parent     *chunk
	packed     []byte
	places     []smtlib.Pos // of its commands in the file
	opensLevel bool         // a push comes before it

	// These cover its ancestors too.
	total       int // bytes
	use         usage
	pushed      bool
	higherOrder bool // it may be
}

func newChunk(parent *chunk, text string) *chunk {
	c := &chunk{parent: parent, packed: pack(text), total: len(text), higherOrder: looksHigherOrder(text)}
	if parent != nil {
		c.total, c.use, c.pushed, c.higherOrder = c.total+parent.total, parent.use, parent.pushed, c.higherOrder || parent.higherOrder
	}
	return c
}

// looksHigherOrder leaves alone a text with lambda but no arrow sort: Z3 reads that as arrays.
func looksHigherOrder(text string) bool {
	return strings.Contains(text, "(-> ") || strings.Contains(text, "(@ ") || strings.Contains(text, "((lambda ")
}

func pack(text string) []byte {
	return slices.Clone(s2.Encode(nil, []byte(text))) // Encode leaves room for the worst case
}

func unpack(packed []byte) []byte {
	text, err := s2.Decode(nil, packed)
	if err != nil {
		panic(err) // we packed it
	}
	return text
}

// chain returns the chunks of the body that ends in c, in order.
func (c *chunk) chain() (chunks []*chunk) {
	for ; c != nil; c = c.parent {
		chunks = append(chunks, c)
	}
	slices.Reverse(chunks)
	return chunks
}

// chunker follows an assertion stack from check to check.
type chunker struct {
	seen   []*smtlib.Statement // the stack at the last check
	chunks []*chunk
	ends   []int // of each chunk in seen
	names  vocabulary
}

// body returns the declarations and assertions of stack, in time that goes with what has changed since the last call.
func (k *chunker) body(stack *smtlib.Stack) *chunk {
	now := stack.Statements()
	both := min(len(now), len(k.seen))
	same := sort.Search(both, func(i int) bool { return now[i] != k.seen[i] })
	k.seen = k.seen[:both]
	for ; same < both && now[same].Text == k.seen[same].Text; same++ { // as after a reset
		k.seen[same] = now[same]
	}
	k.seen = append(k.seen[:same], now[same:]...)

	kept := sort.SearchInts(k.ends, same+1)
	k.chunks, k.ends = k.chunks[:kept], k.ends[:kept]
	var last *chunk
	start := 0
	if kept > 0 {
		last, start = k.chunks[kept-1], k.ends[kept-1]
	}
	// What has stayed this time is likely to stay again, so a chunk also ends there.
	for end := start + 1; end <= len(now); end++ {
		if end == len(now) || end == same || now[end].Role == smtlib.Stacking {
			last = k.extend(last, now[start:end], stack.Logic())
			k.chunks, k.ends, start = append(k.chunks, last), append(k.ends, end), end
		}
	}
	if last == nil {
		return newChunk(nil, "")
	}
	return last
}

// extend returns the body of parent and then commands, of which only the first may be a push.
func (k *chunker) extend(parent *chunk, commands []*smtlib.Statement, logic string) *chunk {
	size := 0
	for _, c := range commands {
		size += len(c.Text) + 1
	}
	var text strings.Builder
	text.Grow(size)
	places := make([]smtlib.Pos, 0, len(commands))
	for _, c := range commands {
		if c.Role == smtlib.Declaring || c.Role == smtlib.Assertion {
			text.WriteString(c.Text)
			text.WriteByte('\n')
			places = append(places, c.Pos)
		}
	}
	c := newChunk(parent, text.String())
	c.places, c.opensLevel = places, commands[0].Role == smtlib.Stacking
	c.pushed = c.pushed || c.opensLevel
	c.use.other = c.use.other || !needsDetection(strings.ToUpper(logic)) // nobody will ask
	c.use = k.names.detect(c.use, text.String())
	return c
}
