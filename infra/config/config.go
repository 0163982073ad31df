// Package config reads and checks one environment's settings, which cdk.json holds under
// context.environments.
package config

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sharelinks/shared/settings"
)

// Environment is one deployment's settings.
type Environment struct {
	Name                string            `json:"-"`
	Account             string            `json:"account"` // empty means that of the credentials
	Region              string            `json:"region"`  // likewise
	ProtectData         bool              `json:"protectData"`
	LogRetentionDays    int               `json:"logRetentionDays"`
	Throttle            Throttle          `json:"throttle"`
	PasswordThrottle    Throttle          `json:"passwordThrottle"`
	CORSOrigins         []string          `json:"corsOrigins"`
	MCP                 bool              `json:"mcp"` // deploys the server for agents
	Domain              *Domain           `json:"domain"`
	MediaKeyARN         string            `json:"mediaKeyArn"`
	AlarmEmail          string            `json:"alarmEmail"`
	Monitoring          Monitoring        `json:"monitoring"`
	MaxMemoryMB         *int              `json:"maxMemoryMB"`         // nil means no cap
	ReservedConcurrency *int              `json:"reservedConcurrency"` // for each function that revokes; nil means none
	Variables           map[string]string `json:"variables"`           // handed to the functions

	// BasePath is the functions' own reading of their base path variable.
	BasePath string `json:"-"`
}

// Monitoring says how closely a stack is watched, which decides most of its idle bill.
type Monitoring string

// The levels of monitoring.
const (
	FullMonitoring  Monitoring = "full"  // alarms for each function, and a dashboard
	BasicMonitoring Monitoring = "basic" // the same few alarms however many functions there are
)

// Throttle limits the requests to one route.
type Throttle struct {
	Rate  int `json:"rate"` // a second
	Burst int `json:"burst"`
}

// Domain is a custom domain. It needs a certificate, or a hosted zone in which to get one.
type Domain struct {
	Name           string `json:"name"`
	CertificateARN string `json:"certificateArn"`
	HostedZoneID   string `json:"hostedZoneId"`
	HostedZoneName string `json:"hostedZoneName"`
}

// Load picks the named environment from the JSON of context.environments. Its error names every
// setting that is missing or wrong.
func Load(environments []byte, name string) (Environment, error) {
	var all map[string]json.RawMessage
	if err := json.Unmarshal(environments, &all); err != nil || len(all) == 0 {
		return Environment{}, errors.New("cdk.json must have an object of environments at context.environments")
	}
	known := strings.Join(slices.Sorted(maps.Keys(all)), ", ")
	if name == "" {
		return Environment{}, fmt.Errorf("name the environment with -c env=NAME: cdk.json has %s", known)
	}
	if all[name] == nil {
		return Environment{}, fmt.Errorf("unknown environment %q: cdk.json has %s", name, known)
	}

	environment := Environment{Name: name, ProtectData: name == "prod", Monitoring: FullMonitoring}
	decoder := json.NewDecoder(bytes.NewReader(all[name]))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&environment)
	if err == nil {
		err = environment.check()
	}
	if err != nil {
		return Environment{}, fmt.Errorf("cdk.json, environment %s:\n%w", name, err)
	}
	return environment, nil
}

// StackName names the stack, and starts the names of its functions and logs.
func (e Environment) StackName() string { return "sharelinks-" + e.Name }

// Variable returns what the settings give a function's variable, or "".
func (e Environment) Variable(name string) string {
	if name == settings.MCPOrigins { // a site gets the tools only by name
		return strings.Join(slices.DeleteFunc(slices.Clone(e.CORSOrigins), func(origin string) bool { return origin == "*" }), ",")
	}
	return strings.TrimSpace(e.Variables[name])
}

// PublicBaseURL returns the address that links are made with, or "" for the API's own.
func (e Environment) PublicBaseURL() string {
	if url := e.Variable(settings.PublicBaseURL); url != "" || e.Domain == nil {
		return url
	}
	return "https://" + e.Domain.Name
}
