package servers

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// Usage is what a server has used since it started.
type Usage struct {
	ServerCPU, StoreCPU time.Duration
	// WALBytes is what Postgres has made durable. LogBytes is the size of the embedded log's table with its indexes.
	WALBytes, LogBytes int64
}

// Usage reads the counters.
func (s *Server) Usage(ctx context.Context) (u Usage, err error) {
	if s.database != nil {
		err = s.database.QueryRow(ctx, `SELECT (pg_current_wal_insert_lsn() - '0/0')::bigint,
			coalesce(pg_total_relation_size(to_regclass('grantlog_log.events')), 0)`).Scan(&u.WALBytes, &u.LogBytes)
	}
	all := readProcesses()
	for _, pid := range all.family(s.stores...) {
		u.StoreCPU += all.cpu(pid)
	}
	for _, pid := range all.family(s.process.pid()) {
		u.ServerCPU += all.cpu(pid) - compilerCPU(pid)
	}
	if u.ServerCPU == 0 {
		return u, fmt.Errorf("the CPU time of process %d cannot be read: it has ended, or this is not Linux", s.process.pid())
	}
	return u, err
}

// compilerCPU is the time of a JVM's compiler threads. On few cores they outlast
// any warm-up, and a server that has run for days no longer pays for them.
func compilerCPU(pid int) (total time.Duration) {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*", pid)) // The pattern is sound.
	for _, thread := range threads {
		if name, _ := os.ReadFile(thread + "/comm"); strings.Contains(string(name), " CompilerThre") {
			var used time.Duration
			stat, _ := os.ReadFile(thread + "/schedstat")
			_, _ = fmt.Sscan(string(stat), &used) // Unread, it stays counted.
			total += used
		}
	}
	return total
}

// PeakMiB is the most memory that the server has had resident.
func (s *Server) PeakMiB() float64 { return s.memoryMiB("VmHWM") }

func (s *Server) memoryMiB(field string) (total float64) {
	line := regexp.MustCompile(field + `:\s*(\d+)`)
	for _, pid := range readProcesses().family(s.process.pid()) {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid)) // Usage reports a server that has ended.
		if match := line.FindSubmatch(status); match != nil {
			kiB, _ := strconv.ParseFloat(string(match[1]), 64)
			total += kiB / 1024
		}
	}
	return total
}

type processes struct {
	children map[int][]int
	// reaped is the CPU time of a process's children that have ended.
	reaped map[int]time.Duration
}

// readProcesses reads proc_pid_stat(5). It leaves out any process that ends meanwhile.
func readProcesses() processes {
	const parent, reapedUser, reapedSystem, tick = 1, 13, 14, 10 * time.Millisecond
	all := processes{children: map[int][]int{}, reaped: map[int]time.Duration{}}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, notProcess := strconv.Atoi(entry.Name())
		stat, err := os.ReadFile("/proc/" + entry.Name() + "/stat")
		if notProcess != nil || err != nil {
			continue
		}
		afterName := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
		field := func(i int) int {
			n, _ := strconv.Atoi(afterName[i])
			return n
		}
		all.children[field(parent)] = append(all.children[field(parent)], pid)
		all.reaped[pid] = time.Duration(field(reapedUser)+field(reapedSystem)) * tick
	}
	return all
}

// family lists processes with all their descendants.
func (all processes) family(pids ...int) (family []int) {
	for _, pid := range pids {
		family = append(append(family, pid), all.family(all.children[pid]...)...)
	}
	return family
}

func (all processes) cpu(pid int) time.Duration {
	// The clock of clock_getcpuclockid(3) counts nanoseconds, where /proc counts ticks.
	const schedulerClock = 2
	var used unix.Timespec
	if unix.ClockGettime(int32(^pid<<3|schedulerClock), &used) != nil {
		return 0
	}
	return time.Duration(used.Nano()) + all.reaped[pid]
}
