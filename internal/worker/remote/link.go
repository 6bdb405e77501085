package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	requestTimeout = 5 * time.Second
	maxAttempts    = 20 // at one request, while the server is up
)

// link is a connection that outlasts restarts of the server.
type link struct {
	conn    *nats.Conn
	js      jetstream.JetStream
	hosts   string
	dialect dialect
	solvers []string // that a worker offers
	beat    time.Duration
	logf    func(format string, args ...any)

	reconnected chan struct{}
	life        context.Context // ends, with the cause, when the link is of no more use
	end         context.CancelCauseFunc

	mutex      sync.Mutex
	session    context.Context // ends when the connection breaks, since no answer will then come
	endSession context.CancelFunc
}

func connect(ctx context.Context, options Options) (*link, error) {
	hosts, err := hostsOf(options.URL)
	if err != nil {
		return nil, err
	}
	l := &link{
		hosts: hosts, dialect: dialect{protocol, options.Z3}, beat: cmp.Or(options.beat, time.Second),
		solvers: options.solvers, logf: options.Logf, reconnected: make(chan struct{}, 1),
	}
	if l.logf == nil {
		l.logf = func(string, ...any) {}
	}
	l.life, l.end = context.WithCancelCause(context.Background())
	l.session, l.endSession = context.WithCancel(context.Background())
	if l.conn, err = nats.Connect(options.URL, append(options.natsOptions(), l.watchers()...)...); err != nil {
		return nil, fmt.Errorf("cannot connect to the NATS server at %s: %w", hosts, err)
	}
	if l.js, err = jetstream.New(l.conn); err == nil {
		err = l.prepare(ctx)
	}
	if err != nil {
		l.close()
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
			return nil, fmt.Errorf("the NATS server at %s has no JetStream; start it with --jetstream", hosts)
		}
		return nil, l.failure(err)
	}
	return l, nil
}

func (l *link) watchers() []nats.Option {
	return []nats.Option{
		nats.Name("fastsmt"),
		nats.PingInterval(10 * time.Second),
		nats.ReconnectWait(l.beat),
		nats.MaxReconnects(outageBeats),
		nats.ReconnectBufSize(-1), // fail at once while the server is down; retry knows what is still wanted
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) {
			l.logf("lost the NATS server at %s; waiting for it", l.hosts)
			l.mutex.Lock()
			defer l.mutex.Unlock()
			l.endSession()
			l.session, l.endSession = context.WithCancel(context.Background())
		}),
		nats.ReconnectHandler(func(*nats.Conn) {
			l.logf("the NATS server is back")
			select {
			case l.reconnected <- struct{}{}:
			default:
			}
		}),
		nats.ClosedHandler(func(conn *nats.Conn) {
			l.end(l.failure(cmp.Or(conn.LastError(), nats.ErrConnectionClosed)))
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { l.logf("%v", l.failure(err)) }),
	}
}

func (l *link) failure(err error) error { return fmt.Errorf("the NATS server at %s: %w", l.hosts, err) }

func (l *link) close() {
	l.end(errors.New("the connection to the NATS server is closed"))
	l.conn.Close()
}

// bind returns a context that also ends with the link.
func (l *link) bind(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := context.AfterFunc(l.life, func() { cancel(context.Cause(l.life)) })
	return ctx, func() { stop(); cancel(nil) }
}

// prepare creates what the server lacks. What exists stays as it is, so that an
// operator can set replicas and quotas.
func (l *link) prepare(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 2*requestTimeout)
	defer cancel()
	for _, config := range []jetstream.StreamConfig{
		{Name: jobStream, Subjects: []string{jobSubject("*", "*")}, Retention: jetstream.WorkQueuePolicy, Discard: jetstream.DiscardNew},
		{Name: replyStream, Subjects: []string{replySubject("*")}, Retention: jetstream.InterestPolicy, Discard: jetstream.DiscardNew},
	} {
		if _, err := l.js.CreateStream(ctx, config); err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			return err
		}
	}
	_, err := l.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: formulaBucket, TTL: formulaLifetime})
	if err != nil && !errors.Is(err, jetstream.ErrBucketExists) {
		return err
	}
	for _, queue := range l.queues() {
		_, err = l.js.CreateConsumer(ctx, jobStream, jetstream.ConsumerConfig{
			Durable: queue, FilterSubject: jobSubject(queue, "*"),
			AckWait: silenceBeats * l.beat, MaxAckPending: -1, MaxWaiting: 1 << 16, // one waits for each idle slot
		})
		if err != nil && !errors.Is(err, jetstream.ErrConsumerExists) {
			return err
		}
	}
	return nil
}

func (l *link) queues() []string {
	queues := []string{l.dialect.queue()}
	for _, solver := range l.solvers {
		queues = append(queues, l.dialect.queueFor(solver))
	}
	return queues
}

// retry repeats attempt until it succeeds. It waits for a server that is down,
// and prepares one that has come back empty.
func (l *link) retry(ctx context.Context, attempt func(context.Context) error) error {
	for failures := 0; ; {
		err := l.inSession(ctx, attempt)
		if err == nil {
			return nil
		}
		if l.conn.IsConnected() {
			failures++
		}
		if failures == maxAttempts || errors.Is(err, nats.ErrMaxPayload) {
			return l.failure(err)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(l.beat / 2):
		}
		_ = l.inSession(ctx, l.prepare) // the next attempt shows what is still wrong
	}
}

func (l *link) inSession(ctx context.Context, attempt func(context.Context) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	l.mutex.Lock()
	stop := context.AfterFunc(l.session, cancel)
	l.mutex.Unlock()
	defer stop()
	return attempt(ctx)
}

// publish returns once the server has stored the message.
func (l *link) publish(ctx context.Context, subject string, data []byte, options ...jetstream.PublishOpt) (sequence uint64, err error) {
	err = l.retry(ctx, func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, requestTimeout)
		defer cancel()
		ack, err := l.js.Publish(ctx, subject, data, options...)
		if err == nil {
			sequence = ack.Sequence
		}
		return err
	})
	return sequence, err
}

// everyBeat calls tick at each beat until ctx ends.
func (l *link) everyBeat(ctx context.Context, tick func()) {
	ticker := time.NewTicker(l.beat)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			tick()
		}
	}
}
