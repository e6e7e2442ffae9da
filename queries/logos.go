package queries

import (
	"context"
	"regexp"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// Logos finds uploaded logos.
type Logos struct{ journal *journal.Journal }

// NewLogos returns a Logos.
func NewLogos(j *journal.Journal) *Logos { return &Logos{journal: j} }

var logoHashShape = regexp.MustCompile(`^[0-9a-f]{64}$`)

// Find returns an uploaded logo.
func (l *Logos) Find(ctx context.Context, hash string) (domain.Logo, error) {
	if logoHashShape.MatchString(hash) {
		if logo, err := journal.Load[domain.Logo](ctx, l.journal, domain.LogoStream(hash)); err != nil || logo.Length > 0 {
			return logo.State, err
		}
	}
	return domain.Logo{}, domain.Refuse(domain.NotFound, "there is no such logo")
}
