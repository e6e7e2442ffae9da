package userfile

import (
	"cmp"
	"encoding/base32"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/domain"
)

// keycloakUser is what Keycloak's UserRepresentation has besides the fields that any file can have.
type keycloakUser struct {
	ID, Username string
	Credentials  []struct {
		Type string
		// These two are JSON, in strings.
		SecretData, CredentialData string
	}
	FederatedIdentities []struct{}
}

// keycloakCredential is secretData and credentialData together.
type keycloakCredential struct {
	Value, Salt, Algorithm  string
	HashIterations          int
	AdditionalParameters    map[string][]string
	SubType, SecretEncoding string
	Digits, Period          int
}

// isKeycloakUser knows a user that was taken out of its realm. It asks for one of
// Keycloak's own keys, since any file may have an id, a username and enabled.
func isKeycloakUser(members map[string]json.RawMessage) bool {
	has := func(key string) bool { return members[key] != nil }
	return !has("sub") && has("username") && slices.ContainsFunc(keycloakKeys, has)
}

var keycloakKeys = []string{"createdTimestamp", "credentials", "federatedIdentities", "realmRoles", "requiredActions"}

// isServiceAccount knows the user that Keycloak makes for a client, which is nobody's account.
func isServiceAccount(raw []byte) bool {
	var user struct{ ServiceAccountClientID string }
	return json.Unmarshal(raw, &user) == nil && user.ServiceAccountClientID != ""
}

func withKeycloakParts(row Row, raw []byte) Row {
	var user keycloakUser
	if json.Unmarshal(raw, &user) != nil {
		row.Problem = errors.New("is not a user as Keycloak exports one")
		return row
	}
	account := &row.Account
	account.Subject, row.Unread = cmp.Or(account.Subject, user.ID), nil
	if account.Email == "" && domain.CheckEmail(domain.NormalEmail(user.Username)) == nil {
		account.Email = user.Username
	}
	for i, path := range account.Groups {
		account.Groups[i] = strings.TrimPrefix(path, "/")
	}
	var left []string
	for _, stored := range user.Credentials {
		var c keycloakCredential
		err := errors.Join(json.Unmarshal([]byte(stored.SecretData), &c), json.Unmarshal([]byte(stored.CredentialData), &c))
		switch {
		case stored.Type == "password" && (err != nil || c.Value == ""):
			row.Problem = errors.New("has a password without its hash: export with `kc.sh export`, from Keycloak 8 or later")
		case stored.Type == "password":
			account.PasswordHash = c.passwordHash()
		case stored.Type == "otp" && account.TOTP == "" && c.totpSecret() != "":
			account.TOTP = c.totpSecret()
		case stored.Type != "password-history":
			left = append(left, fmt.Sprintf("a credential of type %.40q", stored.Type))
		}
	}
	if len(user.FederatedIdentities) > 0 {
		left = append(left, "links to other providers")
	}
	if len(left) > 0 {
		row.Warning = "left behind: " + strings.Join(left, ", ")
	}
	return row
}

// passwordHash returns a PHC string. That of an unknown algorithm is refused later.
func (c keycloakCredential) passwordHash() string {
	if strings.HasPrefix(c.Value, "$2") { // From the bcrypt extension.
		return c.Value
	}
	if c.Algorithm != "argon2" {
		return fmt.Sprintf("$%s$i=%d$%s$%s", c.Algorithm, c.HashIterations, c.Salt, c.Value)
	}
	parameter := func(name string) string { return cmp.Or(c.AdditionalParameters[name]...) }
	version := map[string]int{"1.3": 19, "1.0": 16}[parameter("version")]
	return fmt.Sprintf("$argon2%s$v=%d$m=%s,t=%d,p=%s$%s$%s", parameter("type"), version, parameter("memory"), c.HashIterations, parameter("parallelism"), c.Salt, c.Value)
}

// totpSecret returns base32, or "" unless the codes are of the one kind that we check.
func (c keycloakCredential) totpSecret() string {
	switch {
	case c.SubType != "totp" || c.Algorithm != "HmacSHA1" || c.Digits != 6 || c.Period != 30:
		return ""
	case c.SecretEncoding == "BASE32":
		return c.Value
	}
	return base32.StdEncoding.EncodeToString([]byte(c.Value))
}
