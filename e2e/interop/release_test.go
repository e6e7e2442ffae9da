//go:build interop

package interop_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func runIn(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%q: %v\n%s", args, err, output)
	}
	return strings.TrimSpace(string(output))
}

func TestTheBinaryRunsAwayFromTheCheckout(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	runIn(t, "../..", "env", "GOBIN="+dir, "go", "install", ".")
	runIn(t, "../..", "env", "DIST="+dir, "scripts/dist")
	runIn(t, dir, "sh", "-c", "sha256sum -c SHA256SUMS && mkdir unpacked && tar -xzf *.tar.gz -C unpacked --strip-components=1")
	rig.Must(os.Stat(filepath.Join(dir, "unpacked", "docs", "operations.md")))(t)

	for _, program := range []string{"grantlog", "unpacked/grantlog"} {
		s := rig.Start(t)
		process := s.Command("serve", "--listen", "127.0.0.1:0")
		process.Cmd.Path = filepath.Join(dir, program)
		node := s.At("http://" + process.Start().Await(`"msg":"ready".*"listen":"([^"]+)"`))
		app := s.App(nil)
		node.WantLive(app, node.SignedIn(s.User("ada")).Grant(app))
		node.Get(node.Get("/signin").Find("link[rel=stylesheet]").AttrOr("href", "")).Want(200)
	}
}
