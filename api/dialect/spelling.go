package dialect

import (
	"cmp"
	"errors"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// Spelling gives some refusals another code or status. A condition that is zero always fits.
type Spelling struct {
	Refusal   *domain.Refusal
	Code      domain.Code
	GrantType string

	AsCode   domain.Code
	AsStatus int
}

// Respell applies the first spelling that fits.
func Respell(spellings []Spelling, grantType string, err error) error {
	refusal, refused := errors.AsType[*domain.Refusal](err)
	for _, s := range spellings {
		if refused && cmp.Or(s.Refusal, refusal) == refusal && cmp.Or(s.Code, refusal.Code) == refusal.Code && cmp.Or(s.GrantType, grantType) == grantType {
			problem := wire.Classify(err)
			problem.Code, problem.Status = cmp.Or(s.AsCode, problem.Code), cmp.Or(s.AsStatus, problem.Status)
			return &problem
		}
	}
	return err
}
