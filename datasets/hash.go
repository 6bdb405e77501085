package datasets

import (
	"context"
	"crypto/sha256"
	"encoding"
	"encoding/hex"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

const (
	// The work on the formulas of one script is at most baseWork bytes, and workPerByte for each of its own.
	baseWork    = smtlib.MaxBytes
	workPerByte = 32
	// lateWork is what may still be done once time has run out.
	lateWork = 64 << 20
	// chunkWork stands for the memory that the state of a hash takes.
	chunkWork = 512
)

// hashSample gives formulas the hashes of their texts, and returns those that it came to within work.
// Formulas with the same head share the work on their common chunks. So it takes all, unless the
// options keep changing; then it takes a fair sample, the same each time.
func hashSample(ctx context.Context, formulas []*Formula, work int) []*Formula {
	states := map[string]map[*chunk][]byte{}
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(formulas)) {
		f := formulas[i]
		if states[f.head] == nil {
			states[f.head] = map[*chunk][]byte{}
		}
		if ctx.Err() != nil {
			work = min(work, lateWork)
		}
		work -= f.setHash(states[f.head])
		if work < 0 {
			break
		}
	}
	return slices.DeleteFunc(formulas, func(f *Formula) bool { return f.hash == "" })
}

// setHash goes on from the last chunk that has a state, and returns the work done.
func (f *Formula) setHash(states map[*chunk][]byte) (work int) {
	var missing []*chunk
	known := f.body
	for ; known != nil && states[known] == nil; known = known.parent {
		missing = append(missing, known)
	}
	// None of these calls can fail.
	sum := sha256.New()
	if known != nil {
		_ = sum.(encoding.BinaryUnmarshaler).UnmarshalBinary(states[known])
	} else {
		_, _ = io.WriteString(sum, f.head)
	}
	for _, c := range slices.Backward(missing) {
		size, _ := sum.Write(unpack(c.packed))
		states[c], _ = sum.(encoding.BinaryMarshaler).MarshalBinary()
		work += size + chunkWork
	}
	f.hash = hex.EncodeToString(sum.Sum(nil)[:16]) // as worker.Text has it
	return work
}
