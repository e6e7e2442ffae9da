package index

import (
	"testing"

	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/internal/testkit/rowtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestRowsChangeOnlyWithTheSchemasVersion(t *testing.T) { rowtest.Pin(t, Definition(nil), nil) }
