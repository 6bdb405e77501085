package remote

import (
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// Options say how to reach the server. Credentials and TLS are NATS's own.
type Options struct {
	URL                   string // several are separated by commas; each may hold credentials
	User, Password, Token string
	CredentialsFile       string // a user's JWT and key
	AuthorityFile         string // the certificates that the server's must be signed by
	CertificateFile       string // the client's, with KeyFile
	KeyFile               string

	Z3   string                           // the version that jobs are measured with
	Logf func(format string, args ...any) // told of workers and of the connection; may be nil

	MaxSlots int           // the most jobs that a run has out at once; no limit if zero
	Patience time.Duration // how long a run goes without any worker before it fails; for ever if zero

	solvers []string      // that a worker offers
	beat    time.Duration // how often a worker shows that it lives; a second, but for tests
}

// Times, in beats.
const (
	silenceBeats = 5   // until a worker is taken for dead, and its jobs go to others
	outageBeats  = 600 // until a server that is down is given up
)

func (o Options) natsOptions() []nats.Option {
	var all []nats.Option
	if o.User != "" {
		all = append(all, nats.UserInfo(o.User, o.Password))
	}
	if o.Token != "" {
		all = append(all, nats.Token(o.Token))
	}
	if o.CredentialsFile != "" {
		all = append(all, nats.UserCredentials(o.CredentialsFile))
	}
	if o.AuthorityFile != "" {
		all = append(all, nats.RootCAs(o.AuthorityFile))
	}
	if o.CertificateFile != "" {
		all = append(all, nats.ClientCert(o.CertificateFile, o.KeyFile))
	}
	return all
}

// The URL is not quoted, since it may hold a password.
var errBadURL = errors.New("the NATS URL must look like nats://HOST:PORT or tls://USER:PASSWORD@HOST:PORT, " +
	"with any punctuation in the password percent-encoded")

// hostsOf returns the hosts of a list of URLs, which are safe to print. It refuses
// a list in which a stray comma or slash could make part of a password pass for a host.
func hostsOf(list string) (string, error) {
	var hosts []string
	for rest := list; rest != ""; {
		var one string
		one, rest, _ = strings.Cut(rest, ",")
		if one = strings.TrimSpace(one); !strings.Contains(one, "://") {
			one = "nats://" + one
		}
		parsed, err := url.Parse(one)
		if err != nil || parsed.Hostname() == "" ||
			strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@") ||
			parsed.User == nil && strings.Contains(rest, "@") {
			return "", errBadURL
		}
		hosts = append(hosts, parsed.Host)
	}
	if len(hosts) == 0 {
		return "", errBadURL
	}
	return strings.Join(hosts, ", "), nil
}
