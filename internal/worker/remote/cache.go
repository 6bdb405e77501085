package remote

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

const cacheBytes = 512 << 20

var errNoFormula = errors.New("the store has no intact copy of the formula")

// cache holds the formulas that a worker has fetched and screened.
type cache struct {
	link     *link
	bucket   jetstream.ObjectStore
	capacity int

	mutex   sync.Mutex
	entries map[string]*entry
	size    int
}

type entry struct {
	fetched sync.Once
	text    worker.Text
	refusal error // why the formula may not be run
	err     error // why it could not be fetched
	size    int   // zero until the cache has counted it
}

// get fetches a formula unless it is held. Jobs that want the same one share the fetch.
func (c *cache) get(ctx context.Context, hash string) *entry {
	c.mutex.Lock()
	e := c.entries[hash]
	if e == nil {
		e = &entry{}
		c.entries[hash] = e
	}
	c.mutex.Unlock()
	e.fetched.Do(func() {
		var text string
		if text, e.err = c.fetch(ctx, hash); e.err == nil {
			e.text, e.refusal = screenFormula(text)
		}
		c.admit(hash, e)
	})
	return e
}

// admit makes room for e by dropping entries at random. Training sweeps over its
// formulas in turn, so the least recently used is the very one that is wanted next.
func (c *cache) admit(hash string, e *entry) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if e.err != nil {
		delete(c.entries, hash)
		return
	}
	size := len(hash) + len(e.text)
	for key, old := range c.entries {
		if c.size+size <= c.capacity {
			break
		}
		if old.size > 0 {
			c.size -= old.size
			delete(c.entries, key)
		}
	}
	e.size = size
	c.size += size
}

func (c *cache) fetch(ctx context.Context, hash string) (string, error) {
	var packed []byte
	err := c.link.retry(ctx, func(ctx context.Context) (err error) {
		packed, err = c.download(ctx, hash)
		if errors.Is(err, jetstream.ErrObjectNotFound) || errors.Is(err, jetstream.ErrDigestMismatch) ||
			errors.Is(err, jetstream.ErrNameRequired) {
			return nil // no attempt will do better; the hash fails below
		}
		return err
	})
	if err != nil {
		return "", err
	}
	decoded, err := smtlib.Decode(bytes.NewReader(packed))
	if err != nil {
		return "", errNoFormula
	}
	text, err := io.ReadAll(decoded)
	if err != nil || worker.Text(text).Hash() != hash {
		return "", errNoFormula
	}
	return string(text), nil
}

func (c *cache) download(ctx context.Context, hash string) ([]byte, error) {
	info, err := c.bucket.GetInfo(ctx, hash)
	if err != nil || info.Size > smtlib.MaxBytes {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, transferTimeout(int(info.Size)))
	defer cancel()
	return c.bucket.GetBytes(ctx, hash)
}
