package e2e

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local/issuer"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// Which credentials are good is tested in shared/auth. These tests follow its answers to the reply and the log.

// tokenWith is an hour's token for the author, after the changes.
func (o office) tokenWith(changes fields) string {
	o.t.Helper()
	token, err := o.Stack.Issuer.Sign(overlaid(o.Stack.Issuer.Claims(issuer.Grant{UserID: "author", TTL: time.Hour}), changes))
	require.NoError(o.t, err)
	return token
}

func TestTheUsersClaimIsASetting(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.OIDCUserClaim, "custom:guid"))
	created := o.Bearer(o.tokenWith(fields{"sub": "outsider", "custom:guid": "sharer"})).Create(memo).Want(201)
	assert.Equal(t, "sharer", created.Text("created_by"))
}

func TestTheHostsClientsAreASetting(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.OIDCHostClients, "jobs, backend"))
	readAs := func(client string) *testbed.Reply {
		return o.Bearer(o.tokenWith(fields{"sub": leftOut{}, "client_id": client, "scope": "sharelinks/directory"})).Get(testbed.MessagePath(memo))
	}
	readAs("backend").Want(200)
	assert.Contains(t, o.refused(readAs("reports"), 403, "FORBIDDEN"), "OIDC_HOST_CLIENTS")
}

func TestAnOpaqueTokenIsTakenFromEitherHeader(t *testing.T) {
	o := newOffice(t)
	assert.Equal(t, "sharer", o.Bearer(o.OpaqueToken("sharer")).Create(memo).Want(201).Text("created_by"))
	assert.Equal(t, "teammate", o.Anonymous().Header("x-api-key", o.OpaqueToken("teammate")).Create(memo).Want(201).Text("created_by"))
}

func TestA401sReasonIsInTheReplyAndTheLogButItsTokenIsNot(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.OIDCAudience, "our-audience"), testbed.Setting(settings.OIDCUserClaim, "our-claim"))
	for token, check := range map[string]string{
		o.tokenWith(fields{"aud": "theirs"}):        "audience",
		o.tokenWith(fields{"our-claim": leftOut{}}): "user claim",
		"opaque-and-theirs":                         "whoami",
	} {
		message := o.refused(o.Bearer(token).Get(o.Path()), 401, "UNAUTHORIZED")
		assert.Contains(t, message, check)
		lines := o.LogLines()
		assert.Equal(t, message, lines[len(lines)-1]["reason"])
		assert.NotContains(t, o.Logs(), token)
	}
	assert.NotRegexp(t, `theirs|our-audience|our-claim|127\.0\.0\.1`, o.Logs())
}

func TestCredentialsThatCannotBeCheckedLetNobodyInAndBlameNobody(t *testing.T) {
	o := newOffice(t)
	public, restricted := o.As("author").Link(memo), o.As("author").Link(memo, testbed.Only("user", "guest"))
	locked := o.As("author").Link(memo, fields{"max_views": 1})
	broken := httptest.NewServer(http.NotFoundHandler())
	defer broken.Close()
	service := o.NewInstance(testbed.Setting(settings.WhoamiURL, broken.URL), testbed.Setting(settings.OIDCJWKSURL, broken.URL))
	for _, caller := range []testbed.Client{service.As("guest"), service.Bearer(o.OpaqueToken("guest"))} {
		caller.Get(o.Path(public)).Want(200)
		caller.Post(o.Path(locked, "open"), fields{}).Want(503, "UNAVAILABLE")
		for _, path := range []string{o.Path(locked), o.Path(restricted), o.Path(restricted, testbed.AudioID), o.Path(), testbed.MessagePath(memo)} {
			reply := caller.Get(path)
			assert.NotContains(t, o.refused(reply, 503, "UNAVAILABLE"), "127.0.0.1")
			assert.NotEmpty(t, reply.Header.Get("Retry-After"))
		}
	}
}
