package portal_test

import (
	"net/http"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestReviewingAnApp(t *testing.T) {
	s := start(t, "GRANTLOG_REVIEW_ALL_APPS", "true")
	root := s.Staff("root", domain.Admin)
	dev, admin := s.SignedIn(s.User("ada")), s.SignedIn(root)
	admin.Visit("/admin").Want(http.StatusOK, "No app is waiting.")
	app := register(dev)
	dev.Authorize(app).Want(http.StatusForbidden)

	admin.Press(follow(admin, admin.Visit("/admin"), "Reject Shop"), "Reject app", "reason", "Add a link").Want(http.StatusOK, "No app is waiting.")
	wantEvent(s, "AppRejected", root, "Add a link")
	dev.Visit(inPortal(app)).Want(http.StatusOK, "rejected", "Add a link")
	dev.Press(dev.Visit(inPortal(app)+"/settings"), "Save settings", "client_uri", "https://shop.example")

	admin.Press(follow(admin, admin.Visit("/admin"), "Approve Shop"), "Approve app").Want(http.StatusOK, "The app is approved.")
	wantEvent(s, "AppApproved", root, "")
	tokens := dev.Grant(app)

	admin.Press(follow(admin, admin.Visit(inConsole(app)), "Suspend"), "Suspend app", "reason", "Spam").Want(http.StatusOK, "The app is suspended.")
	wantEvent(s, "AppSuspended", root, "Spam")
	s.UserInfo(tokens.Access).WantError(http.StatusUnauthorized, "invalid_token")
	admin.Visit("/admin/apps?status=suspended").Want(http.StatusOK, "Shop")
	admin.Visit("/admin/apps?status=approved").Want(http.StatusOK, "No app matches.")

	admin.Press(follow(admin, admin.Visit(inConsole(app)), "Approve"), "Approve app").Want(http.StatusOK, "The app is approved.")
	s.WantDead(app, tokens)
}

func TestAskingForMoreScopes(t *testing.T) {
	s := start(t)
	root := s.Staff("root", domain.Admin)
	dev, admin := s.SignedIn(s.User("ada")), s.SignedIn(root)
	app := register(dev)
	scopes, settings := dev.Visit(inPortal(app)+"/scopes"), dev.Visit(inPortal(app)+"/settings")
	wantError(t, dev.Press(settings, "Save settings", "scope", guardedScope), "scope", "without approval")
	wantError(t, dev.Press(scopes, "Send request", "reason", "For receipts"), "scopes", "at least one scope")
	ask := func(reason string) {
		dev.Press(dev.Visit(inPortal(app)+"/scopes"), "Send request", "scopes", guardedScope, "reason", reason).Want(http.StatusOK, "pending", reason)
	}

	ask("For receipts")
	stale := follow(admin, admin.Visit("/admin").Want(http.StatusOK, "For receipts"), "Approve the request of Shop")
	ask("For something else")
	admin.Press(stale, "Approve request").Want(http.StatusNotFound, "replaced")

	admin.Press(follow(admin, admin.Visit("/admin"), "Reject the request of Shop"), "Reject request", "reason", "Too vague")
	wantEvent(s, "ScopeRequestRejected", root, "Too vague")
	dev.Visit(inPortal(app)+"/scopes").Want(http.StatusOK, "rejected", "Too vague")

	ask("For receipts")
	admin.Press(follow(admin, admin.Visit(inConsole(app)+"/scopes"), "Approve"), "Approve request").Want(http.StatusOK, "The request is approved.")
	wantEvent(s, "ScopeRequestApproved", root, "")
	dev.Press(settings, "Save settings").Want(http.StatusOK) // It was opened before the approval, and must not undo it.
	rig.Equal(t, "the scope granted", dev.Grant(app, "scope", guardedScope).Scope, guardedScope)
}

func TestOnlyAnAdminMarksAnAppFirstParty(t *testing.T) {
	s := start(t)
	root := s.Staff("root", domain.Admin)
	dev, admin := s.SignedIn(s.User("ada")), s.SignedIn(root)
	app := register(dev, "first_party", "on")
	settings := dev.Visit(inPortal(app) + "/settings")
	dev.Press(settings, "Save settings", "first_party", "on")
	rig.Equal(t, "whether its owner made it first-party", stored(s, app).FirstParty, false)

	admin.Press(admin.Visit(inConsole(app)+"/settings"), "Save settings", "first_party", "on").Want(http.StatusOK, "first-party")
	wantEvent(s, "AppChanged", root, "")
	rig.Equal(t, "whether a code comes with no screen", dev.Authorize(app).Location().Query().Has("code"), true)
	dev.Press(settings, "Save settings", "redirect_uris", "https://elsewhere.example/").Want(http.StatusForbidden, "Only an admin")
}

func TestEditingTheCatalogue(t *testing.T) {
	s := start(t)
	root := s.Staff("root", domain.Admin)
	admin := s.SignedIn(root)
	form := follow(admin, admin.Visit("/admin/scopes"), "Add a scope")
	wantError(t, admin.Press(form, "Save scope", "name", "two words", "description", "Anything"), "name", "Name")
	admin.Press(form, "Save scope", "name", "openid", "description", "Anything").Want(http.StatusConflict, "already")
	list := admin.Press(form, "Save scope", "name", "files/*&more", "description", "See your files").Want(http.StatusOK, "See your files")
	wantEvent(s, "ScopeDefined", root, "")
	admin.Visit("/developer/new").Want(http.StatusOK, "See your files")

	admin.Press(follow(admin, list, "Edit files/*&more"), "Save scope", "deprecated", "on").Want(http.StatusOK, "files/*&more deprecated See your files")
	wantNone(t, admin.Visit("/developer/new"), `[value="files/*&more"]`)
	wantError(t, admin.Press(follow(admin, list, "Edit openid"), "Save scope", "deprecated", "on"), "deprecated", "must stay off")
}

func TestManagingAUser(t *testing.T) {
	s := start(t)
	root, ada, app := s.Staff("root", domain.Admin), s.User("ada"), s.App(nil)
	admin, user := s.SignedIn(root), s.SignedIn(ada)
	tokens := user.Grant(app)

	found := admin.Press(admin.Visit("/admin/users"), "Search", "q", " ADA@")
	rig.Equal(t, "what a search finds", found.Find(".items h3 a").Text(), ada.Email)
	page := admin.Press(follow(admin, follow(admin, found, ada.Email), "Remove Shop"), "Remove app").Want(http.StatusOK, "No app has access")
	wantEvent(s, "ConsentRevoked", root, "")
	s.WantDead(app, tokens)

	tokens = user.Grant(app)
	page = admin.Press(follow(admin, page, "Disable user"), "Disable user", "reason", "Ticket 7").Want(http.StatusOK, "The user is disabled.")
	wantEvent(s, "UserDisabled", root, "Ticket 7")
	s.WantDead(app, tokens)
	rig.Equal(t, "where their session leads", user.Visit("/developer").URL.Path, "/signin")

	page = admin.Press(page, "Enable user").Want(http.StatusOK, "can sign in again")
	wantEvent(s, "UserEnabled", root, "")
	s.WantDead(app, tokens)
	owned := register(s.SignedIn(ada))

	admin.Press(follow(admin, page, "Erase user"), "Erase for good").Want(http.StatusOK, "The user is erased.")
	wantEvent(s, "UserErased", root, "")
	admin.Visit(userPage(ada)).Want(http.StatusNotFound)
	admin.Visit(inConsole(owned)).Want(http.StatusOK, "an account that is now erased")
}

func TestRolesAndTheLastAdmin(t *testing.T) {
	s := start(t)
	root := s.Staff("root", domain.Admin)
	admin := s.SignedIn(root)
	own := admin.Visit(userPage(root))
	admin.Press(own, "Save role", "role", "auditor").Want(http.StatusConflict, "last admin")
	admin.Press(follow(admin, own, "Disable user"), "Disable user").Want(http.StatusConflict, "last admin")
	admin.Press(follow(admin, own, "Erase user"), "Erase for good").Want(http.StatusConflict, "last admin")

	bea := rig.User{Email: "bea@people.example", Password: "a long password"}
	form := admin.Visit("/admin/users/new")
	wantError(t, admin.Press(form, "Create user", "email", bea.Email, "password", "short"), "password", "8 to")
	page := admin.Press(form, "Create user", "email", bea.Email, "password", bea.Password).Want(http.StatusOK, "The user is created.")
	other := s.SignedIn(bea)
	other.Visit("/admin").Want(http.StatusForbidden)
	page = admin.Press(page, "Save role", "role", "auditor")
	other.Visit("/admin").Want(http.StatusOK, "As an auditor")
	admin.Press(page, "Save role", "role", "admin")
	wantEvent(s, "RoleGranted", root, "")

	admin.Press(own, "Save role", "role", "none").Want(http.StatusOK, "The role is saved.")
	admin.Visit("/admin").Want(http.StatusForbidden)
}
