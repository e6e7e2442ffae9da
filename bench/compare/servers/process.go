package servers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"github.com/grantlog/grantlog/bench/compare/driver"
	"github.com/grantlog/grantlog/internal/backoff"
)

const (
	startPatience = 20 * time.Minute
	stopPatience  = 10 * time.Second
)

// process is a program with its children. It gets no environment but the one it is given.
type process struct {
	cmd     *exec.Cmd
	output  string
	running context.Context
}

func (s *Server) launch(env []string, program string, args ...string) (*process, error) {
	output, err := os.CreateTemp(s.dir, "output-")
	if err != nil {
		return nil, err
	}
	defer output.Close()
	cmd := exec.Command(program, args...)
	cmd.Env = append([]string{"PATH=/usr/local/bin:/usr/bin:/bin", "HOME=" + s.dir}, env...)
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = output, output, &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	running, ended := context.WithCancel(context.Background())
	go func() {
		_ = cmd.Wait() // ProcessState keeps the outcome.
		ended()
	}()
	p := &process{cmd: cmd, output: output.Name(), running: running}
	s.onClose(p.stop)
	return p, nil
}

// run runs a program to its end.
func (s *Server) run(ctx context.Context, env []string, program string, args ...string) error {
	p, err := s.launch(env, program, args...)
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-p.running.Done():
	}
	if !p.cmd.ProcessState.Success() {
		return p.failure()
	}
	return nil
}

// serve starts the server's own process, and waits until a URL of it answers.
func (s *Server) serve(ctx context.Context, readyURL string, env []string, program string, args ...string) (err error) {
	if s.process, err = s.launch(env, program, args...); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, startPatience)
	defer cancel()
	for began := time.Now(); driver.Call(ctx, http.MethodGet, readyURL, "", nil, nil) != nil; {
		if s.process.running.Err() != nil {
			return s.process.failure()
		}
		if !backoff.Sleep(ctx, time.Millisecond+time.Since(began)/50) {
			return errors.Join(ctx.Err(), s.process.failure())
		}
	}
	return nil
}

func (p *process) pid() int { return p.cmd.Process.Pid }

func (p *process) failure() error {
	output, err := os.ReadFile(p.output)
	return errors.Join(err, fmt.Errorf("%s failed, saying: %s", filepath.Base(p.cmd.Path), output[max(0, len(output)-2000):]))
}

func (p *process) stop() error {
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		if p.running.Err() == nil {
			_ = syscall.Kill(-p.pid(), signal) // It may have just ended.
		}
		if !backoff.Sleep(p.running, stopPatience) {
			return nil
		}
	}
	return fmt.Errorf("process %d does not stop", p.pid())
}
