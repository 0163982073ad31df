package api

import (
	"cmp"
	"context"
	"strconv"

	"sharelinks/shared/auth"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/fetch"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/wiring"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// identify sets the request's caller, and turns away those whom the route is not for.
func (r *Request) identify(ctx context.Context) error {
	credentials := r.credentials()
	if r.callers == routes.Public || r.callers == routes.Anyone && !credentials.Sent() {
		return nil
	}
	caller, err := r.Verifier.Identify(ctx, credentials)
	if r.user, r.isHost = caller.User, err == nil && caller.Host && r.admitsHost; r.isHost {
		r.user = cmp.Or(caller.User, caller.Client, model.HostActor)
	}
	if err == nil && r.user == "" && r.callers != routes.Host {
		err = base.Unauthorized("The token names no user: its user claim (" + settings.OIDCUserClaim + ") is missing or is not a valid id.")
	}
	switch {
	case r.callers == routes.Anyone:
		r.credentialsErr = err // the access rules decide whether this share needs credentials
		return nil
	case err != nil:
		return err
	case r.callers == routes.Users, r.callers == routes.Host && caller.Host:
		return nil
	}
	return base.Forbidden("This route needs a token with the scope " + auth.DirectoryScope +
		", issued to the host's own backend. List that client in " + settings.OIDCHostClients + ".")
}

// challenge is a 401's WWW-Authenticate. It tells an MCP client where to learn how to sign in (RFC 9728).
func (r *Request) challenge(name routes.Name) string {
	if name == routes.MCP {
		return "Bearer resource_metadata=" + strconv.Quote(r.BaseURL()+"/.well-known/oauth-protected-resource/mcp")
	}
	return "Bearer"
}

func (r *Request) credentials() auth.Credentials {
	return auth.Credentials{Authorization: r.Header("authorization"), APIKey: r.Header("x-api-key")}
}

func (r *Request) caller() model.Caller { return model.Caller{User: r.user, Host: r.isHost} }

// AskingCaller is the caller with, if MESSAGE_URL is set, a source that fetches messages using their credentials.
func (r *Request) AskingCaller() model.Caller {
	caller := r.caller()
	if r.Settings.MessageURL != "" {
		caller.Source = fetch.Source{
			Caller: r.atHost(), URL: r.Settings.MessageURL, MaxBytes: maxDirectoryBodyBytes,
			Read: r.messageReader().read, NoteIgnored: r.ignored.add,
		}
	}
	return caller
}

// askForMemberships gives the request, if MEMBERSHIPS_URL is set, a service of its own that asks with its caller's credentials.
func (r *Request) askForMemberships() {
	if r.Settings.MembershipsURL != "" {
		source := fetch.Memberships{Caller: r.atHost(), URL: r.Settings.MembershipsURL, MaxBytes: maxDirectoryBodyBytes}
		r.memberships = &loader.HostMemberships{User: r.user, Source: source}
		r.Service = (*sharing.Service)((*wiring.Service)(r.Service).Asking(r.memberships))
	}
}

func (r *Request) atHost() fetch.Caller {
	header, value := r.credentials().Header()
	return fetch.Caller{Client: r.HostClient, Header: header, Value: value}
}

// Visitor is the caller of a route that is open to anyone.
func (r *Request) Visitor() model.Visitor {
	return model.Visitor{User: r.user, CredentialsErr: r.credentialsErr, Ticket: model.Ticket(r.Query("ticket"))}
}
