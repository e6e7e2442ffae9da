// Command import measures `grantlog user import`: a dry run, the import, and a second run of the same file.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/crypto/bcrypt"

	"github.com/grantlog/grantlog/bench/internal/stage"
	"github.com/grantlog/grantlog/node"
)

const password = "the old password"

var users = flag.Int("users", 100_000, "how many accounts the file holds")

func main() {
	if flag.Parse(); *users < 1 {
		log.Fatal("-users must be at least 1")
	}
	stage.Main(func(ctx context.Context, program string) error {
		file := filepath.Join(filepath.Dir(program), "users.csv")
		if err := writeFile(file); err != nil {
			return err
		}
		return stage.With(ctx, program, func(s *stage.Stage) error { return measure(ctx, s, file) })
	})
}

func address(n int) string { return fmt.Sprintf("person%d@old.example", n) }

// writeFile gives everyone a sub, which is the costlier case; half are UUIDs. An import computes no hash, so one serves all.
func writeFile(path string) error {
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.DefaultCost)
	if err != nil {
		return err
	}
	var table strings.Builder
	table.WriteString("email,name,password_hash,email_verified,sub\n")
	for n := range *users {
		fmt.Fprintf(&table, "%s,Person %d,%s,true,%s\n", address(n), n, hash, strings.Repeat("old|", n%2)+uuid.NewString())
	}
	return os.WriteFile(path, []byte(table.String()), 0o600)
}

func measure(ctx context.Context, s *stage.Stage, file string) error {
	fmt.Printf("| %d users | Time | Users a second | CPU, without Postgres | Peak memory |\n|---|---|---|---|---|\n", *users)
	for _, run := range []struct{ name, flag string }{{"Dry run", "--dry-run"}, {"Import", "--dry-run=false"}, {"The same file again", "--dry-run=false"}} {
		cost, err := s.Run(ctx, "user", "import", file, run.flag)
		if err != nil {
			return fmt.Errorf("%s: %w", run.name, err)
		}
		fmt.Printf("| %s | %.1f s | %.0f | %.1f s | %d MiB |\n", run.name, cost.Wall.Seconds(), float64(*users)/cost.Wall.Seconds(), cost.CPU.Seconds(), cost.PeakMiB)
	}
	return s.Prepare(ctx, func(n *node.Node) error {
		if _, err := n.SignIn.WithPassword(ctx, address(*users-1), password); err != nil {
			return fmt.Errorf("sign in as the last user: %w", err)
		}
		return nil
	})
}
