// Package settings reads and checks a function's environment.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sharelinks/shared/routes"
)

// DefaultBasePath is where the share routes are unless BasePath moves them.
const DefaultBasePath = "message-sharelinks"

// DefaultWhoamiUserField is where whoami's reply has the user's id unless WhoamiUserField says otherwise.
const DefaultWhoamiUserField = "user.user_guid"

// IDPlaceholder is where a message's id goes in MessageURL.
const IDPlaceholder = "{id}"

// URLFormat is how a signed URL is answered to a client that states no preference.
type URLFormat string

// The formats.
const (
	JSON URLFormat = "json"
	Text URLFormat = "text"
)

// Settings is a checked environment. An empty variable counts as unset.
type Settings struct {
	TableName        string
	MediaBucket      string
	TopicARN         string
	BasePath         string // without slashes at its ends
	PublicBaseURL    string // without a trailing slash; empty means the request's own domain
	SignInURL        string
	SignedURLTTL     time.Duration
	SignedURLFormat  URLFormat
	CallTimeout      time.Duration // for one call to AWS, retries included, or to MessageURL or MembershipsURL
	MessageURL       string        // holds IDPlaceholder; empty means that the host is never asked for a message
	MembershipsURL   string        // empty means that the pushed memberships say who is a member
	MediaURLPrefixes []string      // each ends in a slash
	EmbedOrigins     []string      // empty means any
	MCPOrigins       []string      // the other sites whose scripts may call /mcp
	ViewRetention    time.Duration // zero keeps no record of a view
	Paused           bool          // only the directory routes answer
	Brand            Brand
	Identity         Identity
	AWS              AWS
}

// Brand is how the host appears to visitors. Each field may be unset.
type Brand struct {
	Name, URL string
	Color     *Color
}

// Color is red, green and blue in sRGB.
type Color [3]uint8

// Identity says whose tokens are trusted.
type Identity struct {
	Issuer    string
	Audiences []string
	JWKSURL   string // empty means OIDC discovery
	UserClaim string
	WhoamiURL string // empty means opaque tokens are refused
	// WhoamiUserField is the dotted path of the user's id in whoami's reply. Empty means the default.
	WhoamiUserField string
	// HostClients are the OAuth clients whose tokens may act as the host. If there are none, a token with the
	// directory scope may, provided that it was not issued for a user.
	HostClients []string
}

// AWS is what Lambda puts in the environment, and the endpoints of stand-ins.
type AWS struct {
	Region, AccessKeyID, SecretAccessKey, SessionToken string
	DynamoDBEndpoint, S3Endpoint, SNSEndpoint          string
}

// Load reads the settings, requiring those that the given functions use. Its error names every
// variable that is missing or wrong.
func Load(getenv func(string) string, functions ...routes.Function) (Settings, error) {
	var settings Settings
	var problems []error
	for _, variable := range settings.variables() {
		text := cmp.Or(strings.TrimSpace(getenv(variable.Name)), variable.Default)
		if text != "" {
			if err := variable.parse(text); err != nil {
				problems = append(problems, fmt.Errorf("%s %w", variable.Name, err))
			}
		} else if slices.ContainsFunc(functions, variable.requiredBy) {
			problems = append(problems, errors.New(variable.Name+" must be set"))
		}
	}
	return settings, errors.Join(problems...)
}

// Declared names the variables that a deployment gives the function, whether or not they are set.
func Declared(function routes.Function) []string {
	return names(func(v Variable) bool {
		return v.SetBy != Runtime && v.readBy(function) || slices.Contains(function.ExtraVariables, v.Name)
	})
}

// Required names the variables without which the function does not start, apart from those that
// Lambda sets.
func Required(function routes.Function) []string {
	return names(func(v Variable) bool { return v.SetBy != Runtime && v.requiredBy(function) })
}

// SetBy names the variables that any of the sources sets.
func SetBy(sources ...Source) []string {
	return names(func(v Variable) bool { return slices.Contains(sources, v.SetBy) })
}

func names(wanted func(Variable) bool) (names []string) {
	for _, variable := range Variables() {
		if wanted(variable) {
			names = append(names, variable.Name)
		}
	}
	return names
}
