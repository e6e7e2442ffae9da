package esdb

import (
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"regexp"
	"strings"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
)

// gossipTimeoutSeconds leaves a call the time to get past one frozen seed.
const gossipTimeoutSeconds = 3

// The final dot, which no stream name has, keeps one prefix's streams from
// being taken for another's.
var validPrefix = regexp.MustCompile(`^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,98}\.$`)

var errBadCredentials = errors.New("write the credentials as user:password@, and percent-encode any @ / ? # or % in them")

func checkPrefix(prefix string) error {
	if !validPrefix.MatchString(prefix) {
		return fmt.Errorf("stream prefix %q is not valid: use up to 100 letters, digits, hyphens, "+
			"underscores and dots, ending in a dot, such as \"grantlog.\"", prefix)
	}
	return nil
}

// parseURL keeps the credentials from the client's parser, which quotes its
// input in errors.
func parseURL(raw string) (*client.Configuration, error) {
	anonymous, user, err := cutCredentials(raw)
	if err != nil {
		return nil, err
	}
	config, err := client.ParseConnectionString(anonymous)
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		err = quoting.Err
	}
	if err != nil {
		return nil, err
	}
	if err := config.Validate(); err != nil {
		return nil, err
	}

	if user != nil && config.DisableTLS {
		// Harmless, since a server without TLS asks for none, but not what the operator thinks.
		slog.Warn("the EventStoreDB URL has tls=false, so its credentials are not sent")
	} else if user != nil {
		config.Username = user.Username()
		config.Password, _ = user.Password()
	}
	config.NodePreference = client.NodePreferenceLeader
	// The client's own retries hold callers whatever their context says.
	config.MaxDiscoverAttempts, config.DiscoveryInterval = 1, 0
	if !strings.Contains(strings.ToLower(anonymous), "gossiptimeout=") {
		config.GossipTimeout = gossipTimeoutSeconds
	}
	return config, nil
}

// Schemes lists, for messages, how a URL may begin.
const Schemes = "esdb://, esdb+discover://, kurrentdb:// or kurrentdb+discover://"

// clientSchemes covers the store's two names, of which the client knows only the first.
var clientSchemes = map[string]string{
	"esdb": "esdb", "esdb+discover": "esdb+discover",
	"kurrentdb": "esdb", "kurrentdb+discover": "esdb+discover",
}

// WithClientScheme returns a URL as the official client takes it, or false if it begins with none of Schemes.
func WithClientScheme(raw string) (string, bool) {
	scheme, rest, found := strings.Cut(raw, "://")
	return clientSchemes[scheme] + "://" + rest, found && clientSchemes[scheme] != ""
}

func cutCredentials(raw string) (anonymous string, user *url.Userinfo, err error) {
	raw, known := WithClientScheme(raw)
	if !known {
		return "", nil, errors.New("it must start with " + Schemes)
	}
	scheme, rest, _ := strings.Cut(raw, "://")
	at := strings.LastIndexByte(rest, '@')
	if at < 0 {
		return raw, nil, nil
	}
	if strings.ContainsAny(rest[:at], "/?#") {
		return "", nil, errBadCredentials
	}
	parsed, err := url.Parse("//" + rest[:at] + "@host")
	if err != nil {
		return "", nil, errBadCredentials
	}
	// The client would drop half a login without a word.
	if password, _ := parsed.User.Password(); password == "" || parsed.User.Username() == "" {
		return "", nil, errBadCredentials
	}
	return scheme + "://" + rest[at+1:], parsed.User, nil
}
