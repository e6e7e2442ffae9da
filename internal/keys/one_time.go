package keys

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"net/url"
	"strings"
	"time"
	"unicode"

	"github.com/pquerna/otp/hotp"

	"github.com/grantlog/grantlog/domain"
)

const (
	totpSeconds     = 30
	totpDigits      = 6
	recoveryLetters = 12 // Of base32, so 60 bits.
)

// NewTOTPSecret returns 160 bits in base32, as RFC 4226 §4 recommends.
func NewTOTPSecret() string { return (rand.Text() + rand.Text())[:32] }

// TOTPURI is what an authenticator app reads from a QR code.
func TOTPURI(site, account, secret string) string {
	escape := strings.NewReplacer("+", "%20", "%3A", "%20").Replace // The label's one colon ends the site's name.
	site = escape(url.QueryEscape(site))
	return "otpauth://totp/" + site + ":" + escape(url.QueryEscape(account)) + "?secret=" + secret + "&issuer=" + site
}

// TidyCode drops the spaces and dashes that codes are shown with, and says what kind is left.
func TidyCode(typed string) (code string, kind domain.Factor) {
	code = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, typed)
	if len(code) > totpDigits+2 {
		return code, domain.FactorRecovery
	}
	return code, domain.FactorTOTP
}

// TOTPStep returns the time step of a code, or zero. A step either side of now
// counts, for slow typists and wrong clocks (RFC 6238 §5.2).
func TOTPStep(secret, code string, now time.Time) int64 {
	current := now.Unix() / totpSeconds
	for step := current + 1; step >= current-1; step-- {
		if hotp.Validate(code, uint64(step), secret) {
			return step
		}
	}
	return 0
}

// NewRecoveryCodes returns codes to show, and their hashes to encrypt.
func NewRecoveryCodes() (codes []string, hashes string) {
	for range domain.RecoveryCodeCount {
		code := strings.ToLower(rand.Text()[:recoveryLetters])
		codes, hashes = append(codes, code[:4]+"-"+code[4:8]+"-"+code[8:]), hashes+hashRecoveryCode(code)+" "
	}
	return codes, hashes
}

func hashRecoveryCode(code string) string {
	sum := sha256.Sum256([]byte(code))
	return base64URL.EncodeToString(sum[:15])
}

// RecoveryCodeNumber returns a tidy code's place among the hashes, from 1, or zero.
func RecoveryCodeNumber(hashes, code string) int64 {
	typed := hashRecoveryCode(strings.NewReplacer("0", "o", "1", "l").Replace(code)) // Base32 has neither digit.
	for i, hash := range strings.Fields(hashes) {
		if subtle.ConstantTimeCompare([]byte(hash), []byte(typed)) == 1 {
			return int64(i + 1)
		}
	}
	return 0
}
