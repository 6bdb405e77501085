// Package natstest starts a real NATS server on loopback, for tests.
package natstest

import (
	"net"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Server is a NATS server that keeps its port when it is started again.
type Server struct {
	Options server.Options
	t       testing.TB
	running *server.Server
}

// Start starts a server with JetStream, after any changes to its options. It stops when the test ends.
func Start(t testing.TB, changes ...func(*server.Options)) *Server {
	t.Helper()
	s := &Server{t: t, Options: server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoLog: true, NoSigs: true,
	}}
	for _, change := range changes {
		change(&s.Options)
	}
	t.Cleanup(s.Stop)
	s.Resume()
	return s
}

// Address returns the server's host and port.
func (s *Server) Address() string {
	return (&net.TCPAddr{IP: net.ParseIP(s.Options.Host), Port: s.Options.Port}).String()
}

// Stop stops the server.
func (s *Server) Stop() {
	if s.running != nil {
		s.running.Shutdown()
		s.running.WaitForShutdown()
		s.running = nil
	}
}

// Resume starts a stopped server.
func (s *Server) Resume() {
	s.t.Helper()
	var err error
	if s.running, err = server.NewServer(s.Options.Clone()); err != nil {
		s.t.Fatal(err)
	}
	s.running.Start()
	if !s.running.ReadyForConnections(time.Minute) {
		s.t.Fatal("the NATS server did not start")
	}
	s.Options.Port = s.running.Addr().(*net.TCPAddr).Port
}
