package base

import (
	"net"
	"net/url"
	"strings"
)

// IsLoopback reports whether an address is of this machine, as the local stack's is.
func IsLoopback(address *url.URL) bool {
	return strings.EqualFold(address.Hostname(), "localhost") || net.ParseIP(address.Hostname()).IsLoopback()
}
