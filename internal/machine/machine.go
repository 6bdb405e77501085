// Package machine says how much of this machine a process may use, by its control groups.
package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"
)

// Cores returns how many jobs can each have a whole core. Go's own count is never below 2 under a quota.
func Cores() int {
	cores, _ := limits(os.DirFS("/"))
	return max(1, int(min(cores, float64(runtime.GOMAXPROCS(0)))))
}

// MemoryMiB returns the memory that all processes together may have, or 0 if there is no limit.
func MemoryMiB() int {
	if _, bytes := limits(os.DirFS("/")); bytes < 1<<60 {
		return int(bytes / (1 << 20))
	}
	return 0
}

// limits returns the tightest limits of the process's groups and their ancestors, in either version of cgroups.
func limits(root fs.FS) (cores, bytes float64) {
	cores, bytes = math.Inf(1), math.Inf(1)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // without it there are no limits
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			number := func(file string, index int) float64 {
				text, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", fields[1], group, file))
				if words := strings.Fields(string(text)); index < len(words) {
					if value, err := strconv.ParseFloat(words[index], 64); err == nil && value > 0 {
						return value
					}
				}
				return math.Inf(1)
			}
			for _, quota := range [][2]float64{{number("cpu.max", 0), number("cpu.max", 1)}, {number("cpu.cfs_quota_us", 0), number("cpu.cfs_period_us", 0)}} {
				if !math.IsInf(quota[1], 1) {
					cores = min(cores, quota[0]/quota[1])
				}
			}
			if bytes = min(bytes, number("memory.max", 0), number("memory.limit_in_bytes", 0)); group == "/" {
				break
			}
		}
	}
	return cores, bytes
}
