package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/worker/remote"
)

// clusterFlags say how to reach a NATS server.
type clusterFlags struct{ options remote.Options }

func (f *clusterFlags) register(command *cobra.Command, usage string) {
	flags := command.Flags()
	flags.StringVar(&f.options.URL, "nats", "", usage)
	flags.StringVar(&f.options.CredentialsFile, "nats-creds", "",
		"log in with this NATS credentials `file` (or set $NATS_TOKEN, or $NATS_USER and $NATS_PASSWORD)")
	flags.StringVar(&f.options.AuthorityFile, "nats-ca", "", "trust the TLS certificates in this `file` (default the system's)")
	flags.StringVar(&f.options.CertificateFile, "nats-cert", "", "show the server the TLS certificate in this `file`")
	flags.StringVar(&f.options.KeyFile, "nats-key", "", "the `file` with the key of --nats-cert")
	command.MarkFlagsRequiredTogether("nats-cert", "nats-key")
}

// resolve adds the secrets of the environment. They have no flags, which every user of the machine could read.
func (f *clusterFlags) resolve(z3Version string, logf func(format string, args ...any)) remote.Options {
	options := f.options
	options.User, options.Password, options.Token = os.Getenv("NATS_USER"), os.Getenv("NATS_PASSWORD"), os.Getenv("NATS_TOKEN")
	options.Z3, options.Logf = z3Version, logf
	return options
}
