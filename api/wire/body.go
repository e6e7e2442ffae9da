package wire

import (
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/grantlog/grantlog/api/admission"
	"github.com/grantlog/grantlog/domain"
)

// MaxBodyBytes limits every request body that is not a logo.
const MaxBodyBytes = 64 << 10

// ReadBody reads a whole body of at most limit bytes.
func ReadBody(r *http.Request, limit int) ([]byte, error) {
	tooLarge := TooLarge(http.StatusRequestEntityTooLarge, "request body", limit)
	if r.ContentLength > int64(limit) {
		return nil, tooLarge
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, int64(limit)+1))
	switch {
	case errors.Is(err, admission.ErrNoSlot):
		return nil, ErrOverloaded
	case err != nil:
		return nil, domain.Refuse(domain.InvalidRequest, "the request body was cut short")
	case len(body) > limit:
		return nil, tooLarge
	}
	return body, nil
}

func mediaType(r *http.Request) string {
	name, _, _ := strings.Cut(r.Header.Get("Content-Type"), ";")
	return strings.ToLower(strings.TrimSpace(name))
}
