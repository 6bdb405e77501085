package main

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/worker/remote/natstest"
)

// background is a fastsmt process whose messages go to a file.
type background struct {
	*exec.Cmd
	t   *testing.T
	log string
}

func startBackground(t *testing.T, args ...string) background {
	t.Helper()
	b := background{exec.CommandContext(t.Context(), "fastsmt", args...), t, filepath.Join(t.TempDir(), "log")}
	log, err := os.Create(b.log)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	b.Dir, b.Stdout, b.Stderr = t.TempDir(), log, log
	if err := b.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = b.Wait() })
	return b
}

func (b background) said() string {
	text, _ := os.ReadFile(b.log)
	return string(text)
}

func (b background) await(text string) {
	b.t.Helper()
	b.awaitThat(text, func() bool { return strings.Contains(b.said(), text) })
}

func (b background) awaitThat(what string, holds func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("waited in vain for %q:\n%s", what, b.said())
		}
	}
}

func (b background) kill() {
	if err := b.Process.Kill(); err != nil {
		b.t.Fatal(err)
	}
	_ = b.Wait()
}

// writeSquares writes formulas that ask whether a number is a square, and returns each with its answer.
func writeSquares(t *testing.T, folder string, count int) map[string]string {
	answers := map[string]string{}
	for i := range count {
		answer := []string{"sat", "unsat"}[i%2]
		text := fmt.Sprintf("(set-logic QF_NIA)(set-info :status %s)(declare-const x Int)(assert (< 0 x 60))(assert (= (* x x) %d))",
			answer, (i+2)*(i+2)+i%2)
		if err := os.WriteFile(filepath.Join(folder, fmt.Sprint(i, ".smt2")), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		answers[text] = answer
	}
	return answers
}

func TestTrainingOutlivesTheServerAWorkerAndTheTrainer(t *testing.T) {
	const count, password = 12, "hush-hush"
	formulas, out := t.TempDir(), t.TempDir()
	answers := writeSquares(t, formulas, count)
	nats := natstest.Start(t, func(o *server.Options) { o.Username, o.Password = "me", password })
	url := "nats://me:" + password + "@" + nats.Address()
	doomed, survivor := startBackground(t, "worker", "--nats", url, "--jobs", "1"), startBackground(t, "worker", "--nats", url, "--jobs", "1")
	doomed.await("takes jobs")
	survivor.await("takes jobs")

	// The faults follow the run's progress, not the clock, so this budget is never reached.
	trainer := startBackground(t, "train", formulas, "--nats", url, "--budget", "1h", "--timeout", "1s", "--out", out)
	trainer.await("searching")
	store := openResults(t, out)
	measuresMore := func() {
		t.Helper()
		enough := store.count() + 20
		trainer.awaitThat("more measurements", func() bool { return store.count() >= enough })
	}
	measuresMore()
	nats.Stop()
	trainer.await("lost the NATS server")
	nats.Resume()
	doomed.await("the NATS server is back")
	measuresMore()
	doomed.kill()
	trainer.await("is lost")
	measuresMore()
	trainer.kill()

	const digest = "SELECT count(*) || ' ' || sum(wall_us) FROM measurements WHERE rowid <= "
	earlier := digest + fmt.Sprint(store.count())
	before := store.ask(earlier)
	resumed := startBackground(t, "train", formulas, "--nats", url, "--budget", "8s", "--timeout", "1s", "--out", out)
	if err := resumed.Wait(); err != nil || !strings.Contains(resumed.said(), "resuming") {
		t.Fatalf("%v:\n%s", err, resumed.said())
	}
	const labelled = ` FROM measurements JOIN json_each((SELECT value FROM notes WHERE key = 'formulas')) f ON formula = f.value->>'hash' WHERE `
	for _, check := range []struct{ query, want string }{
		{"PRAGMA integrity_check", "ok"},
		{earlier, before},
		{"SELECT count(DISTINCT formula)" + labelled + "kind = 'inspect' AND strategy = ''", fmt.Sprint(count)},
		{"SELECT count(*)" + labelled + "status IN ('sat', 'unsat') AND status != f.value->>'status'", "0"},
		{"SELECT count(*) FROM measurements WHERE status = '' OR output LIKE '%workers were lost%'", "0"},
	} {
		if got := store.ask(check.query); got != check.want {
			t.Errorf("%s: got %s; want %s", check.query, got, check.want)
		}
	}

	learned, err := os.ReadFile(filepath.Join(out, "strategy.smt2"))
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range answers {
		z3 := exec.Command("z3", "-in")
		z3.Stdin = strings.NewReader(text + "(check-sat-using " + string(learned) + ")")
		if got, err := z3.Output(); err != nil || string(got) != want+"\n" {
			t.Errorf("Z3 says %q, %v on %s with\n%s", got, err, text, learned)
		}
	}

	var report eval.Report
	printed, err := exec.Command("fastsmt", "eval", "--strategy", out, formulas, "--nats", url, "--json").Output()
	if err != nil || json.Unmarshal(printed, &report) != nil || report.Learned.Solved != count {
		t.Errorf("eval: %v:\n%s", err, printed)
	}
	files, _ := filepath.Glob(filepath.Join(out, "*"))
	for _, file := range append(files, trainer.log, survivor.log) {
		if text, err := os.ReadFile(file); err != nil || strings.Contains(string(text), password) {
			t.Errorf("%s holds the password, or %v", file, err)
		}
	}
}

// results reads the store of a run that may be going on.
type results struct {
	t  *testing.T
	db *sql.DB
}

func openResults(t *testing.T, folder string) results {
	db, err := sql.Open("sqlite", "file:"+filepath.Join(folder, "results.sqlite")+"?_pragma=busy_timeout(60000)")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return results{t, db}
}

func (r results) ask(query string) (answer string) {
	if err := r.db.QueryRow(query).Scan(&answer); err != nil {
		r.t.Fatalf("%s: %v", query, err)
	}
	return answer
}

func (r results) count() int {
	count, _ := strconv.Atoi(r.ask("SELECT count(*) FROM measurements"))
	return count
}
