package esdbtest

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

// The logins of a secure double. Only Admin may use $all and other $ streams.
var (
	Admin        = url.UserPassword("admin", "change,it/now@")
	OrdinaryUser = url.UserPassword("someone", "changeit")
)

func (d *Double) authorize(ctx context.Context, stream string) error {
	if d.caFile == "" {
		return nil
	}
	switch strings.Join(metadata.ValueFromIncomingContext(ctx, "authorization"), "") {
	case basicAuth(Admin):
		return nil
	case basicAuth(OrdinaryUser):
		if !strings.HasPrefix(stream, "$") {
			return nil
		}
	case "":
	default:
		return status.Error(codes.Unauthenticated, "unknown login")
	}
	return exception(ctx, codes.PermissionDenied, "access-denied")
}

func basicAuth(user *url.Userinfo) string {
	password, _ := user.Password()
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user.Username()+":"+password))
}

// selfSigned returns a certificate for loopback, and the file that vouches for it.
func selfSigned(t testing.TB) (transport credentials.TransportCredentials, caFile string) {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{
		NotBefore:   time.Now().Add(-time.Hour),
		NotAfter:    time.Now().Add(24 * time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		t.Fatal(err)
	}
	caFile = filepath.Join(t.TempDir(), "ca.pem")
	if err := os.WriteFile(caFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), 0o600); err != nil {
		t.Fatal(err)
	}
	return credentials.NewServerTLSFromCert(&tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private}), caFile
}
