package domain

import (
	"maps"
	"time"

	"github.com/google/uuid"
)

// Role is a user's right over the server.
type Role string

// An admin changes everything; an auditor reads and changes nothing.
const (
	NoRole  Role = ""
	Admin   Role = "admin"
	Auditor Role = "auditor"
)

type (
	// RoleGranted gives a user a role, in place of any other.
	RoleGranted struct {
		UserID uuid.UUID `json:"user_id"`
		Role   Role      `json:"role"`
	}
	// RoleWithdrawn leaves a user with no role.
	RoleWithdrawn struct {
		UserID uuid.UUID `json:"user_id"`
	}
	// RoleSuspended sets a role aside while its holder is disabled.
	RoleSuspended struct {
		UserID uuid.UUID `json:"user_id"`
	}
	// RoleResumed undoes RoleSuspended.
	RoleResumed struct {
		UserID uuid.UUID `json:"user_id"`
	}
)

var roleEvents = []Event{RoleGranted{}, RoleWithdrawn{}, RoleSuspended{}, RoleResumed{}}

// AdminCounted goes in the stream of an admin who remains, just before another loses the role. It
// changes nothing. Its purpose is to make a racing step that shuts this user out conflict, so
// that the step looks at the roles again.
type AdminCounted struct{}

// SinceFormat implements Versioned.
func (AdminCounted) SinceFormat() int { return Format2 }

// Roles is every role. They share one stream so that the log itself keeps two
// admins from removing each other at once.
type Roles struct {
	Holders map[uuid.UUID]RoleHolder `json:"holders,omitempty"`
}

// RoleHolder is one user's entry in Roles.
type RoleHolder struct {
	Role      Role `json:"role"`
	Suspended bool `json:"suspended,omitzero"`
}

// ErrLastAdmin refuses any step that would leave the server with no admin.
var ErrLastAdmin = Refuse(Conflict, "this is the last admin: make someone else an admin first")

// Evolve folds one event into the state.
func (r Roles) Evolve(event Event, _ time.Time) Roles {
	holders := map[uuid.UUID]RoleHolder{}
	maps.Copy(holders, r.Holders)
	switch e := event.(type) {
	case RoleGranted:
		holders[e.UserID] = RoleHolder{Role: e.Role}
	case RoleWithdrawn:
		delete(holders, e.UserID)
	case RoleSuspended:
		holders[e.UserID] = RoleHolder{Role: holders[e.UserID].Role, Suspended: true}
	case RoleResumed:
		holders[e.UserID] = RoleHolder{Role: holders[e.UserID].Role}
	}
	return Roles{Holders: holders}
}

// Of is the role that a user can use now.
func (r Roles) Of(user uuid.UUID) Role {
	if holder := r.Holders[user]; !holder.Suspended {
		return holder.Role
	}
	return NoRole
}

// ParseRole reads a role as people write it; "none" is no role.
func ParseRole(name string) (Role, error) {
	switch role := Role(name); role {
	case Admin, Auditor:
		return role, nil
	case "none":
		return NoRole, nil
	}
	return NoRole, FieldErrors{"role": "must be admin, auditor or none"}
}

// Assign gives a user a role, or with NoRole takes it away.
func (r Roles) Assign(user User, role Role) ([]Event, error) {
	switch holder := r.Holders[user.ID]; {
	case holder.Role == role && !(holder.Suspended && user.Active()): // An interrupted disabling leaves it suspended.
		return nil, nil
	case r.isLastAdmin(user.ID):
		return nil, ErrLastAdmin
	case role == NoRole:
		return one(RoleWithdrawn{UserID: user.ID}), nil
	case !user.Active() || !user.EmailVerified:
		return nil, Refuse(Conflict, "only an enabled account with a verified email can have a role")
	}
	return one(RoleGranted{UserID: user.ID, Role: role}), nil
}

// Suspend is the first step of disabling a user.
func (r Roles) Suspend(user uuid.UUID) ([]Event, error) {
	switch {
	case r.Of(user) == NoRole:
		return nil, nil
	case r.isLastAdmin(user):
		return nil, ErrLastAdmin
	}
	return one(RoleSuspended{UserID: user}), nil
}

// Resume is the last step of enabling a user.
func (r Roles) Resume(user uuid.UUID) []Event {
	if !r.Holders[user].Suspended {
		return nil
	}
	return one(RoleResumed{UserID: user})
}

// GivenAccount returns the roles with the holder's suspended if their account cannot sign in. A
// user who was disabled while being promoted keeps the role, but must not count as a remaining
// admin.
func (r Roles) GivenAccount(holder User) Roles {
	if holder.Active() || r.Of(holder.ID) == NoRole {
		return r
	}
	return r.Evolve(RoleSuspended{UserID: holder.ID}, time.Time{})
}

func (r Roles) isLastAdmin(user uuid.UUID) bool {
	for other := range r.Holders {
		if other != user && r.Of(other) == Admin {
			return false
		}
	}
	return r.Of(user) == Admin
}
