package datasets

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

func (a *archive) readZip(ctx context.Context) error {
	members, err := a.listZip(ctx)
	if err != nil {
		return err
	}
	a.wanted = len(members)
	for _, member := range members {
		const encrypted = 1
		content, err := member.Open()
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case member.Flags&encrypted != 0, errors.Is(err, zip.ErrAlgorithm):
			a.skip(member.Name, errors.New("it is encrypted, or packed in a way that is not read; unpack the archive"))
		case err != nil:
			a.skip(member.Name, fmt.Errorf("it is damaged: %w", err))
		default:
			if err := errors.Join(a.take(ctx, member.Name, member.UncompressedSize64, content), content.Close()); err != nil {
				return err
			}
		}
	}
	return nil
}

// listZip returns the wanted members, in a fair order.
func (a *archive) listZip(ctx context.Context) ([]*zip.File, error) {
	zipped, err := zip.NewReader(heedingFile{ctx, a.file}, a.size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("it cannot be read as a zip archive: %w", err)
	}
	if len(zipped.File) > maxMembers {
		return nil, errManyMembers
	}
	zipped.RegisterDecompressor(zstd.ZipMethodWinZip, zstd.ZipDecompressor())
	for _, member := range zipped.File {
		member.Name = strings.ReplaceAll(member.Name, `\`, "/") // as Windows PowerShell writes them
		a.note(member.Name)
	}
	members := slices.DeleteFunc(zipped.File, func(member *zip.File) bool { return !member.Mode().IsRegular() || !a.wants(member.Name) })
	order, size := make(map[*zip.File]string, len(members)), uint64(0)
	for _, member := range members {
		order[member] = fairKey(member.Name)
		if member.UncompressedSize64 <= smtlib.MaxBytes { // a larger one is not unpacked
			size += member.UncompressedSize64
		}
	}
	if size > maxUnpacked {
		return nil, errLargeWhole
	}
	slices.SortStableFunc(members, func(a, b *zip.File) int { return strings.Compare(order[a], order[b]) })
	return members, nil
}
