package remote

import (
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// transferTimeout allows for a network of a megabyte a second.
func transferTimeout(bytes int) time.Duration {
	return requestTimeout + time.Duration(bytes)*time.Microsecond
}

// uploader puts each formula in the object store once, compressed.
type uploader struct {
	link    *link
	bucket  jetstream.ObjectStore
	encoder *zstd.Encoder
	turns   chan struct{} // bounds how many texts are in memory

	mutex   sync.Mutex
	uploads map[string]*upload
}

type upload struct {
	done chan struct{}
	hash string
	err  error
}

func newUploader(ctx context.Context, l *link) (*uploader, error) {
	bucket, err := l.js.ObjectStore(ctx, formulaBucket)
	if err != nil {
		return nil, err
	}
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest))
	turns := make(chan struct{}, max(8, runtime.GOMAXPROCS(0)))
	return &uploader{link: l, bucket: bucket, encoder: encoder, turns: turns, uploads: map[string]*upload{}}, err
}

// store returns once formula is on the server. If lost is its latest upload, it is stored anew.
func (u *uploader) store(ctx context.Context, formula worker.Formula, lost *upload) (*upload, error) {
	key := formula.Hash()
	u.mutex.Lock()
	latest := u.uploads[key]
	if latest == nil || latest == lost {
		latest = &upload{done: make(chan struct{})}
		u.uploads[key] = latest
		go func() { // other jobs may wait for it, so it outlives ctx
			defer close(latest.done)
			latest.hash, latest.err = u.put(u.link.life, formula, lost != nil)
		}()
	}
	u.mutex.Unlock()
	select {
	case <-latest.done:
		return latest, latest.err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (u *uploader) put(ctx context.Context, formula worker.Formula, replace bool) (hash string, err error) {
	u.turns <- struct{}{}
	defer func() { <-u.turns }()
	if ctx.Err() != nil {
		return "", context.Cause(ctx)
	}
	text := formula.Text()
	hash = worker.Text(text).Hash()
	isStored := func(ctx context.Context) error {
		_, err := u.bucket.GetInfo(ctx, hash)
		return err
	}
	if !replace && u.link.inSession(ctx, isStored) == nil {
		return hash, nil
	}
	packed := u.encoder.EncodeAll([]byte(text), nil)
	return hash, u.link.retry(ctx, func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, transferTimeout(len(packed)))
		defer cancel()
		_, err := u.bucket.PutBytes(ctx, hash, packed)
		return err
	})
}
