package settings

import "github.com/grantlog/grantlog/internal/cli/node"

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
