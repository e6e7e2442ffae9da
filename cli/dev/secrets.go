package dev

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"strings"

	"github.com/grantlog/grantlog/internal/keys"
)

type account struct {
	Email    string `json:"email"`
	Password string `json:"password"`
}

type client struct {
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
}

// secrets is made once for a folder, before anything that depends on it.
type secrets struct {
	MasterKey string  `json:"master_key"`
	Admin     account `json:"admin"`
	User      account `json:"user"`
	// Apps is by the name under which each is seeded.
	Apps map[string]client `json:"apps"`
}

func (f folder) secrets() (s secrets, err error) {
	if err := f.read(secretsFile, &s); !errors.Is(err, fs.ErrNotExist) {
		return s, err
	}
	password := func() string { return strings.ToLower(rand.Text()[:16]) }
	s = secrets{MasterKey: keys.GenerateMasterKey(), Apps: map[string]client{},
		Admin: account{"admin@example.com", password()}, User: account{"user@example.com", password()}}
	return s, f.write(secretsFile, s)
}
