package boot

import (
	"cmp"

	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/wiring"
	"sharelinks/shared/outbound"
	"sharelinks/shared/routes"
)

// preconnect dials, side by side, the services that the function's usual request calls one after another.
func (i *Instance) preconnect(function routes.Function) {
	if table := (*wiring.Service)(i.Service).Features().Remote; table != nil {
		outbound.Preconnect(i.aws, table.URL(), max(1, function.TableConnections))
	}
	if function.Callers != routes.Users && function.Callers != routes.Host {
		return // most visitors bring no token, and few views are a first
	}
	if topic, is := i.Service.Publisher.(model.Remote); is {
		outbound.Preconnect(i.aws, topic.URL(), 1)
	}
	if identity := i.settings.Identity; identity.WhoamiURL == "" { // otherwise only a token can tell which is needed
		outbound.Preconnect(i.host, cmp.Or(identity.JWKSURL, identity.Issuer), 1)
	}
	if function.AsksHost && function.ReadsMessages {
		outbound.Preconnect(i.host, i.settings.MessageURL, 1)
	}
}
