package dispatcher

import (
	"crypto/tls"
	"errors"
	"net"
	"net/http"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/outbound"
)

// faultOf keeps only the kind of an error, whose text may quote a URL's query.
func faultOf(err error) domain.Fault {
	var (
		lookup      *net.DNSError
		certificate *tls.CertificateVerificationError
		notTLS      tls.RecordHeaderError
		operation   *net.OpError
		network     net.Error
	)
	switch {
	case errors.Is(err, outbound.ErrAddressRefused):
		return domain.FaultAddress
	case errors.As(err, &lookup):
		return domain.FaultDNS
	case errors.As(err, &certificate), errors.As(err, &notTLS), errors.Is(err, http.ErrSchemeMismatch),
		errors.As(err, &operation) && operation.Op == "remote error": // How crypto/tls reports the peer's alert.
		return domain.FaultTLS
	case errors.As(err, &network) && network.Timeout():
		return domain.FaultTimeout
	}
	return domain.FaultConnection
}

// faultTexts is worded for the app's developer.
var faultTexts = map[domain.Fault]string{
	domain.FaultRejected:   "the answer was not a 2xx",
	domain.FaultTimeout:    "no answer came within 10 seconds",
	domain.FaultAddress:    "the URL does not lead to a public address",
	domain.FaultDNS:        "the host name could not be resolved",
	domain.FaultTLS:        "the TLS handshake failed: check the certificate",
	domain.FaultConnection: "the connection was refused or broken",
}
