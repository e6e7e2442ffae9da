package signin

import (
	"errors"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

func (p pages) signUpForm(v *ui.Visit) error {
	if !p.Commands.Policy().SignUpOpen() {
		return commands.ErrSignUpClosed
	}
	return p.form("signup")(v)
}

func (p pages) signUp(v *ui.Visit) error {
	account := domain.NewAccount{Email: v.Params.Get("email"), Name: v.Params.Get("name"), Password: v.Params.Get("password")}
	errand := commands.Errand{Browser: v.Browser(), Flow: journeyOf(v).Flow}
	return v.Submit(p.signUpForm, func() error {
		if err := p.Commands.SignUp(v.Ctx, account, errand); err != nil {
			return err
		}
		return v.RenderMailed(account.Email, false)
	})
}

func (p pages) requestReset(v *ui.Visit) error {
	email, j := v.Params.Get("email"), journeyOf(v)
	return v.Submit(p.form("reset"), func() error {
		if err := p.Commands.RequestReset(v.Ctx, email, j.Flow); err != nil {
			return err
		}
		return v.RenderMailed(email, true)
	})
}

func (p pages) requestVerification(v *ui.Visit) error {
	j := journeyOf(v)
	if v.Login.User.EmailVerified {
		return v.Redirect(j.destination())
	}
	if err := p.Commands.RequestVerification(v.Ctx, v.Login, j.Flow); err != nil {
		return err
	}
	return v.RenderMailed(string(v.Login.User.Email), false)
}

func (p pages) followLink(v *ui.Visit) error {
	link, err := p.Commands.OpenLink(v.Ctx, v.Params.Get("token"))
	if err != nil {
		return err
	}
	login, err := p.Commands.FollowLink(v.Ctx, link, v.Login, v.Browser())
	switch {
	case errors.Is(err, commands.ErrPasswordNeeded):
		return passwordForm(link)(v)
	case errors.Is(err, domain.ErrSignedOut):
		return v.RedirectToSignIn()
	case err != nil:
		return err
	}
	return arrive(v, link, login, "Your email address is verified.")
}

func passwordForm(link commands.OpenedLink) ui.Handler {
	return func(v *ui.Visit) error {
		return v.Render("set_password", map[string]any{"Link": link, "Token": v.Params.Get("token")})
	}
}

func (p pages) setPassword(v *ui.Visit) error {
	link, err := p.Commands.OpenLink(v.Ctx, v.Params.Get("token"))
	if err != nil {
		return err
	}
	password := v.Params.Get("password")
	return v.Submit(passwordForm(link), func() error {
		login, err := p.Commands.SetPasswordByLink(v.Ctx, link, password)
		if err != nil {
			return err
		}
		return arrive(v, link, login, "Your password is set.")
	})
}

func arrive(v *ui.Visit, link commands.OpenedLink, login commands.Login, notice string) error {
	v.StartSession(login)
	destination := journey{Flow: link.Flow}.destination()
	if link.Flow != "" { // The next page may be the app's, where the notice would be left over.
		return v.Redirect(destination)
	}
	return v.Done(destination, notice)
}
