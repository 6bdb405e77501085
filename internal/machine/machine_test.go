package machine

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestLimits(t *testing.T) {
	none := math.Inf(1)
	for name, c := range map[string]struct {
		files        map[string]string
		cores, bytes float64
	}{
		"no groups": {nil, none, none},
		"an ancestor's quota": {map[string]string{
			"proc/self/cgroup": "0::/jobs/mine\n", "sys/fs/cgroup/jobs/cpu.max": "150000 100000\n", "sys/fs/cgroup/jobs/memory.max": "max\n",
			"sys/fs/cgroup/jobs/mine/cpu.max": "max 100000\n", "sys/fs/cgroup/jobs/mine/memory.max": "1000\n",
		}, 1.5, 1000},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup": "4:cpu,cpuacct:/docker/a\n3:memory:/docker/a\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "300000\n", "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
		}, 3, 2000},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if cores, bytes := limits(root); cores != c.cores || bytes != c.bytes {
			t.Errorf("%s: got %v cores and %v bytes", name, cores, bytes)
		}
	}
}
