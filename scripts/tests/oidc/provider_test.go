//go:build oidc

package oidc

import (
	"bufio"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/stretchr/testify/require"
)

// provider is a running provider.mjs, with the cookies of one browser.
type provider struct {
	t      *testing.T
	issuer string
	client *http.Client
}

func startProvider(t *testing.T, algorithm string) provider {
	script := os.Getenv("OIDC_PROVIDER")
	require.NotEmpty(t, script, "run these tests with make test-oidc")
	node := exec.Command("node", script, algorithm)
	node.Stderr = t.Output()
	stdin, err := node.StdinPipe()
	require.NoError(t, err)
	stdout, err := node.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, node.Start())
	t.Cleanup(func() {
		_ = stdin.Close()
		_ = node.Wait()
	})
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if issuer, found := strings.CutPrefix(lines.Text(), "issuer "); found {
			return provider{t, issuer, &http.Client{Jar: jar, Timeout: time.Minute}}
		}
	}
	require.FailNow(t, "the provider did not start")
	return provider{}
}

// post returns the body and the address that the redirects end at.
func (p provider) post(address string, form url.Values) ([]byte, *url.URL) {
	p.t.Helper()
	reply, err := p.client.PostForm(address, form)
	require.NoError(p.t, err)
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	require.NoError(p.t, err)
	require.Equal(p.t, http.StatusOK, reply.StatusCode, "%s: %s", address, body)
	return body, reply.Request.URL
}

type tokens struct {
	Access string `json:"access_token"`
	ID     string `json:"id_token"`
	Scope  string `json:"scope"`
}

func (p provider) tokens(client string, grant url.Values) (granted tokens) {
	p.t.Helper()
	body, _ := p.post(strings.Replace(p.issuer, "://", "://"+client+":secret@", 1)+"/token", grant)
	require.NoError(p.t, json.Unmarshal(body, &granted))
	return granted
}

func (p provider) clientToken(client, scope string) string {
	p.t.Helper()
	return p.tokens(client, url.Values{"grant_type": {"client_credentials"}, "scope": {scope}}).Access
}

// signIn takes the user "author" through the authorization code flow, with the provider's own sign-in and consent forms.
func (p provider) signIn(scope string) tokens {
	p.t.Helper()
	reply, err := p.client.Get(p.issuer + "/auth?" + url.Values{"client_id": {"app"}, "response_type": {"code"}, "scope": {scope}}.Encode())
	require.NoError(p.t, err)
	require.NoError(p.t, reply.Body.Close())
	_, consent := p.post(reply.Request.URL.String(), url.Values{"prompt": {"login"}, "login": {"author"}})
	_, callback := p.post(consent.String(), url.Values{"prompt": {"consent"}})
	return p.tokens("app", url.Values{"grant_type": {"authorization_code"}, "code": {callback.Query().Get("code")}})
}
