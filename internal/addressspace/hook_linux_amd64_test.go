//go:build !cgo

package addressspace

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
)

// Without the hook, some of these limits leave no room for a stack, and about one start in twenty aborts.
func TestStartsUnderAnyLimit(t *testing.T) {
	for kib := 960 << 10; kib < 1088<<10; kib += 1 << 10 {
		start := exec.CommandContext(t.Context(), "sh", "-c", fmt.Sprintf(`ulimit -v %d && exec "$0" -test.run '^$'`, kib), os.Args[0])
		if output, err := start.CombinedOutput(); err != nil {
			t.Fatalf("under ulimit -v %d: %v\n%.200s", kib, err, output)
		}
	}
}
