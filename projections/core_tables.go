package projections

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// CoreSchema holds the core read model.
const CoreSchema = "grantlog_core_v1"

type streamTable interface {
	createSQL() string
	apply(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error
}

// coreTables says which table keeps each kind of stream. A code is the first
// state of its grant, so codes are looked up in oauth_grants.
var coreTables = map[string]streamTable{
	domain.ServerStream.Kind():    table[domain.Server]{name: "server"},
	domain.KeyRingStream.Kind():   table[domain.KeyRing]{name: "keyring"},
	domain.RolesStream.Kind():     table[domain.Roles]{name: "roles"},
	domain.CatalogueStream.Kind(): table[domain.Catalogue]{name: "catalogue"},
	domain.UserKind: table[domain.User]{name: "users", columns: []column[domain.User]{
		{"email", "text", func(u domain.User) any { return string(u.Email) }},
		{"status", "text", func(u domain.User) any { return string(u.Status) }},
		{"search", "text", userSearchText},
		{"created_at", "timestamptz", func(u domain.User) any { return u.CreatedAt }},
	}},
	domain.SessionKind: table[domain.Session]{name: "sessions", prunable: true, columns: []column[domain.Session]{
		{"user_id", "uuid", func(s domain.Session) any { return [16]byte(s.UserID) }},
		{"expires_at", "timestamptz", func(s domain.Session) any { return s.ExpiresAt }},
	}},
	domain.AppKind: table[domain.App]{name: "oauth_apps", columns: []column[domain.App]{
		{"client_id", "text", func(a domain.App) any { return a.ClientID }},
		{"owner_id", "uuid", func(a domain.App) any { return [16]byte(a.OwnerID) }},
		{"status", "text", func(a domain.App) any { return string(a.Status) }},
		{"request_status", "text", func(a domain.App) any { return string(a.ScopeRequest.Status) }},
		{"search", "text", func(a domain.App) any { return searchText(a.ID.String(), a.ClientID, a.Name) }},
		{"created_at", "timestamptz", func(a domain.App) any { return a.CreatedAt }},
	}},
	domain.ConsentKind: table[domain.Consent]{name: "oauth_consents", columns: []column[domain.Consent]{
		{"user_id", "uuid", func(c domain.Consent) any { return [16]byte(c.UserID) }},
		{"app_id", "uuid", func(c domain.Consent) any { return [16]byte(c.AppID) }},
		{"given", "boolean", func(c domain.Consent) any { return c.Given }},
		{"scope", "text", func(c domain.Consent) any { return c.Scopes.String() }},
	}},
	domain.GrantKind: table[domain.Grant]{name: "oauth_grants", prunable: true, columns: []column[domain.Grant]{
		{"user_id", "uuid", func(g domain.Grant) any { return [16]byte(g.UserID) }},
		{"app_id", "uuid", func(g domain.Grant) any { return [16]byte(g.AppID) }},
		{"session_id", "uuid", func(g domain.Grant) any { return [16]byte(g.SessionID) }},
		{"expires_at", "timestamptz", func(g domain.Grant) any { return g.NeededUntil }},
	}},
}

// Each refresh rewrites a grant and a consent. With room on their pages, that touches no index.
const coreAdditions = `
	ALTER TABLE oauth_grants SET (fillfactor = 70);
	ALTER TABLE oauth_consents SET (fillfactor = 70);
	ALTER TABLE checkpoint ADD ring_edition integer NOT NULL DEFAULT 0;
	ALTER TABLE oauth_consents ADD used_at timestamptz;
	CREATE INDEX ON oauth_consents (user_id, app_id)`

// No index is unique: the log decides uniqueness, and a violation here would
// only halt the projector.
const coreIndexes = `
	CREATE INDEX ON users (email);
	CREATE INDEX ON users (created_at, id);
	CREATE INDEX ON users (status) WHERE status IN ('disabled', 'erasing');
	CREATE INDEX ON sessions (user_id);
	CREATE INDEX ON oauth_apps (client_id);
	CREATE INDEX ON oauth_apps (owner_id);
	CREATE INDEX ON oauth_apps (created_at, id)`

func searchText(parts ...string) string { return strings.ToLower(strings.Join(parts, "\n")) }

func coreDefinition() Definition {
	const expired = "replayed.expires_at < clock.now"
	var tables strings.Builder
	for _, kind := range slices.Sorted(maps.Keys(coreTables)) {
		tables.WriteString(coreTables[kind].createSQL())
	}
	return Definition{Schema: CoreSchema, Tables: tables.String() + coreAdditions, Indexes: coreIndexes, Apply: applyCore,
		Prunable: map[string]string{"sessions": expired, "oauth_grants": expired}}
}

func applyCore(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error {
	byKind := map[string][]journal.Entry{}
	for _, entry := range entries {
		byKind[entry.Stream.Kind()] = append(byKind[entry.Stream.Kind()], entry)
	}
	for kind, entries := range byKind {
		if table, kept := coreTables[kind]; kept {
			if err := table.apply(ctx, tx, entries); err != nil {
				return err
			}
		}
	}
	if err := stampEdition(ctx, tx, byKind[domain.KeyRingStream.Kind()]); err != nil {
		return err
	}
	return applyLastUse(ctx, tx, byKind[domain.GrantKind])
}

// applyLastUse notes on each consent when its app last got tokens, so that the
// answer outlives the grants' rows.
func applyLastUse(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error {
	var users, apps [][16]byte
	var times []time.Time
	for _, entry := range entries {
		var parties domain.Parties
		switch e := entry.Event.(type) {
		case domain.CodeExchanged:
			parties = e.Parties
		case domain.RefreshRotated:
			parties = e.Parties
		default:
			continue
		}
		users, apps, times = append(users, parties.UserID), append(apps, parties.AppID), append(times, entry.Time)
	}
	if len(times) == 0 {
		return nil
	}
	_, err := tx.Exec(ctx, `
		UPDATE oauth_consents c SET used_at = greatest(c.used_at, u.at)
		FROM (SELECT user_id, app_id, max(at) AS at
		      FROM unnest($1::uuid[], $2::uuid[], $3::timestamptz[]) AS uses (user_id, app_id, at) GROUP BY 1, 2) u
		WHERE c.user_id = u.user_id AND c.app_id = u.app_id`, users, apps, times)
	return err
}
