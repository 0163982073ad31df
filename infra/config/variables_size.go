package config

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"sharelinks/infra/internal/deployed"
	"sharelinks/scripts/bundle"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

// mostVariableBytes is Lambda's limit for one function. It measures the variables as a JSON object.
const mostVariableBytes = 4096

// The room left for values that AWS chooses during a deploy: for any stack, and for one with a Cognito pool.
var (
	resourceBytes = map[string]int{settings.TableName: 64, settings.MediaBucket: 63, settings.TopicARN: 112}
	poolBytes     = map[string]int{settings.OIDCIssuer: 80, settings.OIDCJWKSURL: 102, settings.OIDCAudience: 53, settings.OIDCHostClients: 26}
)

// checkVariablesFit refuses now what Lambda would refuse halfway through a deploy.
func (e *Environment) checkVariablesFit(p *problems) {
	fullest := slices.MaxFunc(deployed.Rows(e.MCP), func(a, b routes.Function) int {
		return jsonBytes(e.expectedVariables(a)) - jsonBytes(e.expectedVariables(b))
	})
	variables := e.expectedVariables(fullest)
	longest := slices.MaxFunc(slices.Sorted(maps.Keys(variables)), func(a, b string) int { return len(variables[a]) - len(variables[b]) })
	size := jsonBytes(variables)
	p.unless(size <= mostVariableBytes, "the variables of %s come to %d bytes, and Lambda allows %d: the longest is %s",
		fullest.Name, size, mostVariableBytes, longest)
}

// expectedVariables is a function's environment, with filler for what is not known before a deploy.
func (e *Environment) expectedVariables(function routes.Function) map[string]string {
	derived := map[string]string{settings.BasePath: e.BasePath, settings.PublicBaseURL: e.PublicBaseURL()}
	variables := bundle.RuntimeEnv()
	for _, name := range settings.Declared(function) {
		room := resourceBytes[name]
		if e.Variable(settings.OIDCIssuer) == "" {
			room += poolBytes[name]
		}
		variables[name] = cmp.Or(derived[name], e.Variable(name), strings.Repeat("x", room))
	}
	return variables
}

func jsonBytes(variables map[string]string) int {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(variables) // strings always encode
	return text.Len() - len("\n")
}
