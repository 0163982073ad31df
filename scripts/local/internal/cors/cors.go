// Package cors answers browsers as API Gateway and S3 do once corsOrigins is set, with every loopback
// origin in place of that list.
package cors

import (
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sharelinks/shared/routes"
)

// API is API Gateway's part. It answers every preflight itself, and lists all that is allowed.
func API(next http.Handler) http.Handler {
	return handler(next, func(origin, _ string) (routes.CORSRules, bool) { return routes.APICORS, isLoopbackOrigin(origin) })
}

// Bucket is S3's part, which picks a rule by the method.
func Bucket(next http.Handler) http.Handler {
	return handler(next, func(origin, method string) (routes.CORSRules, bool) {
		if slices.Contains(routes.DownloadCORS.Methods, method) {
			return routes.DownloadCORS, true // after the API's redirect the origin is "null"; the signature decides
		}
		return routes.UploadCORS, isLoopbackOrigin(origin)
	})
}

func handler(next http.Handler, rulesFor func(origin, method string) (rules routes.CORSRules, allowed bool)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		origin, method := r.Header.Get("Origin"), r.Method
		asked := r.Header.Get("Access-Control-Request-Method")
		preflight := method == http.MethodOptions && origin != "" && asked != ""
		if preflight {
			method = asked
		}
		if rules, allowed := rulesFor(origin, method); allowed && origin != "" {
			allow(w.Header(), origin, rules, preflight)
		}
		if preflight {
			w.WriteHeader(http.StatusNoContent)
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

func allow(header http.Header, origin string, rules routes.CORSRules, preflight bool) {
	header.Set("Access-Control-Allow-Origin", origin)
	header.Add("Vary", "Origin")
	switch {
	case preflight:
		header.Set("Access-Control-Allow-Methods", strings.Join(rules.Methods, ","))
		header.Set("Access-Control-Allow-Headers", strings.Join(rules.RequestHeaders, ","))
		header.Set("Access-Control-Max-Age", strconv.Itoa(routes.CORSMaxAgeSeconds))
	case len(rules.ExposedHeaders) > 0:
		header.Set("Access-Control-Expose-Headers", strings.Join(rules.ExposedHeaders, ","))
	}
}

func isLoopbackOrigin(origin string) bool {
	parsed, err := url.Parse(origin)
	if err != nil || origin != "http://"+parsed.Host && origin != "https://"+parsed.Host {
		return false
	}
	// Browsers resolve every name under localhost to loopback themselves.
	host := parsed.Hostname()
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || net.ParseIP(host).IsLoopback()
}
