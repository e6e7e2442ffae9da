package accounts

import (
	"errors"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/seq"
)

func TestOnlyAnOutageStopsTheOtherErasures(t *testing.T) {
	for failure, want := range map[error]int{errors.New("the stream is damaged"): 3, eventlog.ErrUnavailable: 1} {
		var tried int
		err := forEachUser(seq.Of(make([]domain.User, 3)), func(domain.User) error {
			if tried++; tried == 1 {
				return failure
			}
			return nil
		})
		if tried != want || !errors.Is(err, failure) {
			t.Errorf("after %q, %d users were tried, and the error is %v", failure, tried, err)
		}
	}
}
