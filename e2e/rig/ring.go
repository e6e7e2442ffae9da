package rig

import (
	"encoding/json"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

var sharedMasterKey = keys.GenerateMasterKey()

var sharedRing = sync.OnceValues(func() (domain.Ciphertext, error) {
	master, err := keys.ParseMasterKey(sharedMasterKey)
	if err != nil {
		return "", err
	}
	return keys.GenerateRing(master)
})

// plantSharedRing spares a test the search for RSA primes, which costs more
// than most tests do. A test that sets its own master key gets its own ring.
func (i *Installation) plantSharedRing(t testing.TB) {
	if i.Values.Get(settings.MasterKey) != sharedMasterKey {
		return
	}
	i.plant(t, domain.KeyRingStream, domain.KeyRingWrapped{Ring: Must(sharedRing())(t)})
}

// plant writes a stream's first event before any node does.
func (i *Installation) plant(t testing.TB, stream domain.Stream, first domain.Event) {
	metadata := journal.Metadata{Version: 1, Time: time.Now().UTC().Truncate(time.Millisecond), Actor: domain.BySystem}
	event := eventlog.Event{ID: uuid.New(), Type: journal.TypeOf(first), Data: Must(json.Marshal(first))(t), Metadata: Must(json.Marshal(metadata))(t)}
	log := i.RawLog(t)
	defer log.Close()
	Must(log.Append(t.Context(), string(stream), eventlog.NoStream, event))(t)
}
