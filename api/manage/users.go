package manage

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// UserView is a user as the API and the command line show one.
type UserView struct {
	ID            uuid.UUID         `json:"id"`
	Email         domain.Personal   `json:"email"`
	EmailVerified bool              `json:"email_verified"`
	Name          domain.Personal   `json:"name"`
	Picture       domain.Personal   `json:"picture,omitzero"`
	Status        domain.UserStatus `json:"status"`
	Role          domain.Role       `json:"role,omitzero"`
	// Subject is set if apps know the user by something other than their id.
	Subject       domain.Personal `json:"sub,omitzero"`
	Groups        []string        `json:"groups,omitempty"`
	SecondFactors []domain.Factor `json:"second_factors,omitempty"`
	CreatedAt     time.Time       `json:"created_at"`
	ErasureDueAt  time.Time       `json:"erasure_due_at,omitzero"`
	ErasureHeld   bool            `json:"erasure_held,omitzero"`
}

// ViewUser leaves out everything that is not for showing.
func ViewUser(u domain.User, role domain.Role) UserView {
	return UserView{ID: u.ID, Email: u.Email, EmailVerified: u.EmailVerified, Name: u.Name, Picture: u.Picture, Status: u.Status, Role: role, CreatedAt: u.CreatedAt,
		ErasureDueAt: u.Erasure.DueAt, SecondFactors: u.Factors.Kinds(), Subject: u.Import.Subject, Groups: u.Groups.Names()}
}

// ViewUserForStaff adds what the user is not told.
func ViewUserForStaff(u domain.User, role domain.Role) UserView {
	view := ViewUser(u, role)
	view.ErasureHeld = u.Erasure.Held
	return view
}

type userEndpoint func(*call, domain.User) (any, error)

func (s *server) onUser(serve userEndpoint) endpoint {
	return func(c *call) (any, error) {
		user, err := s.Core.FindUser(c.ctx, wire.Var(c.r, "id"))
		if err == nil && !user.Exists() {
			err = domain.ErrUserUnknown
		}
		if err != nil {
			return nil, err
		}
		return serve(c, user)
	}
}

func (s *server) users(c *call) (any, error) {
	query := wire.Query(c.r)
	search, paging := query.Get("q"), query.Paging()
	if err := query.Err(); err != nil {
		return nil, err
	}
	site, err := s.Core.Site(c.ctx)
	if err != nil {
		return nil, err
	}
	page, err := s.Core.Users(c.ctx, search, paging)
	return pageOf(page, func(u domain.User) UserView { return ViewUserForStaff(u, site.Roles.Of(u.ID)) }), err
}

func (s *server) createUser(c *call) (any, error) {
	var body struct {
		accountBody
		EmailVerified bool `json:"email_verified"`
	}
	if err := c.read(&body); err != nil {
		return nil, err
	}
	user, err := s.Accounts.CreateUser(c.ctx, c.Actor, body.account(), body.EmailVerified)
	return ViewUser(user, domain.NoRole), err
}

func (s *server) showUser(c *call, user domain.User) (any, error) {
	site, err := s.Core.Site(c.ctx)
	return ViewUserForStaff(user, site.Roles.Of(user.ID)), err
}

func (s *server) moveUser(move func(context.Context, domain.Actor, domain.User) (domain.User, error)) userEndpoint {
	return func(c *call, user domain.User) (any, error) {
		_, err := c.readReason()
		if err == nil {
			user, err = move(c.ctx, c.Actor, user)
		}
		if err != nil {
			return nil, err
		}
		return s.showUser(c, user)
	}
}

// eraseUser alone finds an erased user, so that it can be retried.
func (s *server) eraseUser(c *call) (any, error) {
	user, err := s.Core.FindUser(c.ctx, wire.Var(c.r, "id"))
	if err == nil {
		_, err = c.readReason()
	}
	if err != nil {
		return nil, err
	}
	return nil, s.Accounts.EraseUser(c.ctx, c.Actor, user)
}

func (s *server) assignRole(c *call, user domain.User) (any, error) {
	var body struct {
		Role string `json:"role"`
	}
	if err := c.read(&body); err != nil {
		return nil, err
	}
	role, err := domain.ParseRole(body.Role)
	if err == nil {
		err = s.Accounts.AssignRole(c.ctx, c.Actor, user, role)
	}
	if err != nil {
		return nil, err
	}
	return s.showUser(c, user)
}
