//go:build interop

package interop_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
)

func deployed(t *testing.T, name string) string {
	return string(rig.Must(os.ReadFile(filepath.Join("../../deploy", name)))(t))
}

func TestManifestsParseAndNameOnlyWhatExists(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	for _, name := range []string{"compose.yaml", "cluster/compose.yaml", "kubernetes/grantlog.yaml"} {
		text := deployed(t, name)
		var err error
		for documents := yaml.NewDecoder(strings.NewReader(text)); err == nil; {
			err = documents.Decode(new(map[string]any))
		}
		if !errors.Is(err, io.EOF) {
			t.Errorf("%s: %v", name, err)
		}
		for _, used := range regexp.MustCompile(`GRANTLOG_[A-Z_]+`).FindAllString(text, -1) {
			if !slices.ContainsFunc(settings.All, func(s settings.Setting) bool { return used == s.Name || s.Secret && used == s.Name+"_FILE" }) {
				t.Errorf("%s: there is no setting %s", name, used)
			}
		}
		for _, variable := range regexp.MustCompile(`\$\{(\w+)`).FindAllStringSubmatch(text, -1) {
			rig.Equal(t, "whether .env.example has "+variable[1], strings.Contains(deployed(t, ".env.example"), variable[1]+"="), true)
		}
		for _, probe := range regexp.MustCompile(`(?:httpGet: \{path: |127.0.0.1:8080)(/\w+)`).FindAllStringSubmatch(text, -1) {
			s.Get(probe[1]).Want(200)
		}
	}
}

func TestTheClustersCertificatesAndProxy(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "certs")
	runIn(t, "../../deploy/cluster", "./make-certificates", dir)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(rig.Must(os.ReadFile(dir + "/ca/ca.crt"))(t))
	nodes := regexp.MustCompile(`REPLICATION_IP: (\S+)\n.*_AS: (\S+)`).FindAllStringSubmatch(deployed(t, "cluster/compose.yaml"), -1)
	rig.Equal(t, "the number of nodes", len(nodes), 3)
	for _, node := range nodes {
		pair := rig.Must(tls.LoadX509KeyPair(filepath.Join(dir, node[2], "node.crt"), filepath.Join(dir, node[2], "node.key")))(t)
		rig.Must(pair.Leaf.Verify(x509.VerifyOptions{Roots: roots, DNSName: node[2]}))(t)
		rig.Must(pair.Leaf.Verify(x509.VerifyOptions{Roots: roots, DNSName: node[1], KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}))(t)
	}

	site := strings.NewReplacer("grantlog1", "127.0.0.1", "grantlog2", "127.0.0.1", "listen 8080", "listen "+freeAddress(t)).Replace(deployed(t, "cluster/nginx.conf"))
	const frame = `pid nginx.pid; error_log stderr; events {} http { access_log off;
		client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .; %s }`
	runIn(t, dir, "nginx", "-t", "-p", dir, "-c", rig.File(t, fmt.Sprintf(frame, site)))
}

func TestPrometheusTakesTheAlertsAndTheDashboardsQueries(t *testing.T) {
	t.Parallel()
	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	rig.Check(t, json.Unmarshal([]byte(deployed(t, "monitoring/dashboard.json")), &dashboard))
	rules := "groups:\n- name: dashboard\n  rules:\n"
	for i, panel := range dashboard.Panels {
		for j, target := range panel.Targets {
			rules += fmt.Sprintf("  - {record: panel:%d:%d, expr: %q}\n", i, j, strings.ReplaceAll(target.Expr, "$__rate_interval", "1m"))
		}
	}
	runIn(t, "../../deploy/monitoring", "promtool", "check", "rules", "alerts.yaml", rig.File(t, rules))
}
