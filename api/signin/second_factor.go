package signin

import (
	"errors"
	"net/http"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

const (
	proveRoute = "/second-factor"
	enrolRoute = "/second-factor/new"
)

// enter ends every way of signing in: at the destination, or at the page of the second factor.
func (p pages) enter(v *ui.Visit, j journey, login commands.Login, err error) error {
	if halfway, ok := errors.AsType[*commands.Halfway](err); ok {
		if j.Halfway, err = p.Commands.SaveSignIn(v.Ctx, halfway, v.Browser()); err != nil {
			return err
		}
		return v.Redirect(j.Link(proveRoute))
	}
	if err != nil {
		return err
	}
	v.StartSession(login)
	return v.Redirect(j.destination())
}

func (p pages) signInWithPasskey(v *ui.Visit) error {
	answer := v.Params.Get("passkey")
	return v.Submit(p.form("signin"), func() error {
		login, err := p.Commands.SignInWithPasskey(v.Ctx, v.Browser(), answer)
		return p.enter(v, journeyOf(v), login, err)
	})
}

// onClaimant serves someone who is halfway through a sign-in, or else signed in.
func (p pages) onClaimant(serve func(*ui.Visit, journey, commands.Claimant) error) ui.Handler {
	return func(v *ui.Visit) error {
		j := journeyOf(v)
		if j.Halfway == "" {
			if !v.SignedIn() {
				return v.Redirect(j.Link("/signin"))
			}
			if err := v.CheckForm(); err != nil {
				return err
			}
			return serve(v, j, v.Login.AsClaimant())
		}
		claimant, err := p.Commands.ResumeSignIn(v.Ctx, v.Browser(), j.Halfway)
		if err != nil {
			v.ShowError(err, &ui.Way{Label: "Sign in again", URL: p.Site.Base + j.StartOver()})
			return nil
		}
		return serve(v, j, claimant)
	}
}

func (p pages) prove(v *ui.Visit, j journey, c commands.Claimant) error {
	form := func(v *ui.Visit) error {
		return v.Render("factor_prove", map[string]any{"Journey": j, "User": c.User()})
	}
	switch {
	case c.Proved():
		return v.Redirect(j.destination())
	case !c.User().Factors.Any():
		return v.Redirect(j.Link(enrolRoute))
	case v.R.Method != http.MethodPost:
		return form(v)
	}
	code, answer := v.Params.Get("code"), v.Params.Get("passkey")
	return v.Submit(form, func() error {
		if answer != "" {
			login, err := p.Commands.ProvePasskey(v.Ctx, c, v.Browser(), answer)
			return p.enter(v, j, login, err)
		}
		login, err := p.Commands.ProveCode(v.Ctx, c, code)
		return p.enter(v, j, login, err)
	})
}

// enrol offers both kinds of factor, unless the account page has named one.
func (p pages) enrol(v *ui.Visit, j journey, c commands.Claimant) error {
	if c.MayChangeFactors() != nil {
		if j.Halfway != "" {
			return v.Redirect(j.Link(proveRoute))
		}
		return v.SignInAgain(v.R.URL.RequestURI())
	}
	kind := domain.Factor(v.Params.Get("kind"))
	form := func(v *ui.Visit) (err error) {
		data := map[string]any{"Journey": j, "User": c.User(), "Kind": string(kind)}
		if kind != domain.FactorPasskey && c.User().Factors.TOTP == "" {
			if data["TOTP"], err = p.Commands.OfferTOTP(v.Ctx, c, p.Brand.Name); err != nil {
				return err
			}
		}
		return v.Render("factor_new", data)
	}
	if v.R.Method != http.MethodPost {
		return form(v)
	}
	code, name, answer := v.Params.Get("code"), v.Params.Get("passkey_name"), v.Params.Get("passkey")
	return v.Submit(form, func() (err error) {
		var enrolled commands.Enrolled
		if answer != "" {
			enrolled, err = p.Commands.AddPasskey(v.Ctx, c, v.Browser(), name, answer)
		} else {
			enrolled, err = p.Commands.AddTOTP(v.Ctx, c, code)
		}
		if err != nil {
			return err
		}
		if v.StartSession(enrolled.Login); enrolled.RecoveryCodes != nil {
			return v.RevealRecoveryCodes(enrolled.Login.User, enrolled.RecoveryCodes, j.destination())
		}
		return v.Done(j.destination(), "Your second factor is added.")
	})
}

func (p pages) showRecoveryCodes(v *ui.Visit) error {
	return v.Render("factor_codes", map[string]any{"Codes": v.RecoveryCodes(), "Then": journeyOf(v).destination()})
}
