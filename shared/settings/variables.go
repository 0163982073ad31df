package settings

import (
	"slices"
	"time"

	"sharelinks/shared/routes"
)

// The environment variables.
const (
	TableName       = "TABLE_NAME"
	MediaBucket     = "MEDIA_BUCKET"
	TopicARN        = "EVENTS_TOPIC_ARN"
	BasePath        = "MESSAGE_SHARE_LINK_BASE_PATH"
	PublicBaseURL   = "PUBLIC_BASE_URL"
	SignInURL       = "SIGN_IN_URL"
	SignedURLTTL    = "SIGNED_URL_TTL_SECONDS"
	SignedURLFormat = "SIGNED_URL_FORMAT"
	CallTimeout     = "CALL_TIMEOUT_MS"
	OIDCIssuer      = "OIDC_ISSUER"
	OIDCAudience    = "OIDC_AUDIENCE"
	OIDCJWKSURL     = "OIDC_JWKS_URL"
	OIDCUserClaim   = "OIDC_USER_CLAIM"
	OIDCHostClients = "OIDC_HOST_CLIENTS"
	WhoamiURL       = "WHOAMI_URL"
	WhoamiUserField = "WHOAMI_USER_FIELD"
	MessageURL      = "MESSAGE_URL"
	MembershipsURL  = "MEMBERSHIPS_URL"
	MediaURLPrefix  = "MEDIA_URL_PREFIX"
	BrandName       = "BRAND_NAME"
	BrandURL        = "BRAND_URL"
	BrandColor      = "BRAND_COLOR"
	EmbedOrigins    = "EMBED_ORIGINS"
	ViewRetention   = "VIEW_RETENTION_DAYS"
	Paused          = "PAUSED"
	MCPOrigins      = "MCP_ORIGINS"

	Region           = "AWS_REGION"
	AccessKeyID      = "AWS_ACCESS_KEY_ID"
	SecretAccessKey  = "AWS_SECRET_ACCESS_KEY" //nolint:gosec // a variable's name
	SessionToken     = "AWS_SESSION_TOKEN"     //nolint:gosec // a variable's name
	Endpoint         = "AWS_ENDPOINT_URL"
	DynamoDBEndpoint = "AWS_ENDPOINT_URL_DYNAMODB"
	S3Endpoint       = "AWS_ENDPOINT_URL_S3"
	SNSEndpoint      = "AWS_ENDPOINT_URL_SNS"
)

// Source says who gives a variable its value.
type Source string

// The sources.
const (
	Operator Source = "operator" // in cdk.json, or in the local stack's shell
	Deployer Source = "deployer" // in cdk.json only, since it names something in an AWS account
	Stack    Source = "stack"    // the CDK stack or the local one
	Runtime  Source = "runtime"  // no template declares it
)

// Variable is all that is known of one setting. Loading, the stack's checks, each function's
// environment and the test of docs/settings.md follow from it.
type Variable struct {
	Name    string
	Default string
	SetBy   Source
	// OnAWS, if set, is a form that a deployment's value must have and a local one need not.
	OnAWS Form

	readBy      func(routes.Function) bool
	required    bool // by the functions that read it
	optionalFor []routes.Name
	parse       parser
}

func (v Variable) requiredBy(function routes.Function) bool {
	return v.required && v.readBy(function) && !slices.Contains(v.optionalFor, function.Name)
}

// Form is a regular expression for a whole value, and the same in words.
type Form struct{ Pattern, Words string }

// Variables lists every setting.
func Variables() []Variable { return new(Settings).variables() }

// variables returns the table, with parsers that fill in s.
func (s *Settings) variables() []Variable {
	every := func(routes.Function) bool { return true }
	endpoints := func(f routes.Function) bool { return f.Callers != routes.Nobody }
	// All of these are told of MEMBERSHIPS_URL, so that none goes by the pushed memberships for want of it.
	deciders := func(f routes.Function) bool { return endpoints(f) && f.Callers != routes.Host }
	publishers := func(f routes.Function) bool { return f.Has(routes.Publish) }
	askers := func(f routes.Function) bool { return f.AsksHost }
	messageReaders := func(f routes.Function) bool { return f.ReadsMessages }
	pausable := func(f routes.Function) bool { return endpoints(f) && f.Callers != routes.Host }
	branded := func(f routes.Function) bool { return f.Branded }
	framed := func(f routes.Function) bool { return f.Name == routes.GetPage }
	openers := []routes.Name{routes.OpenShare, routes.UnlockPage}
	mcp := func(f routes.Function) bool { return f.Name == routes.MCP }
	viewKeepers := func(f routes.Function) bool {
		return slices.Contains(append(openers, routes.GetPage, routes.MCP, routes.ListViews, routes.ReportProgress, routes.MergeRecords), f.Name)
	}
	tableUsers, mediaUsers := routes.Function.UsesTable, routes.Function.UsesMedia
	https := Form{`https://.+`, "an https URL"}
	bucketName, tableName := Form{`[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]`, "a bucket's name"}, Form{`[\w.-]{3,255}`, "a table's name"}
	identity, aws := &s.Identity, &s.AWS

	return []Variable{
		{Name: TableName, SetBy: Deployer, readBy: tableUsers, required: true, parse: text(&s.TableName), OnAWS: tableName},
		{Name: MediaBucket, SetBy: Deployer, readBy: mediaUsers, required: true, parse: text(&s.MediaBucket), OnAWS: bucketName},
		// Release ab567d8 gave the openers no topic, so it stays optional for them. Without it, the relay publishes their events.
		{Name: TopicARN, SetBy: Stack, readBy: publishers, required: true, optionalFor: openers, parse: text(&s.TopicARN)},

		{Name: BasePath, SetBy: Operator, readBy: endpoints, parse: basePath(&s.BasePath), Default: DefaultBasePath},
		{Name: PublicBaseURL, SetBy: Operator, readBy: endpoints, parse: baseURL(&s.PublicBaseURL), OnAWS: https},
		{Name: SignInURL, SetBy: Operator, readBy: endpoints, parse: absoluteURL(&s.SignInURL), OnAWS: https},
		{Name: SignedURLTTL, SetBy: Operator, readBy: endpoints, parse: duration(&s.SignedURLTTL, time.Second, 1, 3600), Default: "300"},
		{Name: SignedURLFormat, SetBy: Operator, readBy: endpoints, parse: choice(&s.SignedURLFormat, JSON, Text), Default: string(JSON)},
		{Name: CallTimeout, SetBy: Operator, readBy: every, parse: duration(&s.CallTimeout, time.Millisecond, 10, 25000), Default: "3000"},

		{Name: OIDCIssuer, SetBy: Operator, readBy: endpoints, required: true, parse: absoluteURL(&identity.Issuer), OnAWS: https},
		{Name: OIDCAudience, SetBy: Operator, readBy: endpoints, required: true, parse: list(&identity.Audiences)},
		{Name: OIDCJWKSURL, SetBy: Operator, readBy: endpoints, parse: absoluteURL(&identity.JWKSURL), OnAWS: https},
		{Name: OIDCUserClaim, SetBy: Operator, readBy: endpoints, parse: text(&identity.UserClaim), Default: "sub"},
		{Name: OIDCHostClients, SetBy: Operator, readBy: endpoints, parse: list(&identity.HostClients)},
		{Name: WhoamiURL, SetBy: Operator, readBy: endpoints, parse: absoluteURL(&identity.WhoamiURL), OnAWS: https},
		{Name: WhoamiUserField, SetBy: Operator, readBy: endpoints, parse: dottedPath(&identity.WhoamiUserField), Default: DefaultWhoamiUserField},

		{Name: MessageURL, SetBy: Operator, readBy: askers, parse: messageURL(&s.MessageURL), OnAWS: https},
		{Name: MembershipsURL, SetBy: Operator, readBy: deciders, parse: membershipsURL(&s.MembershipsURL), OnAWS: https},
		{Name: MediaURLPrefix, SetBy: Operator, readBy: messageReaders, parse: urlPrefixes(&s.MediaURLPrefixes)},

		{Name: BrandName, SetBy: Operator, readBy: branded, parse: text(&s.Brand.Name)},
		{Name: BrandURL, SetBy: Operator, readBy: branded, parse: absoluteURL(&s.Brand.URL), OnAWS: https},
		{Name: BrandColor, SetBy: Operator, readBy: branded, parse: hexColor(&s.Brand.Color)},
		{Name: EmbedOrigins, SetBy: Operator, readBy: framed, parse: origins(&s.EmbedOrigins)},
		{Name: ViewRetention, SetBy: Operator, readBy: viewKeepers, parse: duration(&s.ViewRetention, 24*time.Hour, 0, 36500), Default: "90"},
		{Name: Paused, SetBy: Operator, readBy: pausable, parse: boolean(&s.Paused), Default: "false"},
		{Name: MCPOrigins, SetBy: Stack, readBy: mcp, parse: list(&s.MCPOrigins)},

		{Name: Region, SetBy: Runtime, readBy: every, required: true, parse: text(&aws.Region)},
		{Name: AccessKeyID, SetBy: Runtime, readBy: every, required: true, parse: text(&aws.AccessKeyID)},
		{Name: SecretAccessKey, SetBy: Runtime, readBy: every, required: true, parse: text(&aws.SecretAccessKey)},
		{Name: SessionToken, SetBy: Runtime, readBy: every, parse: text(&aws.SessionToken)},
		// This comes before the three that override it.
		{Name: Endpoint, SetBy: Runtime, readBy: every, parse: absoluteURL(&aws.DynamoDBEndpoint, &aws.S3Endpoint, &aws.SNSEndpoint)},
		{Name: DynamoDBEndpoint, SetBy: Stack, readBy: tableUsers, parse: absoluteURL(&aws.DynamoDBEndpoint)},
		{Name: S3Endpoint, SetBy: Stack, readBy: mediaUsers, parse: absoluteURL(&aws.S3Endpoint)},
		{Name: SNSEndpoint, SetBy: Stack, readBy: publishers, parse: absoluteURL(&aws.SNSEndpoint)},
	}
}
