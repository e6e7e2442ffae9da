package wire

import (
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"

	"github.com/grantlog/grantlog/api/admission"
	"github.com/grantlog/grantlog/domain"
)

const (
	// skippedUploads is how many times its limit a file can be and still be read past.
	skippedUploads = 32
	// partBytes is charged for a part's headers, so that empty parts are not free.
	partBytes = 64
)

// addMultipart cuts a file off one byte over uploadBytes and skips the rest, so
// that whoever picks a photo that is too large gets their form back to correct.
func (p *Params) addMultipart(r *http.Request, uploadBytes int) error {
	room, longest := MaxBodyBytes+uploadBytes, int64(MaxBodyBytes+skippedUploads*uploadBytes)
	tooLarge := TooLarge(http.StatusRequestEntityTooLarge, "request body", room)
	if r.ContentLength > longest {
		return tooLarge
	}
	_, typeParams, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	reader := multipart.NewReader(http.MaxBytesReader(nil, r.Body, longest), typeParams["boundary"])
	for {
		part, err := reader.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF is a form that was cut short.
			return nil
		}
		var value []byte
		if err == nil {
			keep := room
			if uploadBytes > 0 && part.FileName() != "" {
				keep = min(keep, uploadBytes)
				p.uploads = append(p.uploads, part.FormName())
			}
			value, err = io.ReadAll(io.LimitReader(part, int64(keep)+1))
			room -= partBytes + len(part.FormName()) + len(value)
		}
		if _, cut := errors.AsType[*http.MaxBytesError](err); cut || room < 0 {
			return tooLarge
		}
		if errors.Is(err, admission.ErrNoSlot) {
			return ErrOverloaded
		}
		if err != nil {
			return domain.Refuse(domain.InvalidRequest, "the multipart form is malformed")
		}
		p.add(part.FormName(), string(value))
	}
}
