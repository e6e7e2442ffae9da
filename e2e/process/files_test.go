package process_test

import (
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

var readersOfFiles = [][]string{{"user", "import"}, {"apply"}, {"log", "import"}, {"audit", "verify", "--file"}}

func TestAFilePastALimitIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	huge := rig.Must(os.CreateTemp(t.TempDir(), "sparse"))(t)
	defer huge.Close()
	rig.Check(t, huge.Truncate(1<<30))
	for i, limit := range []string{"limit of 512 MiB: split", "limit of 16 MiB: split", "line 1 is over the limit of 2 MiB", "line 1 is over the limit of 2 MiB"} {
		s.Command(append(readersOfFiles[i], huge.Name())...).Fails(limit)
	}
	s.Command("log", "import", "/dev/zero").Fails("line 1 is over the limit of 2 MiB")
	s.Command("doctor", "--guard-file", huge.Name()).Fails("GRANTLOG_GUARD_FILE", "limit of 1 MiB")
}

func TestASignalEndsTheWaitForStandardInput(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	for _, args := range readersOfFiles {
		command := s.Command(append(args, "-")...)
		pipe := rig.Must(command.Cmd.StdinPipe())(t)
		command.Start()
		// This is more than a pipe holds, so the command is reading once it has been written.
		rig.Must(io.WriteString(pipe, strings.Repeat("x", 1<<20+1)))(t)
		command.Signal(syscall.SIGTERM).Failed("interrupted")
	}
}
