// Package directory_test fills a server as a company does: with imported users, and groups.
package directory_test

import (
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
