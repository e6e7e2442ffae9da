package doctor

import (
	"context"
	"fmt"
	"net/url"
	"time"
)

func (p *patient) checkTLS(context.Context) (string, error) {
	switch {
	case p.config.Certificate != nil:
		return p.checkCertificate()
	case p.config.Site.Loopback:
		return "not needed for a loopback issuer", nil
	case len(p.config.TrustedProxies) == 0:
		return "", advise("a proxy must do it, and every caller will seem to be that proxy, sharing one sign-in throttle: set GRANTLOG_TRUSTED_PROXIES, or GRANTLOG_TLS_CERT")
	}
	return "left to a trusted proxy", nil
}

func (p *patient) checkCertificate() (string, error) {
	leaf := p.config.Certificate.Leaf()
	issuer, err := url.Parse(p.config.Site.Issuer)
	switch left, until := time.Until(leaf.NotAfter), leaf.NotAfter.Format(time.DateOnly); {
	case err != nil:
		return "", err
	case left <= 0:
		return "", fmt.Errorf("the certificate expired on %s: renew it", until)
	case leaf.VerifyHostname(issuer.Hostname()) != nil:
		return "", advise("the certificate is not for %s: get one that is, unless only a proxy connects", issuer.Hostname())
	case left < 7*24*time.Hour:
		return "", advise("the certificate expires on %s: renew it", until)
	default:
		return "the certificate is good until " + until, nil
	}
}

func (p *patient) checkMail(ctx context.Context) (string, error) {
	if p.config.Mailer == nil {
		return "", advise("sign-up, password reset and email changes are off: set GRANTLOG_SMTP_URL")
	}
	if err := p.config.Mailer.Check(ctx); err != nil {
		return "", fmt.Errorf("%w: check GRANTLOG_SMTP_URL", err)
	}
	return "the relay lets us in", nil
}
