package settings_test

import (
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

// Variables are spelt out here, since their names are what an operator types.
type env map[string]string

var least = env{
	"TABLE_NAME": "table", "MEDIA_BUCKET": "bucket", "EVENTS_TOPIC_ARN": "arn:aws:sns:eu-west-1:000000000000:events",
	"OIDC_ISSUER": "https://id.example.com/", "OIDC_AUDIENCE": "web",
	"AWS_REGION": "eu-west-1", "AWS_ACCESS_KEY_ID": "id", "AWS_SECRET_ACCESS_KEY": "secret",
}

func load(changes env, functions ...routes.Function) (settings.Settings, error) {
	all := maps.Clone(least)
	maps.Copy(all, changes)
	return settings.Load(func(name string) string { return all[name] }, functions...)
}

// blamed returns the variable that starts each line of an error.
func blamed(err error) (names []string) {
	if err != nil {
		for line := range strings.Lines(err.Error()) {
			names = append(names, strings.Fields(line)[0])
		}
	}
	return names
}

func TestDefaults(t *testing.T) {
	loaded, err := load(nil, routes.Table...)
	require.NoError(t, err)
	assert.Equal(t, settings.Settings{
		TableName: "table", MediaBucket: "bucket", TopicARN: least["EVENTS_TOPIC_ARN"],
		BasePath: "message-sharelinks", SignedURLTTL: 5 * time.Minute, SignedURLFormat: settings.JSON, CallTimeout: 3 * time.Second,
		ViewRetention: 90 * 24 * time.Hour,
		Identity:      settings.Identity{Issuer: "https://id.example.com/", Audiences: []string{"web"}, UserClaim: "sub", WhoamiUserField: "user.user_guid"},
		AWS:           settings.AWS{Region: "eu-west-1", AccessKeyID: "id", SecretAccessKey: "secret"},
	}, loaded)
}

func TestValuesAreReadAsPeopleWriteThem(t *testing.T) {
	loaded, err := load(env{
		"MESSAGE_SHARE_LINK_BASE_PATH": "/api/shares/", "PUBLIC_BASE_URL": "https://share.example.com/",
		"SIGNED_URL_TTL_SECONDS": " 60\n", "SIGNED_URL_FORMAT": "Text", "OIDC_AUDIENCE": "web, mobile",
		"AWS_ENDPOINT_URL": "http://127.0.0.1:1", "AWS_ENDPOINT_URL_S3": "http://127.0.0.1:2",
		"BRAND_COLOR": "0A7", "EMBED_ORIGINS": "https://Wiki.example.com/, https://*.example.org:8443",
	}, routes.Table...)
	require.NoError(t, err)
	assert.Equal(t, "api/shares", loaded.BasePath)
	assert.Equal(t, &settings.Color{0x00, 0xaa, 0x77}, loaded.Brand.Color)
	assert.Equal(t, []string{"https://wiki.example.com", "https://*.example.org:8443"}, loaded.EmbedOrigins)
	assert.Equal(t, "https://share.example.com", loaded.PublicBaseURL)
	assert.Equal(t, time.Minute, loaded.SignedURLTTL)
	assert.Equal(t, settings.Text, loaded.SignedURLFormat)
	assert.Equal(t, []string{"web", "mobile"}, loaded.Identity.Audiences)
	assert.Equal(t, "http://127.0.0.1:1", loaded.AWS.DynamoDBEndpoint)
	assert.Equal(t, "http://127.0.0.1:2", loaded.AWS.S3Endpoint)
}

func TestAWrongValueIsRefusedByItsVariablesName(t *testing.T) {
	notURLs := []string{"example.com", "/path", "ftp://example.com", "javascript:alert(1)", "https://", "https://a b"}
	for name, values := range map[string][]string{
		"MESSAGE_SHARE_LINK_BASE_PATH": {"/", "a b", "a//b", "{id}", "../up", "s", "directory/shares", "v3", "simplified", "oembed"},
		"BRAND_COLOR":                  {"red", "#", "#12345", "#12345678", "#ggg", "#fff; }"},
		"BRAND_URL":                    notURLs,
		"EMBED_ORIGINS":                {",", "example.com", "https://example.com/wiki", "https://example.com; script-src *", "'self'", "https://a.*.com"},
		"SIGNED_URL_TTL_SECONDS":       {"0", "-1", "5m", "1.5", "604801"},
		"SIGNED_URL_FORMAT":            {"xml"},
		"CALL_TIMEOUT_MS":              {"0", "3s", "30001"},
		"PUBLIC_BASE_URL":              append([]string{"https://example.com?a=b", "https://example.com#top"}, notURLs...),
		"OIDC_AUDIENCE":                {" ", ","},
		"OIDC_HOST_CLIENTS":            {","},
		"OIDC_ISSUER":                  notURLs,
		"OIDC_JWKS_URL":                notURLs,
		"WHOAMI_URL":                   notURLs,
		"SIGN_IN_URL":                  notURLs,
		"AWS_ENDPOINT_URL":             notURLs,
		"AWS_ENDPOINT_URL_DYNAMODB":    notURLs,
	} {
		for _, value := range values {
			_, err := load(env{name: value}, routes.Table...)
			assert.Equal(t, []string{name}, blamed(err), "%s=%q", name, value)
		}
	}
}

func TestOneStartNamesEveryMissingVariableOnce(t *testing.T) {
	_, err := settings.Load(func(string) string { return "" }, routes.Table...)
	var want []string
	for name := range least {
		want = append(want, name)
	}
	assert.ElementsMatch(t, want, blamed(err))
}

func TestAFunctionNeedsOnlyWhatItUses(t *testing.T) {
	none := env{"TABLE_NAME": "", "MEDIA_BUCKET": "", "EVENTS_TOPIC_ARN": "", "OIDC_ISSUER": "", "OIDC_AUDIENCE": ""}
	for name, want := range map[routes.Name][]string{
		routes.GetShare:     {"TABLE_NAME", "OIDC_ISSUER", "OIDC_AUDIENCE"},
		routes.GetPage:      {"TABLE_NAME", "OIDC_ISSUER", "OIDC_AUDIENCE"},
		routes.GetAudio:     {"TABLE_NAME", "MEDIA_BUCKET", "OIDC_ISSUER", "OIDC_AUDIENCE"},
		routes.CreateUpload: {"MEDIA_BUCKET", "OIDC_ISSUER", "OIDC_AUDIENCE"},
		routes.Relay:        {"TABLE_NAME", "EVENTS_TOPIC_ARN"},
	} {
		function, _ := routes.Find(name)
		_, err := load(none, function)
		assert.ElementsMatch(t, want, blamed(err), name)
	}
}

func TestMessageURLKeepsCredentialsFromStrangers(t *testing.T) {
	for value, good := range map[string]bool{
		"https://api.example.com/v6/messages/{id}?fresh=true": true, "https://api.example.com/message?id={id}": true,
		"http://127.0.0.1:9/{id}": true, "http://localhost/{id}.json": true, "http://[::1]:9/{id}": true,

		"http://api.example.com/{id}": false, "http://127.0.0.1.example.com/{id}": false, "http://10.0.0.1/{id}": false, "ftp://localhost/{id}": false,
		"https://api.example.com/messages": false, "https://{id}.example.com/": false, "https://api.example.com{id}": false,
		"https://api.example.com:{id}/": false, "https://{id}@api.example.com/": false, "https://me:secret@api.example.com/{id}": false,
		"https://api.example.com/#{id}": false, "/messages/{id}": false,
	} {
		_, err := load(env{"MESSAGE_URL": value})
		assert.Equal(t, good, err == nil, "%s: %v", value, err)
	}
}

func TestMembershipsURLKeepsCredentialsFromStrangers(t *testing.T) {
	for value, good := range map[string]bool{
		"https://api.example.com/me/memberships": true, "https://api.example.com/me?fresh=true": true, "http://127.0.0.1:9/me": true,

		"http://api.example.com/me": false, "https://me:secret@api.example.com/me": false, "https://api.example.com/me#": false, "/me": false,
		"https://api.example.com/users/{id}": false, "https://api.example.com/me?channel_id=general": false,
	} {
		_, err := load(env{"MEMBERSHIPS_URL": value})
		assert.Equal(t, good, err == nil, "%s: %v", value, err)
	}
}

func TestWhoamiUserFieldIsADottedPath(t *testing.T) {
	for value, good := range map[string]bool{
		"id": true, "data.user.id": true, "_id": true, ".id": false, "user.": false, "user..id": false, "users[0].id": false, "user id": false,
	} {
		_, err := load(env{"WHOAMI_USER_FIELD": value})
		assert.Equal(t, good, err == nil, "%s: %v", value, err)
	}
}

func TestEachMediaURLPrefixEndsInASlash(t *testing.T) {
	loaded, err := load(env{"MEDIA_URL_PREFIX": "https://cdn.example.com, https://s3.example.com/bucket/,"})
	require.NoError(t, err)
	assert.Equal(t, []string{"https://cdn.example.com/", "https://s3.example.com/bucket/"}, loaded.MediaURLPrefixes)
	for _, value := range []string{",", "cdn.example.com", "https://cdn.example.com/,/media", "https://cdn.example.com/?key="} {
		_, err := load(env{"MEDIA_URL_PREFIX": value})
		assert.Equal(t, []string{"MEDIA_URL_PREFIX"}, blamed(err), value)
	}
}
