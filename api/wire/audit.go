package wire

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// AuditQuery reads the filters of the audit trail. Only type may be repeated.
func (p *Params) AuditQuery() audit.Query {
	q := audit.Query{}
	for _, name := range audit.QueryNames {
		if name == "type" {
			q[name] = strings.Join(p.List(name), ",")
		} else {
			q[name] = p.Get(name)
		}
	}
	return q
}

// OnlyAuditFilters refuses a misspelt filter, which would widen a revocation if it were ignored.
func (p *Params) OnlyAuditFilters() error {
	for name := range p.values {
		if name != "cursor" && !slices.Contains(audit.QueryNames, name) {
			return domain.Refuse(domain.InvalidRequest, "the only parameters are cursor, %s", strings.Join(audit.QueryNames, ", "))
		}
	}
	return nil
}

// Position reads a cursor that is the position of an event.
func (p *Params) Position() eventlog.Position {
	position, err := strconv.ParseUint(cmp.Or(p.Get("cursor"), "0"), 10, 63)
	if err != nil {
		p.fail("cursor", "must be the position of an event")
	}
	return eventlog.Position(position)
}
