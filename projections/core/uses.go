package core

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections"
)

// usesTable says when an app last got tokens for a user. Its ids are those of their consents.
// It outlasts the grants, and spares them an index that every refresh would have to write.
var usesTable = projections.Table[time.Time]{Name: "oauth_uses", Columns: []projections.Column[time.Time]{
	projections.Field("used_at", "timestamptz", func(at *time.Time) *time.Time { return at }),
}}

func saveUses(ctx context.Context, tx pgx.Tx, ofGrants []journal.Entry) error {
	rows := usesTable.Rows()
	for _, entry := range ofGrants {
		if parties, used := domain.UseOfConsent(entry.Event); used {
			rows.Put(rowID(domain.ConsentStream(parties.UserID, parties.AppID)), entry.Time)
		}
	}
	return projections.Send(ctx, tx, rows.Save)
}
