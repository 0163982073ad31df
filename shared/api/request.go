package api

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/aws/aws-lambda-go/events"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/lenient"
	"sharelinks/shared/routes"
)

const (
	maxBodyBytes          = 256 << 10
	maxDirectoryBodyBytes = 4 << 20
)

// Request is one call, from a caller whom its route admits.
type Request struct {
	Env
	event      events.APIGatewayV2HTTPRequest
	callers    routes.Callers
	admitsHost bool

	user           base.UserID
	isHost         bool // the caller is the host, on a route with AdmitsHost
	credentialsErr error
	ignored        *droppedPaths
	memberships    *loader.HostMemberships // nil without MEMBERSHIPS_URL
}

// Header takes a name in lower case, which is how AWS sends it. SAM keeps the client's case.
func (r *Request) Header(name string) string {
	value, _ := r.lookUpHeader(name)
	return value
}

func (r *Request) lookUpHeader(name string) (value string, found bool) {
	if value, found := r.event.Headers[name]; found {
		return value, true
	}
	for sent, value := range r.event.Headers {
		if strings.EqualFold(sent, name) {
			return value, true
		}
	}
	return "", false
}

func (r *Request) idempotencyKey() (key model.IdempotencyKey, sent bool) {
	value, sent := r.lookUpHeader("idempotency-key")
	return model.IdempotencyKeyIn(value), sent
}

// Query returns "" for a parameter that was left out.
func (r *Request) Query(name string) string {
	return strings.TrimSpace(r.event.QueryStringParameters[name])
}

// parametersOtherThan returns the names in the query that are not among these, sorted. It is nil if there are none.
func (r *Request) parametersOtherThan(used ...string) (others []string) {
	for name := range r.event.QueryStringParameters {
		if name != "" && !slices.Contains(used, name) {
			others = append(others, strings.ToValidUTF8(name, "\uFFFD"))
		}
	}
	slices.Sort(others)
	return others
}

// queryID tells an empty parameter from one that was left out. It does not trim, as an id may end in a space.
func queryID[ID ~string](r *Request, name string) *ID {
	if id, named := r.event.QueryStringParameters[name]; named {
		return new(ID(id))
	}
	return nil
}

// path returns a path parameter, which arrives decoded.
func (r *Request) path(name string) string { return r.event.PathParameters[name] }

// ShareID is the share that the path names.
func (r *Request) ShareID() base.ShareID { return base.ShareID(r.path("share_link_id")) }

// PagePath is all that follows /s/.
func (r *Request) PagePath() string {
	if rest := r.path("rest"); rest != "" || strings.HasSuffix(r.event.RawPath, "/") {
		return r.path("share_link_id") + "/" + rest
	}
	return r.path("share_link_id")
}

// Cookie returns "" for a cookie that was not sent. Of several, the first has the longest path.
func (r *Request) Cookie(name string) string {
	for _, cookie := range r.event.Cookies {
		if value, found := strings.CutPrefix(strings.TrimSpace(cookie), name+"="); found {
			return value
		}
	}
	return ""
}

// IsNavigation reports whether a person's browser will show the reply as a page.
func (r *Request) IsNavigation() bool {
	if mode := r.Header("sec-fetch-mode"); mode != "" {
		return mode == "navigate"
	}
	return !r.credentials().Sent() && asksForAPage(r.Header("accept"))
}

// PrefersMarkdown reports whether Accept puts Markdown before HTML.
func (r *Request) PrefersMarkdown() bool { return prefersMarkdown(r.Header("accept")) }

// Route returns the method and the path of the route that matched, as in the route table.
func (r *Request) Route() (method, path string) {
	method, path, _ = strings.Cut(r.event.RouteKey, " ")
	return method, path
}

func (r *Request) messageID() base.MessageID { return base.MessageID(r.path("message_id")) }

// RequestID is API Gateway's id of the request.
func (r *Request) RequestID() string { return r.event.RequestContext.RequestID }

// Address is the peer that API Gateway saw. No header can change it.
func (r *Request) Address() model.Address {
	return model.Address(r.event.RequestContext.HTTP.SourceIP)
}

// Body returns the body's bytes, if they are within the route's limit.
func (r *Request) Body() ([]byte, error) {
	body, err := r.wholeBody()
	if err = cmp.Or(err, r.checkSize(body)); err != nil {
		return nil, err
	}
	return body, nil
}

func (r *Request) wholeBody() ([]byte, error) {
	if !r.event.IsBase64Encoded {
		return []byte(r.event.Body), nil
	}
	body, err := base64.StdEncoding.DecodeString(r.event.Body)
	if err != nil {
		return nil, base.Invalid("body", "is marked as base64 but is not")
	}
	return body, nil
}

func (r *Request) checkSize(body []byte) error {
	limit := maxBodyBytes
	if r.callers == routes.Host {
		limit = maxDirectoryBodyBytes
	}
	if len(body) > limit {
		return tooLarge(fmt.Sprintf("body must be at most %d KB on this route", limit>>10))
	}
	return nil
}

// decode reads a JSON body. A host may send fields of its own, but a user's unknown field is more
// likely a slip: a misspelt expiry must not make a link that never ends.
func decode[Body any](r *Request) (body Body, err error) {
	raw, err := r.Body()
	if err != nil {
		return body, err
	}
	return decodeBytes[Body](r, raw)
}

func decodeBytes[Body any](r *Request, raw []byte) (body Body, err error) {
	unknown := lenient.RefuseUnknown
	if r.callers == routes.Host {
		unknown = lenient.DropUnknown
	}
	err = lenient.DecodeAdmitting(raw, &body, unknown, new(entryCheck).admit)
	return body, err
}

// number returns -1 for a parameter that is not a number, so that the later check of its range refuses it.
func (r *Request) number(name string, fallback int) int {
	text := r.Query(name)
	if text == "" {
		return fallback
	}
	number, err := strconv.Atoi(text)
	if err != nil {
		return -1
	}
	return number
}

func (r *Request) flag(name string) (bool, error) {
	switch strings.ToLower(r.Query(name)) {
	case "", "false", "0":
		return false, nil
	case "true", "1":
		return true, nil
	}
	return false, base.Invalid(name, "must be true or false")
}
