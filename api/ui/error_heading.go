package ui

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// A status alone says too little: a 401 may be about an app, and a 410 about something that was used.
var (
	headingsByCause = []struct {
		cause   error
		heading string
	}{
		{domain.ErrSignedOut, "You are not signed in"},
		{domain.ErrNotRecent, "Sign in again first"},
		{domain.ErrDisabled, "This account is disabled"},
		{domain.ErrUnverified, "Verify your email first"},
		{domain.ErrLinkDead, "This link no longer works"},
		{domain.ErrAnswered, "This request was already answered"},
		{domain.ErrRequestURI, "This request no longer works"},
		{domain.ErrRedirectUnregistered, "This app is not set up correctly"},
		{domain.ErrNeedsUpgrade, "This is not available yet"},
	}
	headingsByCode = map[domain.Code]string{
		domain.InvalidClient:       "This app is not available",
		domain.UnauthorizedClient:  "This app may not do that",
		domain.AccessDenied:        "The request was not approved",
		domain.Unauthenticated:     "You could not be signed in",
		domain.LoginRequired:       "You are not signed in",
		domain.ConsentRequired:     "The app needs your consent",
		domain.InteractionRequired: "The app needs you to sign in",
		domain.UnmetAuthentication: "The app needs a stronger sign-in",
	}
	headingsByStatus = map[int]string{
		http.StatusForbidden:             "That is not allowed",
		http.StatusNotFound:              "There is nothing here",
		http.StatusMethodNotAllowed:      "This page cannot be opened that way",
		http.StatusConflict:              "That could not be done",
		http.StatusGone:                  "This is no longer available",
		http.StatusRequestEntityTooLarge: "That is too large",
		http.StatusTooManyRequests:       "Too many attempts",
		http.StatusInternalServerError:   "Something went wrong",
		http.StatusBadGateway:            "The other service did not answer",
		http.StatusServiceUnavailable:    "Back in a moment",
	}
)

// errorHeading names what went wrong, as exactly as is known.
func errorHeading(err error, problem wire.Problem) string {
	for _, row := range headingsByCause {
		if errors.Is(err, row.cause) {
			return row.heading
		}
	}
	return cmp.Or(headingsByCode[problem.Code], headingsByStatus[problem.Status], "This request is not valid")
}
