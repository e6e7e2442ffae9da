package localpg

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// stopPatience is how long a program may take to stop before more force is used.
const stopPatience = 30 * time.Second

// environment replaces the caller's, whose PG* and locale variables would change Postgres.
var environment = []string{"PATH=/usr/local/bin:/usr/bin:/bin", "LC_ALL=C", "TZ=UTC"}

// watchdogScript waits for its input to close, which the kernel does when this
// process dies, and then ends its own process group. It names no pid, so it
// cannot hit a stranger. TERM ends a program that is still starting; INT tells
// Postgres not to wait for its clients.
const watchdogScript = `trap '' HUP INT TERM; echo; read -r _; kill -s TERM 0; kill -s INT 0`

// process is one of Postgres's programs, which cannot outlive this process. It
// shares a process group with its watchdog alone, so Ctrl-C does not reach it.
type process struct {
	cmd    *exec.Cmd
	exited chan struct{}
	// abort ends the program and its children as if this process had died.
	abort func()
}

func startProcess(cmd *exec.Cmd, as account) (*process, error) {
	watchdog, abort, err := startWatchdog(as)
	if err != nil {
		return nil, fmt.Errorf("start the watchdog: %w", err)
	}
	cmd.Dir, cmd.Env = "/", environment
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: watchdog.Process.Pid, Credential: as.credential}
	if err := cmd.Start(); err != nil {
		abort()
		_ = watchdog.Wait()
		return nil, err
	}

	p := &process{cmd: cmd, exited: make(chan struct{}), abort: abort}
	go func() {
		defer close(p.exited)
		_ = cmd.Wait() // The outcome is in cmd.ProcessState.
		abort()
		_ = watchdog.Wait()
	}()
	return p, nil
}

// startWatchdog returns the leader of a new process group, once it is on guard.
func startWatchdog(as account) (watchdog *exec.Cmd, trigger func(), err error) {
	watchdog = exec.Command("/bin/sh", "-c", watchdogScript)
	watchdog.Dir, watchdog.Env = "/", environment
	watchdog.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: as.credential}
	lifeline, err := watchdog.StdinPipe()
	if err != nil {
		return nil, nil, err
	}
	onGuard, err := watchdog.StdoutPipe()
	if err != nil {
		return nil, nil, err
	}
	if err := watchdog.Start(); err != nil {
		return nil, nil, err
	}
	if _, err := onGuard.Read(make([]byte, 1)); err != nil {
		lifeline.Close()
		_ = watchdog.Wait()
		return nil, nil, err
	}
	return watchdog, func() { lifeline.Close() }, nil
}

// end signals the program and reports whether it exited in time.
func (p *process) end(signal os.Signal) bool {
	_ = p.cmd.Process.Signal(signal) // Fails only if it has exited already.
	select {
	case <-p.exited:
		return true
	case <-time.After(stopPatience):
		return false
	}
}

// kill ends the program by force and waits for it.
func (p *process) kill() {
	_ = p.cmd.Process.Kill() // Fails only if it has exited already.
	<-p.exited
}

// abandon gives up on a program that is still starting.
func (p *process) abandon() {
	p.abort()
	select {
	case <-p.exited:
	case <-time.After(stopPatience):
		p.kill()
	}
}
