package datasets

// A tar archive has no index, so each look at it unpacks it from the start. That is much quicker than parsing it.

import (
	"archive/tar"
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// readTar lists the members, and then reads them. They come family by family, so
// under a deadline it makes three passes, for a growing fair share of them.
func (a *archive) readTar(ctx context.Context) error {
	bounds, listing := []string{"", "g"}, ctx // of the members' keys, which start in hexadecimal
	if deadline, hurried := ctx.Deadline(); hurried {
		var cancel context.CancelFunc
		listing, cancel = context.WithTimeout(ctx, time.Until(deadline)/3)
		defer cancel()
		bounds = []string{"", "1", "4", "g"}
	}
	last, fault := a.listTar(listing)
	if isPastLimit(fault) {
		return fault
	}
	for i := 1; i < len(bounds); i++ {
		err := a.passTar(ctx, last, bounds[i-1], bounds[i])
		if isPastLimit(err) {
			return err
		}
		if err != nil && ctx.Err() != nil {
			return ctx.Err()
		}
		fault = cmp.Or(fault, err)
	}
	return fault
}

// listTar returns the number of the last member that is worth going to, or math.MaxInt if time ran out before that was known.
func (a *archive) listTar(ctx context.Context) (last int, err error) {
	inHugeMember := false
	err = a.walkTar(ctx, math.MaxInt, func(number int, header *tar.Header, _ io.Reader) error {
		a.note(header.Name)
		if a.wantsOfTar(header) {
			last = number
		}
		inHugeMember = header.Size > smtlib.MaxBytes
		return nil
	})
	switch {
	case err == nil, isPastLimit(err), ctx.Err() == nil:
		return last, err
	case inHugeMember && last > 0: // it would take all the time of the first pass too
		return last, ctx.Err()
	default:
		return math.MaxInt, nil
	}
}

// passTar reads the members whose keys lie in a range.
func (a *archive) passTar(ctx context.Context, last int, from, below string) error {
	wanted := 0
	return a.walkTar(ctx, last, func(_ int, header *tar.Header, content io.Reader) error {
		if !a.wantsOfTar(header) {
			return nil
		}
		wanted++
		a.wanted = max(a.wanted, wanted)
		if key := fairKey(header.Name); key < from || key >= below {
			return nil
		}
		return a.take(ctx, header.Name, uint64(header.Size), content)
	})
}

func (a *archive) wantsOfTar(header *tar.Header) bool {
	return (header.Typeflag == tar.TypeReg || header.Typeflag == tar.TypeGNUSparse) && a.wants(header.Name)
}

// walkTar visits the members from number 1 to last, within the limits.
func (a *archive) walkTar(ctx context.Context, last int, visit func(number int, header *tar.Header, content io.Reader) error) error {
	stream, err := smtlib.Decompress(bufio.NewReaderSize(io.NewSectionReader(heedingFile{ctx, a.file}, 0, a.size), 1<<16))
	if err != nil {
		return err
	}
	tarred, size := tar.NewReader(heeding{ctx, stream}), int64(0)
	for number := 1; number <= last; number++ {
		header, err := tarred.Next()
		switch {
		case errors.Is(err, io.EOF):
			return checksumFault(stream)
		case errors.Is(err, tar.ErrHeader), errors.Is(err, io.ErrUnexpectedEOF):
			return fmt.Errorf("it is damaged or no tar archive, at member %d: %w", number, err)
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return fmt.Errorf("at member %d: %w", number, err)
		case number > maxMembers:
			return errManyMembers
		case header.Size > maxUnpacked-size:
			return errLargeWhole
		}
		size += header.Size
		if err := visit(number, header, tarred); err != nil {
			return err
		}
	}
	return nil
}
