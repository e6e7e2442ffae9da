package domain

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"time"
)

// MaxLogoBytes limits an uploaded logo.
const MaxLogoBytes = 256 << 10

// Logo is an uploaded image. SVG is not accepted, since it can hold scripts.
type Logo struct {
	MediaType string `json:"media_type"`
	Image     []byte `json:"image"`
}

// LogoStored keeps a logo in a stream named by its hash.
type LogoStored Logo

var logoEvents = []Event{LogoStored{}}

// ParseLogo recognises an image by its bytes, whatever it was called.
func ParseLogo(image []byte) (Logo, error) {
	starts := func(offset int, magic string) bool {
		return len(image) > offset && bytes.HasPrefix(image[offset:], []byte(magic))
	}
	switch {
	case len(image) > MaxLogoBytes:
		return Logo{}, FieldErrors{"logo": "must be at most 256 KiB"}
	case starts(0, "\x89PNG\r\n\x1a\n"):
		return Logo{MediaType: "image/png", Image: image}, nil
	case starts(0, "\xff\xd8\xff"):
		return Logo{MediaType: "image/jpeg", Image: image}, nil
	case starts(0, "GIF87a"), starts(0, "GIF89a"):
		return Logo{MediaType: "image/gif", Image: image}, nil
	case starts(0, "RIFF") && starts(8, "WEBP"):
		return Logo{MediaType: "image/webp", Image: image}, nil
	}
	return Logo{}, FieldErrors{"logo": "must be a PNG, JPEG, GIF or WebP image"}
}

// Hash names the logo.
func (l Logo) Hash() string {
	sum := sha256.Sum256(l.Image)
	return hex.EncodeToString(sum[:])
}

// Evolve folds one event into the state.
func (l Logo) Evolve(event Event, _ time.Time) Logo {
	if e, ok := event.(LogoStored); ok {
		return Logo(e)
	}
	return l
}

// Store keeps an upload, unless the same bytes are there already.
func (l Logo) Store(upload Logo) []Event {
	if l.MediaType != "" {
		return nil
	}
	return one(LogoStored(upload))
}

// WithLogo points the settings at an upload, if there is one, and returns it.
func (s *AppSettings) WithLogo(upload []byte) (Logo, error) {
	if len(upload) == 0 {
		return Logo{}, nil
	}
	logo, err := ParseLogo(upload)
	if err == nil {
		s.LogoHash, s.LogoURI = logo.Hash(), ""
	}
	return logo, err
}
