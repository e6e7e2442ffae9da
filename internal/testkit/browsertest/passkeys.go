package browsertest

import (
	"github.com/chromedp/cdproto/webauthn"
)

// AddAuthenticator plugs in a virtual authenticator that keeps passkeys, and
// whose user always says yes.
func (b *Browser) AddAuthenticator() {
	b.t.Helper()
	options := &webauthn.VirtualAuthenticatorOptions{
		Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportInternal,
		HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
	}
	b.do("add an authenticator", command(webauthn.Enable, webauthn.EnableParams{}),
		command(webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{Options: options}))
}
