package signin

import (
	"errors"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/commands/accounts"
	"github.com/grantlog/grantlog/commands/grants"
	"github.com/grantlog/grantlog/commands/signin"
	"github.com/grantlog/grantlog/domain"
)

func (p pages) signUpForm(v *ui.Visit) error {
	if !p.Policy.SignUpOpen() {
		return accounts.ErrSignUpClosed
	}
	return p.form("signup")(v)
}

func (p pages) signUp(v *ui.Visit) error {
	account := domain.NewAccount{Email: v.Params.Get("email"), Name: v.Params.Get("name"), Password: v.Params.Get("password")}
	origin := accounts.LinkOrigin{Browser: v.Browser(), Flow: signInContextOf(v).Flow}
	return v.Submit(p.signUpForm, func() error {
		if err := p.Accounts.SignUp(v.Ctx, account, origin); err != nil {
			return err
		}
		return v.RenderMailed(account.Email, false)
	})
}

func (p pages) requestReset(v *ui.Visit) error {
	email, sc := v.Params.Get("email"), signInContextOf(v)
	return v.Submit(p.form("reset"), func() error {
		if err := p.Accounts.RequestReset(v.Ctx, email, sc.Flow); err != nil {
			return err
		}
		return v.RenderMailed(email, true)
	})
}

func (p pages) requestVerification(v *ui.Visit) error {
	sc := signInContextOf(v)
	if v.Login.User.EmailVerified {
		return v.Redirect(sc.destination())
	}
	if err := p.Accounts.RequestVerification(v.Ctx, v.Login, sc.Flow); err != nil {
		return err
	}
	return v.RenderMailed(string(v.Login.User.Email), false)
}

// onLink serves a link that still works. For a dead one it offers a reset,
// whose link also verifies an address.
func (p pages) onLink(serve func(*ui.Visit, accounts.OpenedLink) error) ui.Handler {
	return func(v *ui.Visit) error {
		link, err := p.Accounts.OpenLink(v.Ctx, v.Params.Get("token"))
		if errors.Is(err, domain.ErrLinkDead) && !v.SignedIn() {
			v.ShowError(err, &ui.ErrorLink{Label: "Get a new link", URL: p.Site.Base + "/reset"})
			return nil
		}
		if err != nil {
			return err
		}
		return serve(v, link)
	}
}

func (p pages) followLink(v *ui.Visit, link accounts.OpenedLink) error {
	login, err := p.Accounts.FollowLink(v.Ctx, link, v.Login, v.Browser())
	switch {
	case errors.Is(err, accounts.ErrPasswordNeeded):
		return passwordForm(link)(v)
	case errors.Is(err, domain.ErrSignedOut):
		return v.RedirectToSignIn()
	case link.Purpose == domain.ChangeEmail:
		return p.signInAfterLink(v, link, login, err, "Your email address is changed.")
	}
	return p.signInAfterLink(v, link, login, err, "Your email address is verified.")
}

func passwordForm(link accounts.OpenedLink) ui.Handler {
	return func(v *ui.Visit) error {
		return v.Render("set_password", map[string]any{"Link": link, "Token": v.Params.Get("token")})
	}
}

func (p pages) setPassword(v *ui.Visit, link accounts.OpenedLink) error {
	password := v.Params.Get("password")
	return v.Submit(passwordForm(link), func() error {
		login, err := p.Accounts.SetPasswordByLink(v.Ctx, link, password)
		return p.signInAfterLink(v, link, login, err, "Your password is set.")
	})
}

// signInAfterLink signs the visitor in, and takes up the authorization that they left.
// The link outlives that authorization, so an expired one must not be shown as an error.
func (p pages) signInAfterLink(v *ui.Visit, link accounts.OpenedLink, login domain.Login, outcome error, notice string) error {
	if _, halfway := errors.AsType[*signin.FactorRequired](outcome); outcome != nil && !halfway {
		return outcome
	}
	if link.Flow != "" {
		if _, err := p.Grants.ResumeFlow(v.Ctx, link.Flow); !errors.Is(err, grants.ErrFlowExpired) {
			// The next page may be the app's, and a notice would then show up on some later page of ours.
			return p.completeSignIn(v, signInContext{Flow: link.Flow}, login, outcome)
		}
		if app, err := p.Grants.AppOfFlow(v.Ctx, link.Flow); err == nil && app.Exists() {
			notice += " You can go back to " + app.Name + " and sign in there."
		}
	}
	v.Notify(notice)
	return p.completeSignIn(v, signInContext{}, login, outcome)
}
