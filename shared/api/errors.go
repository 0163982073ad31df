package api

import (
	"maps"
	"math"
	"net/http"
	"strconv"
	"strings"

	"sharelinks/shared/internal/base"
)

// StatusOf is the one map from an error's code to its status.
func StatusOf(code base.Code) int {
	switch code {
	case base.CodeValidationFailed, base.CodeAlreadyShared:
		return http.StatusBadRequest
	case base.CodeUnauthorized:
		return http.StatusUnauthorized
	case base.CodeForbidden, base.CodeAccessDenied,
		base.CodeLinkRevoked, base.CodeLinkExpired, base.CodeForwardRevoked, base.CodeForwardExpired,
		base.CodeLinkSuspended, base.CodeBlockedByPolicy, base.CodeLocked, base.CodeWrongPassword, base.CodeViewLimitReached:
		return http.StatusForbidden
	case base.CodeShareNotFound, base.CodeMessageNotFound, base.CodeMediaNotFound:
		return http.StatusNotFound
	case base.CodeUnsupportedVersion:
		return http.StatusNotAcceptable
	case base.CodePreconditionFailed:
		return http.StatusPreconditionFailed
	case base.CodeNotShareable, base.CodeKeyReused:
		return http.StatusUnprocessableEntity
	case base.CodePayloadTooLarge:
		return http.StatusRequestEntityTooLarge
	case base.CodeTooManyRequests:
		return http.StatusTooManyRequests
	case base.CodeUnsupportedFormat:
		return http.StatusNotImplemented
	case base.CodeUnavailable:
		return http.StatusServiceUnavailable
	case base.CodeInternal:
	}
	return http.StatusInternalServerError
}

// ErrorBody is every error's JSON. Some clients read Message and others Errmsg.
type ErrorBody struct {
	Success   bool      `json:"success"`
	Status    int       `json:"statusCode"`
	Code      base.Code `json:"code"`
	Message   string    `json:"message"`
	Errmsg    string    `json:"errmsg"`
	RequestID string    `json:"requestId"`
}

func refuseInJSON(r *Request, refusal *base.Error) Reply {
	status, message := StatusOf(refusal.Code), strings.ToValidUTF8(refusal.Message, "\uFFFD")
	body := ErrorBody{Status: status, Code: refusal.Code, Message: message, Errmsg: message, RequestID: r.RequestID()}
	reply, err := jsonReply(status, body, nil)
	if err != nil {
		return Reply{Status: status}
	}
	return reply
}

func (r Reply) withHeadersFor(refusal *base.Error, challenge string) Reply {
	if r.Headers = maps.Clone(r.Headers); r.Headers == nil {
		r.Headers = map[string]string{}
	}
	if refusal.RetryAfter > 0 {
		r.Headers["Retry-After"] = strconv.Itoa(int(math.Ceil(refusal.RetryAfter.Seconds())))
	}
	if refusal.Code == base.CodeUnauthorized {
		r.Headers["WWW-Authenticate"] = challenge
	}
	return r
}

func tooLarge(message string) error {
	return &base.Error{Code: base.CodePayloadTooLarge, Message: message}
}
