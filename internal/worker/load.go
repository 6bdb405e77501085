package worker

import (
	"fmt"
	"sync"
	"syscall"
	"time"
)

const (
	loadWindow    = 10 * time.Second // of jobs, judged together, so that a short burst of other work passes
	leastCPUShare = 0.7
)

// loadMeter warns, once, when jobs get much less than a core each. Their times then say little about the formulas.
type loadMeter struct {
	warn func(string)

	mu        sync.Mutex
	cpu, wall time.Duration
	warned    bool
}

func (m *loadMeter) add(cpu, wall time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.cpu, m.wall = m.cpu+cpu, m.wall+wall; m.wall < loadWindow {
		return
	}
	if share := m.cpu.Seconds() / m.wall.Seconds(); share < leastCPUShare && !m.warned && m.warn != nil {
		m.warned = true
		m.warn(fmt.Sprintf("the machine is busy: Z3 gets only %.0f%% of a core for each job, so all measured times are too long; stop other work, and run at most one job for each free core", 100*share))
	}
	m.cpu, m.wall = 0, 0
}

// cpuTime returns what this process has used, or with syscall.RUSAGE_CHILDREN, the children that it has reaped.
func cpuTime(who int) time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(who, &usage) // it fails only for a bad who
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
