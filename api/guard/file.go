package guard

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/input"
)

var (
	// A misspelt method would match nothing, and leave its route to a wider rule.
	methods       = strings.Fields("GET HEAD POST PUT PATCH DELETE OPTIONS QUERY PROPFIND PROPPATCH MKCOL COPY MOVE LOCK UNLOCK REPORT")
	variableNames = regexp.MustCompile(`\{[^/]*\}`)
)

// ParseFile reads a routes file. Several documents count as one.
func ParseFile(content []byte) (rules []Rule, err error) {
	documents, err := input.YAML(content)
	if err != nil {
		return nil, err
	}
	lines := map[string]int{}
	for _, document := range documents {
		routes, err := routesIn(document)
		if err != nil {
			return nil, err
		}
		for _, node := range routes {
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

func routesIn(document *yaml.Node) (routes []yaml.Node, err error) {
	var keys map[string]yaml.Node
	err = document.Decode(&keys)
	for key, node := range keys {
		if key == "routes" {
			err = node.Decode(&routes)
		} else if !strings.HasPrefix(key, "x-") { // A place for YAML anchors.
			return nil, fmt.Errorf("has the unknown key %q: the only key is routes", key)
		}
	}
	if err != nil {
		err = errors.New("must have the key routes once, with a list under it")
	}
	return routes, err
}

const fieldNames = "method, path, scope, caller, audience and upstream"

func parseRule(node yaml.Node) (rule Rule, err error) {
	var fields map[string]yaml.Node
	if node.Decode(&fields) != nil {
		return rule, errors.New("a route must be a mapping of " + fieldNames + ", each at most once")
	}
	for name, field := range fields {
		var value string
		if field.Decode(&value) != nil {
			return rule, fmt.Errorf("%s must be one piece of text: put a path with braces in quotes, and write a route for each method", name)
		}
		switch value = strings.TrimSpace(value); name {
		case "caller":
			rule.Caller = Caller(strings.TrimPrefix(value, "user"))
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
			return rule, fmt.Errorf("unknown field %q: the fields are %s", name, fieldNames)
		}
	}
	if scopes, invalid := domain.ParseScopes(rule.Scope); invalid != nil || len(scopes) == 0 || strings.Contains(rule.Scope, ",") {
		return rule, errors.New("scope must name the scope that the route needs, or several separated by spaces")
	}
	if rule.Caller != "" && rule.Caller != AppAlone && rule.Caller != Anyone {
		return rule, errors.New("caller must be user, app or any")
	}
	if rule.Method != "" && !slices.Contains(methods, rule.Method) {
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
