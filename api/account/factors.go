package account

import (
	"slices"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/upstream"
)

func (p pages) removeTOTP(v *ui.Visit) error {
	return v.Save(p.show, home, "The authenticator app is removed.", func() error { return p.Factors.RemoveTOTP(v.Ctx, v.Login) })
}

func (p pages) renamePasskey(v *ui.Visit) error {
	id, err := wire.IDVar(v.R, "passkey")
	if err != nil {
		return err
	}
	name := v.Params.Get("passkey_name")
	return v.Save(p.show, home, "The passkey is renamed.", func() error { return p.Factors.RenamePasskey(v.Ctx, v.Login, id, name) })
}

func (p pages) removePasskey(v *ui.Visit) error {
	id, err := wire.IDVar(v.R, "passkey")
	if err != nil {
		return err
	}
	return v.Save(p.show, home, "The passkey is removed.", func() error { return p.Factors.RemovePasskey(v.Ctx, v.Login, id) })
}

func (p pages) renewRecoveryCodes(v *ui.Visit) error {
	return v.Submit(p.show, func() error {
		codes, err := p.Factors.RenewRecoveryCodes(v.Ctx, v.Login)
		if err != nil {
			return err
		}
		return v.RevealRecoveryCodes(v.Login.User, codes, home)
	})
}

// unlink works for a provider that the operator has removed, too.
func (p pages) unlink(v *ui.Visit) error {
	provider := wire.Var(v.R, "provider")
	return v.Save(p.show, home, p.Providers.NameOf(provider)+" is unlinked.", func() error { return p.Accounts.UnlinkIdentity(v.Ctx, v.Login, provider) })
}

// linkable lists the providers that a user has not linked.
func (p pages) linkable(user domain.User) upstream.Providers {
	return slices.DeleteFunc(slices.Clone(p.Providers), func(provider upstream.Provider) bool { return user.Linked(provider.ID) })
}
