package settings

import (
	"errors"
	"fmt"
	"log/slog"
	"strconv"
	"strings"
	"time"

	"github.com/grantlog/grantlog/internal/input"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/domain"
)

// parser keeps the first fault among the values that it has read.
type parser struct {
	Values
	err error
}

func (p *parser) fail(s Setting, err error) {
	if p.err == nil && err != nil {
		p.err = fmt.Errorf("%s %w", s.Name, err)
	}
}

func (p *parser) require(all ...Setting) {
	for _, s := range all {
		if p.Get(s) == "" {
			p.fail(s, errors.New("is not set. "+strings.ReplaceAll(s.Help, "`", "")))
		}
	}
}

// read parses a setting. One with neither value nor default is the zero T.
func read[T any](p *parser, s Setting, parse func(string) (T, error)) (value T) {
	if text := p.Get(s); text != "" {
		var err error
		value, err = parse(text)
		p.fail(s, err)
	}
	return value
}

func parseSwitch(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "1", "yes", "on":
		return true, nil
	case "false", "0", "no", "off":
		return false, nil
	}
	return false, errors.New("must be true or false")
}

// ParseDuration reads Go's durations, whole days as 30d, and a bare number of seconds.
func ParseDuration(text string) (time.Duration, error) {
	const tenYears = 3653 * 24 * time.Hour
	duration, err := time.ParseDuration(text)
	if count, notCount := strconv.ParseUint(text, 10, 32); notCount == nil {
		duration, err = time.Duration(count)*time.Second, nil
	}
	if days, inDays := strings.CutSuffix(text, "d"); inDays {
		var count uint64
		count, err = strconv.ParseUint(days, 10, 16)
		duration = time.Duration(count) * 24 * time.Hour
	}
	if err != nil || duration <= 0 || duration > tenYears {
		return 0, errors.New("must be a time such as 90s, 15m, 12h or 30d, of at most ten years")
	}
	return duration, nil
}

func parseLifetime(text string) (time.Duration, error) {
	lifetime, err := ParseDuration(text)
	if err == nil && lifetime%time.Second != 0 {
		err = errors.New("must be a whole number of seconds")
	}
	return lifetime, err
}

func parseLevel(text string) (level slog.Level, err error) {
	if level.UnmarshalText([]byte(text)) != nil {
		err = errors.New("must be debug, info, warn or error")
	}
	return level, err
}

// parseLogo returns a brand that holds only the logo.
func parseLogo(text string) (brand ui.Brand, err error) {
	if strings.HasPrefix(text, "https://") {
		return ui.Brand{LogoURL: text}, nil
	}
	image, err := input.ReadSmallFile(text)
	if err != nil {
		return brand, fmt.Errorf("must be an https:// URL or a file that can be read: %w", err)
	}
	brand.Logo, err = domain.ParseLogo(image)
	if fields, ok := errors.AsType[domain.FieldErrors](err); ok {
		err = errors.New(fields["logo"])
	}
	return brand, err
}
