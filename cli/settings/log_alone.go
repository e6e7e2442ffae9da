package settings

import (
	"context"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/node"
)

// LogAddress checks the values that it takes to reach the log, and no others.
func (v Values) LogAddress() (node.LogAddress, error) {
	p := &parser{Values: v}
	p.require(EventStoreURL)
	address := node.LogAddress{DatabaseURL: v.Get(DatabaseURL), EventStoreURL: read(p, EventStoreURL, parseLogURL), StreamPrefix: v.Get(StreamPrefix)}
	if address.EventStoreURL == node.Embedded {
		p.require(DatabaseURL)
	}
	return address, p.err
}

// ReadingKeys returns the most that the values open of a log's keys, which may be nil.
func (v Values) ReadingKeys(ctx context.Context, log eventlog.Log) (*keys.Ring, error) {
	p := &parser{Values: v}
	auditKey, master := read(p, AuditKey, keys.ParseAuditKey), read(p, MasterKey, parseMasterKey)
	if p.err != nil || v.Get(MasterKey) == "" {
		return auditKey, p.err
	}
	return journal.ReadRing(ctx, log, master)
}
