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
	Holders map[uuid.UUID]RoleHolder
}

// RoleHolder is one user's entry in Roles.
type RoleHolder struct {
	Role      Role `json:"role"`
	Suspended bool `json:"suspended,omitzero"`
}

// ErrLastAdmin refuses any step that would leave the server with no admin.
var ErrLastAdmin = Refuse(Conflict, "this is the last admin: make someone else an admin first")

// HolderIn returns the user whose entry an event of RolesStream changes.
func HolderIn(event Event) uuid.UUID {
	switch e := event.(type) {
	case RoleGranted:
		return e.UserID
	case RoleWithdrawn:
		return e.UserID
	case RoleSuspended:
		return e.UserID
	case RoleResumed:
		return e.UserID
	}
	return uuid.Nil
}

// Evolve folds in an event about this holder.
func (h RoleHolder) Evolve(event Event, _ time.Time) RoleHolder {
	switch e := event.(type) {
	case RoleGranted:
		return RoleHolder{Role: e.Role}
	case RoleWithdrawn:
		return RoleHolder{}
	case RoleSuspended:
		h.Suspended = true
	case RoleResumed:
		h.Suspended = false
	}
	return h
}

// InForce is the role that the holder can use now.
func (h RoleHolder) InForce() Role {
	if h.Suspended {
		return NoRole
	}
	return h.Role
}

// Evolve folds one event into the state.
func (r Roles) Evolve(event Event, _ time.Time) Roles { return r.EvolveAll(one(event)) }

// EvolveAll implements Collection.
func (r Roles) EvolveAll(events []Event) Roles {
	r = r.clone()
	for _, event := range events {
		user := HolderIn(event)
		r.put(user, r.Holders[user].Evolve(event, time.Time{}))
	}
	return r
}

// With returns the roles with each of some users' entries replaced.
func (r Roles) With(users []uuid.UUID, holders []RoleHolder) Roles {
	r = r.clone()
	for i, user := range users {
		r.put(user, holders[i])
	}
	return r
}

func (r Roles) clone() Roles {
	if r.Holders == nil {
		return Roles{Holders: map[uuid.UUID]RoleHolder{}}
	}
	return Roles{Holders: maps.Clone(r.Holders)}
}

func (r Roles) put(user uuid.UUID, holder RoleHolder) {
	if holder.Role == NoRole {
		delete(r.Holders, user)
	} else {
		r.Holders[user] = holder
	}
}

// Of is the role that a user can use now.
func (r Roles) Of(user uuid.UUID) Role { return r.Holders[user].InForce() }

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
	if r.Of(user) != Admin {
		return false
	}
	for other := range r.Holders {
		if other != user && r.Of(other) == Admin {
			return false
		}
	}
	return true
}
