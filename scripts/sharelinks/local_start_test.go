package main

import (
	"encoding/json"
	"net/http"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

func TestLocalHasAStartPageWhoseLinksAndTokensWork(t *testing.T) {
	t.Parallel()
	stack := startLocal(t, []string{"MESSAGE_SHARE_LINK_BASE_PATH=api/links"})
	const markup = `<img src=x onerror=alert(1)>`
	host := stack.token(`{"user_id":"host","scope":"sharelinks/directory"}`)
	stack.call(200, "PUT", testbed.MessagePath(markup), host, `{"creator_id":"author"}`)
	stack.call(201, "POST", "/api/links", stack.token(`{"user_id":"author"}`), `{"shared_message_id":"`+markup+`","share_type":"link","access_type":"public"}`)

	page := stack.call(200, "GET", regexp.MustCompile(`Start page: (\S+)`).FindStringSubmatch(stack.welcome)[1], "", "")
	assert.Regexp(t, `share\.created.*&lt;img src=x`, page)
	assert.NotContains(t, page, markup)
	links := regexp.MustCompile(`(?:href|src)="(/[^"]*)"`).FindAllStringSubmatch(page, -1)
	assert.GreaterOrEqual(t, len(links), 10)
	for _, link := range links {
		assert.NotEmpty(t, stack.call(200, "GET", link[1], "", ""))
	}

	tokenOf := func(user string) string {
		return regexp.MustCompile(`id="token-` + user + `" readonly value="([^"]+)"`).FindStringSubmatch(page)[1]
	}
	for user, status := range map[string]int{demo.Author: 200, demo.Teammate: 200, demo.Outsider: 403} {
		stack.call(status, "GET", "/api/links/shared-links/"+demo.Message, tokenOf(user), "")
	}
	stack.call(200, "GET", testbed.MessagePath(demo.Message), tokenOf("host"), "")

	assert.JSONEq(t, `{"user_id":"teammate","host":false}`, stack.call(200, "GET", "/_dev/whoami", tokenOf(demo.Teammate), ""))
	stack.call(401, "GET", "/_dev/whoami", "", "")

	document := stack.call(200, "GET", "/_dev/openapi.yaml", "", "")
	assert.Contains(t, document, "url: "+stack.url+"\n")
	assert.Contains(t, document, "  /api/links/revoke-access:")
	stack.call(404, "GET", "/_dev/swagger-ui/missing.js", "", "")
	stack.call(404, "POST", "/", "", "")
}

func TestTheStartPagesPolicyNamesOnlyTheStackAndItsBucket(t *testing.T) {
	t.Parallel()
	stack := startLocal(t, nil)
	var env map[string]string
	require.NoError(t, json.Unmarshal([]byte(stack.call(200, "GET", "/_dev/env", "", "")), &env))
	response, err := http.Get(stack.url)
	require.NoError(t, err)
	defer response.Body.Close()

	policy, bucket := response.Header.Get("Content-Security-Policy"), env[settings.S3Endpoint]
	assert.Contains(t, policy, "connect-src 'self' "+stack.url+" "+bucket+";")
	assert.Contains(t, policy, "media-src blob: "+stack.url+" "+bucket+";")
	assert.NotContains(t, policy, "*")
}

func TestLocalShowsItsTokensToNoTunnelAndNoOtherSite(t *testing.T) {
	t.Parallel()
	stack := startLocal(t, nil)
	get := func(host, origin string) (status int, readableBy string) {
		request, err := http.NewRequest(http.MethodGet, stack.url, nil)
		require.NoError(t, err)
		request.Host = host
		request.Header.Set("Origin", origin)
		response, err := http.DefaultClient.Do(request)
		require.NoError(t, err)
		defer response.Body.Close()
		return response.StatusCode, response.Header.Get("Access-Control-Allow-Origin")
	}
	status, _ := get("tunnel.example", "")
	assert.Equal(t, http.StatusNotFound, status)
	_, readableBy := get("localhost", "https://elsewhere.example")
	assert.Empty(t, readableBy)
	_, readableBy = get("localhost", "http://localhost:5173")
	assert.Equal(t, "http://localhost:5173", readableBy)
}
