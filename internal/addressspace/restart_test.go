//go:build linux

package addressspace

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestOnlyALimitedProgramGetsOneArena(t *testing.T) {
	const child = "PRINT_ARENAS"
	if os.Getenv(child) != "" {
		fmt.Printf("arenas=%s.", os.Getenv(arenas))
		return
	}
	for _, test := range []struct{ limit, own, want string }{{"unlimited", "", ""}, {"4000000", "", "1"}, {"4000000", "2", "2"}} {
		start := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -v "$1" && exec "$0" -test.run "$2"`, os.Args[0], test.limit, t.Name())
		start.Env = []string{child + "=1"}
		if test.own != "" {
			start.Env = append(start.Env, arenas+"="+test.own)
		}
		if output, err := start.CombinedOutput(); err != nil || !strings.HasPrefix(string(output), "arenas="+test.want+".") {
			t.Errorf("%+v: %v\n%.200s", test, err, output)
		}
	}
}
