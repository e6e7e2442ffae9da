package grants

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"math/big"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/budget"
	"github.com/grantlog/grantlog/internal/keys"
)

// DeviceRequest is what a device shows and polls with (RFC 8628 §3.2).
type DeviceRequest struct {
	DeviceCode, UserCode string
	ExpiresIn            time.Duration
}

func deviceKey(grant uuid.UUID) string { return "device:" + grant.String() }

func userCodeName(code string) string { return "user code " + code }

// BeginDevice starts a device's request. Its device code is the grant's code,
// handed out before the grant begins.
func (s *Service) BeginDevice(ctx context.Context, client domain.Client, params domain.AuthorizationParams) (DeviceRequest, error) {
	params.Device, params.ResponseType = true, "code"
	flow, err := s.newDirectFlow(ctx, client, params)
	if err == nil {
		err = budget.Admit(ctx) // Before a user code is taken.
	}
	if err != nil {
		return DeviceRequest{}, err
	}
	lifetime := s.policy.Lifetimes.Code
	flow.Until = s.run.Now().Add(lifetime)
	for free := false; !free && err == nil; {
		flow.UserCode = newUserCode()
		free, err = s.scratch.First(ctx, s.ring.HashedKey("user-code-taken", flow.UserCode), flow.Until, flow.Until)
	}
	if err == nil {
		err = errors.Join(s.putFlow(ctx, userCodeName(flow.UserCode), flow, lifetime), s.scratch.Put(ctx, deviceKey(flow.GrantID), client.App.ID, lifetime))
	}
	return DeviceRequest{DeviceCode: s.ring.Mint(keys.Code, keys.Token{ID: flow.GrantID}), UserCode: flow.UserCode, ExpiresIn: lifetime}, err
}

func newUserCode() string {
	code := make([]byte, domain.UserCodeLength)
	for i := range code {
		n, _ := rand.Int(rand.Reader, big.NewInt(int64(len(domain.UserCodeAlphabet)))) // The reader never fails.
		code[i] = domain.UserCodeAlphabet[n.Int64()]
	}
	return domain.NormalUserCode(string(code))
}

// BeginDeviceFlow takes up the request behind a code that a user typed.
func (s *Service) BeginDeviceFlow(ctx context.Context, typed string, session uuid.UUID) (Flow, error) {
	if err := s.limiter.Limit(ctx, "user-codes", domain.UserCodesPerAddress, "device codes from this address"); err != nil {
		return Flow{}, err
	}
	flow, err := s.beginDirectFlow(ctx, userCodeName(domain.NormalUserCode(typed)), session)
	if errors.Is(err, ErrFlowExpired) {
		err = domain.ErrUserCodeUnknown
	}
	return flow, err
}

// stillWaiting says why a device code that has no grant yet gets no tokens.
func (s *Service) stillWaiting(ctx context.Context, client domain.Client, grant uuid.UUID) error {
	var app uuid.UUID
	switch found, err := s.scratch.Get(ctx, deviceKey(grant), &app); {
	case err != nil:
		return err
	case !found:
		return domain.ErrDeviceCodeExpired
	case app != client.App.ID:
		return domain.ErrWrongClient
	}
	// A second's slack, for a poll that was slow on its way.
	patient, err := s.scratch.First(ctx, deviceKey(grant)+":poll", s.run.Now(), s.run.Now().Add(domain.DevicePollGap-time.Second))
	if err == nil && patient {
		return domain.ErrDevicePending
	}
	return cmp.Or[error](err, domain.ErrDeviceTooFast)
}
