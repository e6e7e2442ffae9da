package domain

import (
	"strings"
	"testing"
)

func TestStreamNamesNeverChange(t *testing.T) {
	ids := strings.NewReplacer("ADA", adaID.String(), "SHOP", shopID.String())
	for stream, want := range map[Stream]string{
		ServerStream: "server", KeyRingStream: "keyring", RolesStream: "roles", CatalogueStream: "scopes",
		UserStream(adaID): "user-ADA", SessionStream(adaID): "session-ADA", AppStream(shopID): "app-SHOP", GrantStream(adaID): "grant-ADA",
		ConsentStream(adaID, shopID): "consent-ADA-SHOP", FailureStream(adaID): "failure-ADA", LogoStream("ab"): "logo-ab",
		ReservationStream(UniqueEmail, "ab"): "claim-email-ab", ReservationStream(UniqueSubject, "ab"): "claim-subject-ab", ReservationStream(UniqueGitHub, "ab"): "claim-github-ab",
	} {
		wantSame(t, "the name", string(stream), ids.Replace(want))
	}
}
