package settings

import (
	"cmp"
	"errors"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/grantlog/grantlog/internal/archive"
)

// Archive returns the archive's store, or nil if there is none.
func (v Values) Archive() (archive.Store, error) {
	p := &parser{Values: v}
	store := read(p, ArchiveURL, parseArchiveURL)
	return store, p.err
}

func parseArchiveURL(text string) (archive.Store, error) {
	return archive.At(text, archive.S3Defaults{
		Endpoint: cmp.Or(os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL")),
		Region:   cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION")),
	})
}

// parseKeep takes longer times than ParseDuration, since some records must be kept for decades.
func parseKeep(text string) (time.Duration, error) {
	if days, err := strconv.ParseUint(strings.TrimSuffix(text, "d"), 10, 16); err == nil && days > 0 && strings.HasSuffix(text, "d") {
		return time.Duration(days) * 24 * time.Hour, nil
	}
	keep, err := ParseDuration(text)
	if err != nil && text != "forever" && text != "off" {
		return 0, errors.New("must be forever, or a time such as 12h or 2555d")
	}
	return keep, nil
}

// ParseAge is ParseDuration, and also takes zero.
func ParseAge(text string) (time.Duration, error) {
	if zero, err := time.ParseDuration(text); err == nil && zero == 0 || text == "0d" {
		return 0, nil
	}
	return ParseDuration(text)
}
