package importer

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"

	"sharelinks/shared/sharing"
)

// membershipsAtOnce is below the routes' limit, so that a cold table still answers in time.
const membershipsAtOnce = sharing.MaxMembershipChanges / 4

func messagesRoute(Import) route {
	return route{1, func(batch []entry) request {
		return request{method: http.MethodPut, path: "/directory/messages/" + url.PathEscape(batch[0].key), body: batch[0].body, success: http.StatusOK}
	}}
}

func membershipsRoute(Import) route {
	return batchRoute(membershipsAtOnce, request{path: "/directory/memberships", orNoContent: true}, `"changes"`)
}

func sharesRoute(job Import) route {
	path := "/directory/shares?report=true"
	if job.AllowShortIDs {
		path += "&allow_short_ids=true"
	}
	return batchRoute(sharing.MaxImportedShares, request{path: path, success: http.StatusOK, hasResults: true, orNoContent: true}, `"shares"`)
}

// batchRoute posts an object that ends in a list of the rows. start is its text up to that list's colon.
func batchRoute(size int, call request, start string) route {
	call.method = http.MethodPost
	return route{size, func(batch []entry) request {
		bodies := make([][]byte, len(batch))
		for i, entry := range batch {
			bodies[i] = entry.body
		}
		filled := call
		filled.body = fmt.Appendf(nil, `{%s:[%s]}`, start, bytes.Join(bodies, []byte(",")))
		return filled
	}}
}
