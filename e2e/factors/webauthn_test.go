package factors_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-webauthn/webauthn/protocol/webauthncbor"

	"github.com/grantlog/grantlog/e2e/rig"
)

// The flags of authenticator data (WebAuthn §6.1).
const (
	present  = 0x01
	verified = 0x04
	attested = 0x40
)

// softKey is an authenticator that, unlike Chromium's, can be made to answer wrongly.
type softKey struct {
	id, user []byte
	private  ed25519.PrivateKey
	origin   string
	flags    byte
	count    uint32
}

func newSoftKey(s *rig.Site, u rig.User) softKey {
	_, private, _ := ed25519.GenerateKey(nil)
	return softKey{id: []byte(rand.Text()), user: u.ID[:], private: private, origin: s.Issuer, flags: present | verified, count: 5}
}

// answer signs the options on a page, or makes the credential that they ask for.
func (k softKey) answer(t *testing.T, page rig.Reply) string {
	var options struct {
		Challenge string
		User      any
	}
	rig.Check(t, json.Unmarshal([]byte(page.Find("[data-passkey]").AttrOr("data-passkey", "")), &options))
	text, ceremony, flags := base64.RawURLEncoding.EncodeToString, "webauthn.get", k.flags
	if options.User != nil {
		ceremony, flags = "webauthn.create", flags|attested
	}
	client := rig.Must(json.Marshal(rig.Object{"type": ceremony, "challenge": options.Challenge, "origin": k.origin}))(t)
	party, clientHash := sha256.Sum256([]byte("localhost")), sha256.Sum256(client)
	data := binary.BigEndian.AppendUint32(append(party[:], flags), k.count)
	response := rig.Object{"clientDataJSON": text(client), "authenticatorData": text(data), "userHandle": text(k.user),
		"signature": text(ed25519.Sign(k.private, slices.Concat(data, clientHash[:])))}
	if options.User != nil {
		public := rig.Must(webauthncbor.Marshal(map[int]any{1: 1, 3: -8, -1: 6, -2: []byte(k.private[ed25519.SeedSize:])}))(t)
		data = slices.Concat(data, make([]byte, 17), []byte{byte(len(k.id))}, k.id, public)
		attestation := rig.Must(webauthncbor.Marshal(rig.Object{"fmt": "none", "attStmt": rig.Object{}, "authData": data}))(t)
		response = rig.Object{"clientDataJSON": text(client), "attestationObject": text(attestation)}
	}
	return string(rig.Must(json.Marshal(rig.Object{"id": text(k.id), "rawId": text(k.id), "type": "public-key", "response": response}))(t))
}

func TestWhatAPasskeyMustProve(t *testing.T) {
	t.Parallel()
	s := rig.StartAtLocalhost(t)
	register := func(u rig.User) softKey {
		key, a := newSoftKey(s, u), s.SignedIn(u)
		page := follow(a, a.Visit("/account"), "Add a passkey")
		a.Press(page, "Create a passkey", "passkey", key.answer(t, page)).Want(200, "recovery codes")
		return key
	}
	ada := s.User("ada")
	key, bobs, a := register(ada), register(s.User("bob")), s.Agent()
	send := func(answer string) rig.Reply {
		return a.Press(a.Visit("/signin"), "Sign in with a passkey", "passkey", answer)
	}
	key.count++

	for phrase, spoil := range map[string]func(*softKey){
		"could not be verified": func(k *softKey) { k.origin = "https://id.example" },
		"answer could not":      func(k *softKey) { k.flags = present },
		"try again":             func(k *softKey) { k.private = bobs.private },
		"not open an account":   func(k *softKey) { k.user = bobs.user },
		"may have been copied":  func(k *softKey) { k.count = 5 },
	} {
		wrong := key
		spoil(&wrong)
		if reply := send(wrong.answer(t, a.Visit("/signin"))); reply.Status/100 != 4 || !strings.Contains(reply.Text(), phrase) {
			t.Errorf("want a refusal with %q, but %s", phrase, reply)
		}
	}
	send("{").Want(400)
	send(key.answer(t, s.Agent().Visit("/signin"))).Want(410)
	late := key.answer(t, a.Visit("/signin"))
	s.Clock.Advance(time.Hour)
	send(late).Want(410)
	b, page := halfway(s, ada)
	b.Press(page, "Use your passkey", "passkey", bobs.answer(t, page)).Want(401)
	wantSignedOut(a)
	wantSignedOut(b)

	answer := key.answer(t, a.Visit("/signin"))
	send(answer).Want(200, ada.Email)
	send(answer).Want(410)

	policy := func(route string) string { return a.Visit(route).Header.Get("Content-Security-Policy") }
	rig.Equal(t, "whether the sign-in page may run the script", strings.Contains(policy("/signin"), "script-src "+s.Issuer+"/assets/passkey.js;"), true)
	rig.Equal(t, "whether the account page may run any", strings.Contains(policy("/account"), "script-src"), false)
}
