package journal

import (
	"bytes"
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// node opens the log as one more process would, with nothing cached.
func node(t *testing.T, log eventlog.Log) *Journal {
	t.Helper()
	j, err := Open(t.Context(), log, keys.MasterKey{}, goldenTime)
	rig.Check(t, err)
	return j
}

func onNewStream(event domain.Event) Write {
	return Write{Stream: domain.AppStream(uuid.New()), Expected: eventlog.NoStream, Events: []domain.Event{event}, At: goldenTime, Actor: domain.System}
}

var adasOrigin = Origin{RequestID: "request", IP: "192.0.2.1", UserAgent: "Mozilla Firefox"}

func registerAda(t *testing.T, j *Journal) domain.UserRegistered {
	t.Helper()
	ada := domain.UserRegistered{UserID: uuid.New(), Email: "ada@example.com", Name: "Ada Lovelace"}
	_, err := j.CreatePersonKey(t.Context(), ada.UserID)
	rig.Check(t, err)
	w := onNewStream(ada)
	w.Stream, w.Person = domain.UserStream(ada.UserID), ada.UserID
	_, err = j.Append(WithOrigin(t.Context(), adasOrigin), w)
	rig.Check(t, err)
	return ada
}

func wantFirstEvent(t *testing.T, j *Journal, want domain.UserRegistered, wantOrigin Origin) {
	t.Helper()
	entries, err := j.Read(t.Context(), domain.UserStream(want.UserID), eventlog.NoStream)
	rig.Check(t, err)
	if origin, err := j.OriginOfEntry(t.Context(), entries[0]); err != nil || entries[0].Event != want || origin != wantOrigin {
		t.Errorf("read %+v from %+v with error %v, want %+v from %+v", entries[0].Event, origin, err, want, wantOrigin)
	}
}

func TestPersonalDataIsEncryptedUntilErased(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		log := open(t, rig.Database(t))
		j := node(t, log)
		ada := registerAda(t, j)
		for _, record := range logtest.ReadAll(t, log, 100) {
			for _, text := range []string{string(ada.Email), string(ada.Name), adasOrigin.IP, adasOrigin.UserAgent} {
				if bytes.Contains(record.Data, []byte(text)) || bytes.Contains(record.Metadata, []byte(text)) {
					t.Errorf("%s shows %q", record.Type, text)
				}
			}
		}

		other, records := node(t, log), logtest.ReadAll(t, log, 100)
		log.Down.Store(true)
		_, err := other.decodeAll(t.Context(), records)
		logtest.WantError(t, "decode while the key is out of reach", err, eventlog.ErrUnavailable)
		log.Down.Store(false)
		wantFirstEvent(t, other, ada, adasOrigin)

		rig.Check(t, j.ErasePersonKey(t.Context(), ada.UserID))
		for _, reader := range []*Journal{j, node(t, log)} {
			wantFirstEvent(t, reader, domain.UserRegistered{UserID: ada.UserID}, Origin{RequestID: adasOrigin.RequestID})
		}
		_, err = j.CreatePersonKey(t.Context(), ada.UserID)
		logtest.WantError(t, "give an erased user a new key", err, eventlog.ErrErased)
		_, err = j.PersonKey(t.Context(), uuid.New())
		logtest.WantError(t, "read a key that was never there", err, ErrUnreadable)
	})
}

func TestNodesThatStartTogetherShareOneRing(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		log := open(t, rig.Database(t))
		var nodes [3]*Journal
		var errs [len(nodes)]error
		var starting sync.WaitGroup
		for i := range nodes {
			starting.Go(func() { nodes[i], errs[i] = Open(t.Context(), log, keys.MasterKey{}, goldenTime) })
		}
		starting.Wait()
		rig.Check(t, errors.Join(errs[:]...))
		for _, j := range nodes {
			if j.Ring().PublicKeys(goldenTime)[0] != nodes[0].Ring().PublicKeys(goldenTime)[0] {
				t.Error("two nodes have different rings")
			}
		}

		wrong, err := keys.ParseMasterKey(keys.GenerateMasterKey())
		rig.Check(t, err)
		_, err = Open(t.Context(), log, wrong, goldenTime)
		logtest.WantError(t, "open with another master key", err, keys.ErrWrongMasterKey)
		if n := len(logtest.ReadAll(t, log, 100)); n != 2 {
			t.Errorf("the log holds %d events, want its format and its ring", n)
		}
	})
}

func TestAppend(t *testing.T) {
	t.Parallel()
	log := rig.Embedded(t, rig.Database(t))
	j := node(t, log)

	t.Run("a lost reply is repeated with the same ids, and a new attempt is not", func(t *testing.T) {
		w := onNewStream(domain.AppApproved{})
		log.LoseReply.Store(true)
		position, err := j.Append(t.Context(), w)
		rig.Check(t, err)
		_, err = j.Append(t.Context(), w)
		logtest.WantError(t, "the same decision again", err, eventlog.ErrConflict)
		if entries, err := j.Read(t.Context(), w.Stream, eventlog.NoStream); err != nil || len(entries) != 1 || entries[0].Position != position {
			t.Errorf("the stream holds %+v with error %v, want one event at %d", entries, err, position)
		}
	})

	t.Run("text that Postgres cannot store is refused", func(t *testing.T) {
		head, err := j.Head(t.Context())
		rig.Check(t, err)
		for _, bad := range []string{"a\x00", "a\xff"} {
			for _, event := range []domain.Event{
				domain.AppRejected{Note: bad},
				domain.ProfileChanged{Name: domain.Personal(bad)},
				domain.AppChanged{Settings: domain.AppSettings{RedirectURIs: []string{"fine", bad}}},
			} {
				_, err := j.Append(t.Context(), onNewStream(event))
				logtest.WantError(t, TypeOf(event), err, errUnstorable)
			}
			for _, origin := range []Origin{{Reason: bad}, {RequestID: bad}, {IP: bad}} {
				_, err := j.Append(WithOrigin(t.Context(), origin), onNewStream(domain.AppApproved{}))
				logtest.WantError(t, "metadata", err, errUnstorable)
			}
		}
		logtest.WantHead(t, log, head)
	})

	t.Run("a bad user agent is repaired", func(t *testing.T) {
		w := onNewStream(domain.AppApproved{})
		_, err := j.Append(WithOrigin(t.Context(), Origin{UserAgent: "a\x00b\xff"}), w)
		rig.Check(t, err)
		entries, err := j.Read(t.Context(), w.Stream, eventlog.NoStream)
		rig.Check(t, err)
		if origin, err := j.OriginOfEntry(t.Context(), entries[0]); err != nil || origin.UserAgent != "a\uFFFDb\uFFFD" {
			t.Errorf("the user agent is %q with error %v", origin.UserAgent, err)
		}
	})
}

// keyLoser has lost every user's key, and can be cut off from the users' own streams.
type keyLoser struct {
	eventlog.Log
	usersDown bool
}

func (l *keyLoser) ReadStream(ctx context.Context, stream string, after eventlog.Revision) ([]eventlog.Record, error) {
	switch {
	case eventlog.Erasable(stream):
		return nil, nil
	case l.usersDown:
		return nil, eventlog.ErrUnavailable
	}
	return l.Log.ReadStream(ctx, stream, after)
}

func TestAMissingKeyIsAnErasureOnlyIfTheLogSaysSo(t *testing.T) {
	t.Parallel()
	log := &keyLoser{Log: rig.EventStore(t, nil)}
	writer, reader := node(t, log.Log), node(t, log)
	ada := registerAda(t, writer)
	_, err := reader.PersonKey(t.Context(), ada.UserID)
	logtest.WantError(t, "read the key of a user who was not erased", err, ErrUnreadable)

	_, err = writer.Append(t.Context(), Write{Stream: domain.UserStream(ada.UserID), Events: []domain.Event{domain.UserErased{}}, At: goldenTime, Actor: domain.System})
	rig.Check(t, err)
	log.usersDown = true
	_, err = reader.PersonKey(t.Context(), ada.UserID)
	logtest.WantError(t, "read it during an outage", err, eventlog.ErrUnavailable)
	log.usersDown = false
	wantFirstEvent(t, reader, domain.UserRegistered{UserID: ada.UserID}, Origin{RequestID: adasOrigin.RequestID})
}
