package settings

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/node"
)

func (p *parser) certificate(site wire.Site) *node.Certificate {
	if p.Get(TLSCert)+p.Get(TLSKey) == "" {
		return nil
	}
	p.require(TLSCert, TLSKey)
	return read(p, TLSCert, func(path string) (*node.Certificate, error) {
		if strings.HasPrefix(site.Issuer, "http://") {
			return nil, fmt.Errorf("is set, so %s must start with https://", Issuer.Name)
		}
		if strings.Contains(path+p.Get(TLSKey), "-----BEGIN") { // The error would quote the key.
			return nil, fmt.Errorf("and %s must be the paths of files, not their contents", TLSKey.Name)
		}
		certificate, err := node.LoadCertificate(path, p.Get(TLSKey))
		if err != nil {
			err = fmt.Errorf("and %s must name a matching pair of PEM files: %w", TLSKey.Name, err)
		}
		return certificate, err
	})
}

func parseAddress(text string) (string, error) {
	if _, _, err := net.SplitHostPort(text); err != nil {
		return "", errors.New("must be a host:port, such as 127.0.0.1:9090")
	}
	return text, nil
}

func parseCount(text string) (int, error) {
	count, err := strconv.Atoi(text)
	if err != nil || count < 1 {
		return 0, errors.New("must be a whole number above zero")
	}
	return count, nil
}

// parseTracesURL adds the path for traces to a collector's address.
func parseTracesURL(text string) (string, error) {
	u, err := url.Parse(text)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" || u.User != nil || u.RawQuery != "" {
		return "", errors.New("must be a URL such as http://collector:4318; credentials go in OTEL_EXPORTER_OTLP_HEADERS")
	}
	return strings.TrimSuffix(strings.TrimRight(text, "/"), "/v1/traces") + "/v1/traces", nil
}
