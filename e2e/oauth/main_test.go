// Package oauth_test calls the standard API as client apps do.
package oauth_test

import (
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }
