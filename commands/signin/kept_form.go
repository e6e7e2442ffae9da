package signin

import (
	"context"
	"encoding/json"
	"time"

	"github.com/grantlog/grantlog/domain"
)

const keptFormLifetime = time.Hour

// KeptForm is a form that was sent and not carried out, because its sender must sign in first.
type KeptForm struct {
	// Action is the path that it was sent to.
	Action string              `json:"action"`
	Fields map[string][]string `json:"fields"`
}

func (s *Service) keptFormKey(browser, handle string) string {
	return s.ring.HashedKey("kept-form", s.ring.HashName("browser", browser)+handle)
}

// KeepForm keeps a form, encrypted, behind a handle that works only in this browser.
// Its sender may be signed out, so a network can have only so many.
func (s *Service) KeepForm(ctx context.Context, browser, handle string, form KeptForm) error {
	if err := s.limiter.Limit(ctx, "kept-forms", domain.KeptFormsPerAddress, "forms waiting for a sign-in"); err != nil {
		return err
	}
	plain, err := json.Marshal(form)
	if err != nil {
		return err
	}
	return s.scratch.Put(ctx, s.keptFormKey(browser, handle), s.ring.EncryptCredential(s.ring.SystemKey(), string(plain)), keptFormLifetime)
}

// FindKeptForm returns a kept form, or the zero one if it is no longer there.
func (s *Service) FindKeptForm(ctx context.Context, browser, handle string) (form KeptForm, err error) {
	var ciphertext domain.Ciphertext
	if found, err := s.scratch.Get(ctx, s.keptFormKey(browser, handle), &ciphertext); err != nil || !found {
		return form, err
	}
	plain, err := s.ring.DecryptCredential(s.ring.SystemKey(), ciphertext)
	if err == nil {
		err = json.Unmarshal([]byte(plain), &form)
	}
	return form, err
}

// DropKeptForm forgets a kept form.
func (s *Service) DropKeptForm(ctx context.Context, browser, handle string) error {
	_, err := s.scratch.Take(ctx, s.keptFormKey(browser, handle), new(domain.Ciphertext))
	return err
}
