package remote

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/worker/remote/natstest"
)

func TestHostsOf(t *testing.T) {
	for list, want := range map[string]string{
		"head":                               "head",
		"nats://a:4222, tls://b:4223":        "a:4222, b:4223",
		"nats://me:pw@a:1,nats://me:pw@b:2/": "a:1, b:2",
		"token@[::1]:4222":                   "[::1]:4222",
		"":                                   "",
		"nats://":                            "",
		"nats://me:12,34@a":                  "",
		"nats://to/ken@a":                    "",
	} {
		if got, err := hostsOf(list); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", list, got, err, want)
		}
	}
}

func TestNoPartOfAPasswordPassesForAHost(t *testing.T) {
	seeded.Check(t, 100, func(t *rapid.T) {
		secret := rapid.StringMatching(`(secret|[/,#?:% ]|7){1,6}`).Draw(t, "secret")
		user := rapid.SampledFrom([]string{"", "me:"}).Draw(t, "user")
		if hosts, err := hostsOf("nats://" + user + secret + "@head:4222"); err == nil && hosts != "head:4222" {
			t.Errorf("got %q", hosts)
		}
	})
}

func TestPasswordsAreUsedAndNeverShown(t *testing.T) {
	t.Parallel()
	c := newCluster(t, natstest.Start(t, func(o *server.Options) { o.Username, o.Password = "me", "secret" }))
	c.options.User, c.options.Password = "me", "secret"
	c.serve(sleeper(1))
	c.options.User, c.options.Password, c.options.URL = "", "", "nats://me:secret@"+c.Address()
	c.submit(c.dial(), 0, 1, 0)()

	wrong := Options{URL: "nats://me:wrong-secret@" + c.Address()}
	if _, err := Dial(t.Context(), wrong); err == nil || !strings.Contains(err.Error(), "Authorization Violation") {
		t.Errorf("got %v", err)
	} else {
		c.logf("%v", err)
	}
	c.Stop()
	c.awaitLog("lost the NATS server")
	_, err := Dial(t.Context(), c.options)
	c.logf("%v", err)
	if log := c.logged(); strings.Contains(log, "secret") || !strings.Contains(log, "cannot connect") {
		t.Error(log)
	}
}

func TestMutualTLSWithAToken(t *testing.T) {
	t.Parallel()
	certificate, key := selfSigned(t)
	config, err := server.GenTLSConfig(&server.TLSConfigOpts{CertFile: certificate, KeyFile: key, CaFile: certificate, Verify: true})
	if err != nil {
		t.Fatal(err)
	}
	config.MinVersion = tls.VersionTLS13
	c := newCluster(t, natstest.Start(t, func(o *server.Options) { o.TLSConfig, o.TLSTimeout, o.Authorization = config, 60, "secret" }))
	c.options.Token = "secret"
	if _, err := Dial(t.Context(), c.options); err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("with an unknown authority: got %v", err)
	}
	c.options.AuthorityFile, c.options.CertificateFile, c.options.KeyFile = certificate, certificate, key
	c.serve(sleeper(1))
	c.submit(c.dial(), 0, 1, 0)()
}

func selfSigned(t *testing.T) (certificateFile, keyFile string) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	write := func(kind string) func([]byte, error) string {
		return func(data []byte, err error) string {
			path := filepath.Join(t.TempDir(), "pem")
			if err == nil {
				err = os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data}), 0o600)
			}
			if err != nil {
				t.Fatal(err)
			}
			return path
		}
	}
	return write("CERTIFICATE")(x509.CreateCertificate(rand.Reader, template, template, public, private)),
		write("PRIVATE KEY")(x509.MarshalPKCS8PrivateKey(private))
}
