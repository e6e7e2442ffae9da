package portal

import (
	"fmt"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/commands/apps"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/appsetting"
)

var overlaps = []appsetting.Option{
	{Value: "0", Label: "At once"},
	{Value: "3600", Label: "In an hour"},
	{Value: "86400", Label: "In a day"},
	{Value: "604800", Label: "In 7 days"},
	{Value: "2592000", Label: "In 30 days"},
}

func secretName(app domain.App) string {
	if !app.UsesSecret() {
		return "webhook secret"
	}
	return "client secret"
}

// secretCookie is read back only on that app's page, by the same user, while the secret is current.
func secretCookie(v *ui.Visit, app domain.App) string {
	return fmt.Sprintf("secret_%s_%d_%s", app.ID, app.Secret.Number, v.Login.User.ID)
}

// reveal shows a new secret on the app's page, or at once if that page does not show the change yet.
func (p pages) reveal(v *ui.Visit, made apps.AppWithSecret, notice string) error {
	if made.Late {
		return v.Render("app_secret", data{"App": made.App, "Secret": made.Secret, "SecretName": secretName(made.App), "Path": p.routeOf(made.App, overviewTab)})
	}
	v.SetFlash(secretCookie(v, made.App), made.Secret)
	return v.Done(p.routeOf(made.App, overviewTab), notice)
}

func (a appVisit) showRotation() error {
	return a.render("app_rotate", overviewTab, data{"OldSecrets": a.app.ValidOldSecrets(a.Runner.Now()), "Overlaps": overlaps})
}

func (a appVisit) rotate() error {
	overlap := a.Params.Get("keep_old_seconds")
	return a.Submit(a.again(appVisit.showRotation), func() error {
		seconds, ok := appsetting.Number.FromText(overlap)
		if !ok {
			return domain.FieldErrors{"keep_old_seconds": notANumberOf("seconds")}
		}
		made, err := a.Apps.RotateSecret(a.Ctx, a.Actor(), a.app, seconds.(int))
		if err != nil {
			return err
		}
		return a.reveal(a.Visit, made, "The secret is rotated.")
	})
}
