package ui

import (
	"fmt"
	"image/color"
	"strings"

	"github.com/boombuler/barcode/qr"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// RecoveryCodesRoute shows new recovery codes, once.
const RecoveryCodesRoute = "/second-factor/codes"

const passkeyScript = "passkey.js"

func recoveryCookie(user domain.User) string { return "recovery_" + user.ID.String() }

// RevealRecoveryCodes shows them after a redirect, so that a reload makes no others.
func (v *Visit) RevealRecoveryCodes(user domain.User, codes []string, then string) error {
	v.SetFlash(recoveryCookie(user), strings.Join(codes, " "))
	return v.Redirect(wire.WithQuery(RecoveryCodesRoute, "next", then))
}

// RecoveryCodes returns what RevealRecoveryCodes left, if anything.
func (v *Visit) RecoveryCodes() []string {
	return strings.Fields(v.TakeFlash(recoveryCookie(v.Login.User)))
}

// PasskeysWork reports whether a page can offer passkeys.
func (v *view) PasskeysWork() bool { return v.ui.Factors.PasskeysWork() }

// PasskeyRequest is the options of a form that signs in, as the user if one is given.
func (v *view) PasskeyRequest(user ...domain.User) (string, error) {
	v.scripted = true
	return v.ui.Factors.PasskeyRequest(v.Ctx, append(user, domain.User{})[0], v.Browser())
}

// PasskeyCreation is the options of a form that adds a passkey.
func (v *view) PasskeyCreation(user domain.User) (string, error) {
	v.scripted = true
	return v.ui.Factors.PasskeyCreation(v.Ctx, user, v.Browser())
}

// scriptPolicy allows the one script, on a page that has asked for a passkey.
func (v *view) scriptPolicy() string {
	if !v.scripted {
		return ""
	}
	return "; script-src " + v.ui.Site.URL("/assets/"+passkeyScript) + "; require-trusted-types-for 'script'"
}

// drawing is an SVG path in a square.
type drawing struct {
	Size int
	Path string
}

// qrCode is drawn in the page, since an image's URL would have to carry the secret.
func qrCode(text string) (drawing, error) {
	const quietZone = 4
	code, err := qr.Encode(text, qr.M, qr.Auto)
	if err != nil {
		return drawing{}, err
	}
	var path strings.Builder
	size := code.Bounds().Dx()
	for y := range size {
		for x := range size {
			if code.At(x, y) == color.Black {
				fmt.Fprintf(&path, "M%d %dh1v1h-1z", x+quietZone, y+quietZone)
			}
		}
	}
	return drawing{size + 2*quietZone, path.String()}, nil
}

// inFours spaces out a secret for typing.
func inFours(secret string) string {
	var groups []string
	for ; len(secret) > 4; secret = secret[4:] {
		groups = append(groups, secret[:4])
	}
	return strings.Join(append(groups, secret), " ")
}
