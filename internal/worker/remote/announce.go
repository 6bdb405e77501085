package remote

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/nats-io/nats.go"
)

// announce tells the runs of this worker at each beat and each roll call, until leave is called.
func announce(l *link, slots int) (leave func(), err error) {
	host, _ := os.Hostname() // only a label
	self := presence{
		ID: rand.Text(), Name: fmt.Sprintf("%s/%d", host, os.Getpid()),
		Dialect: l.dialect, Processor: processor(), Slots: slots, Solvers: l.solvers,
	}
	refusals, err := l.conn.Subscribe(l.conn.NewInbox(), func(message *nats.Msg) {
		if len(message.Data) > 0 { // the server sends an empty one when no run listens
			l.logf("refused by a run: %s", message.Data)
		}
	})
	if err != nil {
		return nil, err
	}
	say := func(p presence) {
		if data, err := json.Marshal(p); err == nil {
			_ = l.conn.PublishRequest(presenceSubject, refusals.Subject, data) // the next beat makes up for it
		}
	}
	rollCalls, err := l.conn.Subscribe(rollCallSubject, func(*nats.Msg) { say(self) })
	if err != nil {
		return nil, err
	}
	say(self)
	l.logf("worker %s takes jobs for Z3 %s from %s, %d at once", self.Name, strings.Join(append([]string{l.dialect.Z3}, l.solvers...), ", "), l.hosts, slots)
	present, stop := context.WithCancel(context.Background())
	go l.everyBeat(present, func() { say(self) })
	return func() {
		stop()
		_ = rollCalls.Unsubscribe() // fails only if the connection is closed
		say(presence{ID: self.ID, Name: self.Name, Dialect: self.Dialect})
	}, nil
}

// processor names this machine's kind of processor, as closely as the system tells.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	for line := range strings.Lines(string(info)) {
		if key, model, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(model)
		}
	}
	return runtime.GOOS + "/" + runtime.GOARCH
}
