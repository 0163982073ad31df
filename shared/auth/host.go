package auth

import (
	"slices"
	"strings"

	"sharelinks/shared/internal/base"
)

// clientClaims are where providers name the client that a token was issued to.
var clientClaims = []string{"client_id", "azp", "cid", "appid"}

// belongToHost reports whether the token may call the directory routes. The scope alone is not enough, since some
// providers give a user whatever scope they ask for.
func (c claims) belongToHost(hostClients []string) bool {
	var clients []string
	for _, name := range clientClaims {
		if client := c.text(name); client != "" {
			clients = append(clients, client)
		}
	}
	scoped := c.grantDirectory("scope") || c.grantDirectory("scp")
	if len(hostClients) == 0 {
		// A user can hold a role too, so roles count only for a listed client.
		return scoped && (len(clients) == 0 || c.text("sub") == "" || slices.ContainsFunc(clients, c.subjectIs))
	}
	unlisted := func(client string) bool { return !slices.Contains(hostClients, client) }
	return (scoped || c.grantDirectory("roles")) && len(clients) > 0 && !slices.ContainsFunc(clients, unlisted)
}

// hostName is empty if no claim can serve as an id.
func (c claims) hostName() base.UserID {
	for _, claim := range append([]string{"sub"}, clientClaims...) {
		if name := base.UserID(c.text(claim)); base.ValidID(name) {
			return name
		}
	}
	return ""
}

func (c claims) grantDirectory(claim string) bool {
	return slices.Contains(c.words(claim), DirectoryScope)
}

// subjectIs reports whether the client got the token for itself, rather than for a user.
func (c claims) subjectIs(client string) bool {
	subject := c.text("sub")
	return subject == client || subject == client+"@clients" || c.areOfServiceAccount(client)
}

// areOfServiceAccount recognises a Keycloak service account by its user name, which Keycloak puts in lower case. A
// person could choose the same name, so the token must also show no sign-in, and no sub like auth0|1 or an e-mail
// address.
func (c claims) areOfServiceAccount(client string) bool {
	// A service account can have a session too, but then Keycloak says which client and host it called from.
	personsSession := c.text("sid")+c.text("session_state") != "" && c.text("clientHost")+c.text("clientId") == ""
	signedIn := personsSession || c.text("auth_time") != "" && c.text("auth_time") != "0"
	return strings.EqualFold(c.text("preferred_username"), "service-account-"+client) && !signedIn && !strings.ContainsAny(c.text("sub"), "|@:")
}
