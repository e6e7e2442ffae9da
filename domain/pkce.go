package domain

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"regexp"
)

// The shapes of RFC 7636 §4.1 and §4.2, with S256 as the only method.
var (
	verifierShape  = regexp.MustCompile(`^[A-Za-z0-9._~-]{43,128}$`)
	challengeShape = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)
)

// ErrChallengeMethod refuses a method that was sent, and is not S256.
var ErrChallengeMethod = Refuse(InvalidRequest, "code_challenge_method must be S256")

func checkChallenge(app App, challenge, method string) error {
	switch {
	case challenge == "" && method != "":
		return Refuse(InvalidRequest, "code_challenge_method was sent without code_challenge")
	case challenge == "" && app.Public():
		return Refuse(InvalidRequest, "code_challenge is required: a public app must use PKCE")
	case challenge == "":
		return nil
	case method == "":
		return Refuse(InvalidRequest, "code_challenge_method is required, and must be S256")
	case method != "S256":
		return ErrChallengeMethod
	case !challengeShape.MatchString(challenge):
		return Refuse(InvalidRequest, "code_challenge must be 43 characters: the verifier's SHA-256 in base64url, without padding")
	}
	return nil
}

// verifierMismatch says why a verifier does not answer a challenge, or "".
func verifierMismatch(challenge, verifier string) string {
	switch {
	case challenge == "" && verifier == "":
		return ""
	case challenge == "": // RFC 9700 §4.8.2: someone may have stripped the challenge.
		return "code_verifier was sent, but the authorization request had no code_challenge"
	case !verifierShape.MatchString(verifier):
		return "code_verifier must be 43 to 128 letters, digits and -._~"
	}
	sum := sha256.Sum256([]byte(verifier))
	if subtle.ConstantTimeCompare([]byte(base64.RawURLEncoding.EncodeToString(sum[:])), []byte(challenge)) != 1 {
		return "code_verifier does not match the code_challenge"
	}
	return ""
}
