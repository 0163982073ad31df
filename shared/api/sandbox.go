package api

import "sharelinks/shared/routes"

// isForSandbox reports whether the request may be from an embed in a sandbox, whose origin is "null", and is one
// whose reply that embed must read. Any site can make such a sandbox, so nothing here takes credentials or a
// password: a site could otherwise have its visitors guess for it.
func (r *Request) isForSandbox(name routes.Name) bool {
	if r.Header("origin") != "null" || r.credentials().Sent() {
		return false
	}
	switch name { //nolint:exhaustive // no other is
	case routes.GetAudio, routes.ReportProgress:
		return true
	case routes.GetPage:
		return r.Query("check") != ""
	case routes.OpenShare:
		body, err := decode[openBody](r)
		return err == nil && body.Password == ""
	}
	return false
}
