package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/bench/compare/driver"
	"github.com/grantlog/grantlog/bench/compare/report"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
)

// The double shows that the benchmark can run on EventStoreDB. Its figures mean nothing.
func TestEveryOperationRunsOnEventStore(t *testing.T) {
	*program, *eventStore = filepath.Join(t.TempDir(), "grantlog"), esdbtest.Start(t, esdbtest.Options{}).URL()
	*serverNames, *clients, *rounds, *span = report.EventStore, 2, 1, time.Millisecond
	if output, err := exec.Command("go", "build", "-C", "../..", "-o", *program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	chosen, err := choose()
	if err != nil {
		t.Fatal(err)
	}
	results, err := measure(t.Context(), chosen)
	if err != nil {
		t.Fatal(err)
	}
	if got := len(results.Servers[0].Samples); got != len(driver.Operations) || !strings.Contains(results.Markdown(), "its CPU time is not counted") {
		t.Errorf("%d operations ran, and the report is:\n%s", got, results.Markdown())
	}
	*publish = "page.md"
	if _, err := choose(); err == nil {
		t.Error("figures without the store's CPU time could be published")
	}
}
