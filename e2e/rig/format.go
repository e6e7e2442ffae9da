package rig

import (
	"strconv"
	"testing"

	"github.com/grantlog/grantlog/domain"
)

// LogFormat is a setting of the rig's own. It starts a site on a log of an earlier
// format, as after replacing the nodes and before `grantlog log upgrade`:
//
//	s := rig.Start(t, rig.LogFormat, "1")
//	s.UpgradeLog()
const LogFormat = "the log's format"

func (i *Installation) plantFormat(t testing.TB) {
	if format, given := i.Values[LogFormat]; given {
		delete(i.Values, LogFormat)
		i.plant(t, domain.ServerStream, domain.LogFormatSet{Format: Must(strconv.Atoi(format))(t)})
	}
}

// UpgradeLog raises the log to this release's format.
func (s *Site) UpgradeLog() {
	s.T.Helper()
	Must(s.Node.Operate.UpgradeLog(s.T.Context()))(s.T)
}
