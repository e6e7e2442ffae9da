package signin

import (
	"net/http"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

const gitHubCallbackRoute = "/signin/github/callback"

var errNoGitHub = domain.Refuse(domain.NotFound, "this server is not connected to GitHub")

// leaveForGitHub signs in on a GET, and links the signed-in account on a POST.
func (p pages) leaveForGitHub(v *ui.Visit) error {
	if p.GitHub == nil {
		return errNoGitHub
	}
	trip := commands.Trip{Destination: journeyOf(v).destination()}
	if v.R.Method == http.MethodPost {
		if err := v.Login.User.MayAuthorize(); err != nil {
			return err
		}
		trip.LinkTo = v.Login.User.ID
	}
	state, verifier, err := p.Commands.BeginTrip(v.Ctx, v.Browser(), trip)
	if err != nil {
		return err
	}
	return v.Leave(p.GitHub.AuthorizationURL(p.Site.URL(gitHubCallbackRoute), state, verifier))
}

func (p pages) returnFromGitHub(v *ui.Visit) error {
	if p.GitHub == nil {
		return errNoGitHub
	}
	trip, verifier, err := p.Commands.EndTrip(v.Ctx, v.Browser(), v.Params.Get("state"))
	if err != nil {
		return err
	}
	if err := p.finishTrip(v, trip, verifier); err != nil {
		v.ShowError(err, &ui.Way{Label: "Go back", URL: p.Site.Base + trip.Destination})
	}
	return nil
}

func (p pages) finishTrip(v *ui.Visit, trip commands.Trip, verifier string) error {
	code := v.Params.Get("code")
	if code == "" {
		return domain.Refuse(domain.AccessDenied, "GitHub did not approve the request")
	}
	identity, err := p.GitHub.Identify(v.Ctx, p.Site.URL(gitHubCallbackRoute), code, verifier)
	if err != nil {
		p.Logger.Warn("GitHub did not identify a user", "error", err)
		return &wire.Problem{Status: http.StatusBadGateway, Code: "upstream_error", Description: "GitHub did not tell us who you are: try again"}
	}
	if trip.LinkTo == uuid.Nil {
		login, err := p.Commands.SignInWithGitHub(v.Ctx, identity)
		if err != nil {
			return err
		}
		v.StartSession(login)
		return v.Redirect(trip.Destination)
	}
	if trip.LinkTo != v.Login.User.ID {
		return domain.ErrSignedOut
	}
	if err := p.Commands.LinkGitHub(v.Ctx, v.Login, identity); err != nil {
		return err
	}
	return v.Done(trip.Destination, "GitHub is linked.")
}
