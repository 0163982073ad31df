package main

import (
	"net/http"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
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

	document := stack.call(200, "GET", "/_dev/openapi.yaml", "", "")
	assert.Contains(t, document, "url: "+stack.url+"\n")
	assert.Contains(t, document, "  /api/links/revoke-access:")
	stack.call(404, "GET", "/_dev/swagger-ui/missing.js", "", "")
	stack.call(404, "POST", "/", "", "")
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
