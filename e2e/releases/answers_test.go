//go:build releases

package releases_test

import (
	"crypto/rand"
	"maps"
	"regexp"
	"slices"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
)

// The same calls are made to the first release, and after an upgrade to today's
// build. Both see one installation, so a list that today's shows holds at least the same items.
func TestNoFieldOfAnAnswerIsGone(t *testing.T) {
	t.Parallel()
	binary, _ := firstRelease(t)
	i := prepare(t, rig.Embedded, settings.MetricsListen.Name, "127.0.0.1:0", settings.OpenRegistration.Name, "true")
	first, firstNode := i.Running(t, binary).Serve()
	h, document, commands := fill(first), openAPIOf(first), commandsOf(first)
	h.root.call("POST", "/api/admin/scopes", rig.Object{"name": "guarded", "description": "Do more", "needs_approval": true}).Want(201)
	before := surveyOf(h, first, firstNode, document, commands)

	i.Running(t, today).Command("log", "upgrade").Succeeds()
	now, node := i.Running(t, today).Serve()
	wantKept(t, "OpenAPI file", promisesOf(document), promisesOf(openAPIOf(now)))
	after := surveyOf(h, now, node, document, commands)

	wantKept(t, "answers of the API", before.api, after.api)
	wantKept(t, "discovery documents", before.discovery, after.discovery)
	wantKept(t, "tokens and webhooks", before.messages, after.messages)
	wantKept(t, "metrics", before.metrics, after.metrics)
	wantKept(t, "output of --json", before.output, after.output)
}

// survey makes calls to one release, and notes the names in what comes back.
type survey struct {
	administrator
	history *history
	app     *endpoint
	browser *rig.Agent
	// sink is a URL that accepts any webhook.
	sink string

	api, discovery, messages, metrics, output names
}

// surveyOf takes the first release's OpenAPI file and commands. It stops the node.
func surveyOf(h *history, s *rig.Site, node *rig.Process, document *openapi3.T, commands names) *survey {
	root := newAdministrator(s, rand.Text()) // One developer could not own the apps of two surveys.
	v := &survey{administrator: root, history: h, app: newEndpoint(root, "Survey"), browser: s.SignedIn(root.user), sink: rig.EchoService(s.T),
		api: names{}, discovery: names{}, messages: names{}, metrics: names{}, output: names{}}
	v.noteMessages()
	for _, route := range []string{"/.well-known/openid-configuration", "/.well-known/oauth-authorization-server"} {
		v.discovery.addValues(s.T, route, s.Get(route).Want(200).Body, func(int) string { return "[]" })
	}
	for _, path := range slices.Sorted(maps.Keys(document.Paths.Map())) {
		operations := document.Paths.Value(path).Operations()
		for _, method := range slices.Sorted(maps.Keys(operations)) {
			v.noteOperation(method, path, operations[method])
		}
	}
	v.noteMetrics(node)
	v.noteCommands(commands, node)
	return v
}

func (v *survey) noteMessages() {
	app := v.app.App
	tokens := v.browser.Grant(app, "scope", "openid profile email offline_access", "nonce", "some-nonce")
	for kind, token := range map[string]string{"ID token": tokens.ID, "access token": tokens.Access} {
		header, claims := v.JWT(token)
		v.messages.addFields(v.T, kind+" header", header.Body)
		v.messages.addFields(v.T, kind, claims.Body)
	}
	v.browser.Press(v.browser.Authorize(app, "prompt", "consent"), "Deny")
	v.removeConsent(v.user, app)
	v.call("POST", "/api/admin/apps/"+app.ClientID+"/test-webhook", nil).Want(202)
	v.app.awaitDelivered(v.administrator, 4)
	for _, d := range v.app.received() {
		v.messages.addFields(v.T, d.Name, d.body)
		for header := range d.header {
			v.messages.add(d.Name, "header", header)
		}
	}
}

var (
	metricType  = regexp.MustCompile(`(?m)^# TYPE (grantlog_.*)`)
	metricLine  = regexp.MustCompile(`(?m)^(grantlog_\w+)\{(.*)\}`)
	metricLabel = regexp.MustCompile(`(\w+)="`)
)

func (v *survey) noteMetrics(node *rig.Process) {
	text := v.Get("http://" + node.Await(`"msg":"serving metrics".*"listen":"([^"]+)"`) + "/metrics").Want(200).Body
	for _, metric := range metricType.FindAllStringSubmatch(text, -1) {
		v.metrics.add(metric[1])
	}
	for _, line := range metricLine.FindAllStringSubmatch(text, -1) {
		for _, label := range metricLabel.FindAllStringSubmatch(line[2], -1) {
			v.metrics.add(line[1], "by", label[1])
		}
	}
}
