package guard

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/url"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/grantlog/grantlog/domain"
)

var (
	methodShape   = regexp.MustCompile(`^[A-Z]*$`)
	variableNames = regexp.MustCompile(`\{[^/]*\}`)
)

// ParseFile reads a routes file. Several documents count as one.
func ParseFile(content []byte) (rules []Rule, err error) {
	lines := map[string]int{}
	for decoder := yaml.NewDecoder(bytes.NewReader(content)); ; {
		var document map[string][]yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, fmt.Errorf("is not YAML with a list under routes: %s", strings.TrimPrefix(err.Error(), "yaml: "))
		}
		for key := range document {
			if key != "routes" {
				return nil, fmt.Errorf("has the unknown key %q: the only key is routes", key)
			}
		}
		for _, node := range document["routes"] {
			rule, err := parseRule(node)
			route := rule.Method + " " + variableNames.ReplaceAllString(rule.Path, "{}")
			if earlier, repeated := lines[route]; repeated && err == nil {
				err = fmt.Errorf("the route is also at line %d: keep one", earlier)
			}
			if err != nil {
				return nil, fmt.Errorf("line %d: %w", node.Line, err)
			}
			rules, lines[route] = append(rules, rule), node.Line
		}
	}
	if len(rules) == 0 {
		return nil, errors.New("lists no routes")
	}
	return rules, nil
}

func parseRule(node yaml.Node) (rule Rule, err error) {
	var fields map[string]string
	if node.Decode(&fields) != nil {
		return rule, errors.New("a route must have method, path, scope, audience and upstream at most once, each as text")
	}
	for name, value := range fields {
		switch value = strings.TrimSpace(value); name {
		case "method":
			rule.Method = strings.ToUpper(strings.TrimPrefix(value, "*"))
		case "path":
			rule.Path = value
		case "scope":
			rule.Scope = value
		case "audience":
			rule.Audience = value
		case "upstream":
			rule.Upstream, err = parseUpstream(value)
		default:
			return rule, fmt.Errorf("unknown field %q: the fields are method, path, scope, audience and upstream", name)
		}
	}
	if scopes, invalid := domain.ParseScopes(rule.Scope); invalid != nil || len(scopes) == 0 {
		return rule, errors.New("scope must name the scope that the route needs")
	}
	if !methodShape.MatchString(rule.Method) {
		return rule, errors.New("method must be one method, such as GET; leave it out for all")
	}
	return rule, errors.Join(err, rule.checkPath())
}

func parseUpstream(text string) (*url.URL, error) {
	upstream, err := url.Parse(strings.TrimRight(text, "/"))
	if err != nil || upstream.Scheme != "http" && upstream.Scheme != "https" || upstream.Host == "" || upstream.User != nil || strings.ContainsAny(text, "?#") {
		return nil, errors.New("upstream must be a URL such as http://orders.internal:8000, with no user or query")
	}
	return upstream, nil
}
