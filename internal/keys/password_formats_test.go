package keys

import (
	"strings"
	"testing"
)

// None was made by this code: the PBKDF2 hashes come from Python's hashlib, bcrypt from libxcrypt, and Argon2 are published test vectors.
var foreignHashes = map[string]string{
	"$2a$05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW":                                                                         "U*U",
	"$2y$05$CCCCCCCCCCCCCCCCCCCCC.E5YPO9kmyuRGyh0XouQYb4YMJKvyOeW":                                                                         "U*U",
	"$argon2i$v=19$m=256,t=2,p=1$c29tZXNhbHQ$iekCn0Y3spW+sCcFanM2xBT63UP2sghkUoHLIUpWRS8":                                                  "password",
	"$argon2id$v=19$m=256,t=2,p=2$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc":                                                 "password",
	"$pbkdf2-sha256$i=1000$++++IHNhbHQg//8$GAOXNf3umSzSY84tjs64k6Q2vDFDR/6Len+ZOWZFE1M":                                                    "old password",
	"$pbkdf2-sha512$i=1000,l=64$++++IHNhbHQg//8=$UkhjpTcWjNzRl6jnINW0Wxdz0c6A36L5hwoJBX/nWAFpo/cWx/AmaCsAbLRHUyefyObScGK0TH7tmnOi/PFuUA==": "old password",
	"$pbkdf2$1000$....IHNhbHQg//8$/FTPu5J4YTOcw6kGkBzCxEs4OHM":                                                                             "old password",
	"pbkdf2_sha256$1000$plainsalt$Dt3ci8tKKTU1yxRKShnn6zPF74xB1fLfRiXHJ/4hTvM=":                                                            "old password",
	"$pbkdf2-sha256$i=1000$++++IHNhbHQg//8=$SQImPdPJShbbTuwxeh75WYVaKor1Ihp4r3pChmnILcY=":                                                  "cafe\u0301",
}

func TestForeignHashesMatchOnlyTheirPasswords(t *testing.T) {
	hasher := NewHasher()
	for hash, password := range foreignHashes {
		right, err := hasher.Matches(t.Context(), hash, password)
		wrong, _ := hasher.Matches(t.Context(), hash, password+"!")
		if err != nil || !right || wrong {
			t.Errorf("%s: matches its password: %t; another: %t; error: %v", hash, right, wrong, err)
		}
	}
}

func TestHashesThatAreRefused(t *testing.T) {
	const tail = "$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc"
	for hash, want := range map[string]string{
		"hunter2":                                    "is not a",
		"$argon2d$v=19$m=64,t=1,p=1" + tail:          "is not a",
		"$argon2id$v=16$m=64,t=1,p=1" + tail:         "version",
		"$argon2id":                                  "damaged",
		"$argon2id$v=19$m=64,t=0,p=1" + tail:         "damaged",
		"$argon2id$v=19$m=64,t=1,p=1$c2FsdA$":        "damaged",
		"$argon2id$v=19$m=262145,t=1,p=1" + tail:     "limit",
		"$argon2id$v=19$m=4294967360,t=1,p=1" + tail: "limit",
		"$argon2id$v=19$m=1,t=1000000,p=64" + tail:   "limit",
		"$argon2id$v=19$m=4096,t=1,p=256" + tail:     "limit",
		"$2b$16$" + strings.Repeat("C", 53):          "limit",
		"$2b$10$" + strings.Repeat("C", 52):          "damaged",
		"$pbkdf2-sha256$i=6000001" + tail:            "limit",
		"$pbkdf2-sha1$i=3000001" + tail:              "limit",
		"$pbkdf2-sha256$i=-1" + tail:                 "damaged",
		"$pbkdf2-sha256$i=1000,l=64" + tail:          "damaged",
		"$pbkdf2-sha256$i=1000$c2FsdA$YQ":            "damaged",
		"$pbkdf2-md5$i=1000" + tail:                  "digest",
	} {
		if err := CheckHash(hash); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", hash, err, want)
		}
	}
}
