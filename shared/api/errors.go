package api

import (
	"math"
	"net/http"
	"strconv"
	"strings"

	"sharelinks/shared/sharing"
)

// StatusOf is the one map from an error's code to its status.
func StatusOf(code sharing.Code) int {
	switch code {
	case sharing.CodeValidationFailed, sharing.CodeAlreadyShared:
		return http.StatusBadRequest
	case sharing.CodeUnauthorized:
		return http.StatusUnauthorized
	case sharing.CodeForbidden, sharing.CodeAccessDenied,
		sharing.CodeLinkRevoked, sharing.CodeLinkExpired, sharing.CodeForwardRevoked, sharing.CodeForwardExpired,
		sharing.CodeLinkSuspended, sharing.CodeBlockedByPolicy, sharing.CodeLocked, sharing.CodeWrongPassword, sharing.CodeViewLimitReached:
		return http.StatusForbidden
	case sharing.CodeShareNotFound, sharing.CodeMessageNotFound, sharing.CodeMediaNotFound:
		return http.StatusNotFound
	case sharing.CodeUnsupportedVersion:
		return http.StatusNotAcceptable
	case sharing.CodePreconditionFailed:
		return http.StatusPreconditionFailed
	case sharing.CodeNotShareable, sharing.CodeKeyReused:
		return http.StatusUnprocessableEntity
	case sharing.CodePayloadTooLarge:
		return http.StatusRequestEntityTooLarge
	case sharing.CodeTooManyRequests:
		return http.StatusTooManyRequests
	case sharing.CodeUnsupportedFormat:
		return http.StatusNotImplemented
	case sharing.CodeUnavailable:
		return http.StatusServiceUnavailable
	case sharing.CodeInternal:
	}
	return http.StatusInternalServerError
}

// ErrorBody is every error's JSON. Some clients read Message and others Errmsg.
type ErrorBody struct {
	Success   bool         `json:"success"`
	Status    int          `json:"statusCode"`
	Code      sharing.Code `json:"code"`
	Message   string       `json:"message"`
	Errmsg    string       `json:"errmsg"`
	RequestID string       `json:"requestId"`
}

func refuseInJSON(r *Request, refusal *sharing.Error) Reply {
	status, message := StatusOf(refusal.Code), strings.ToValidUTF8(refusal.Message, "\uFFFD")
	body := ErrorBody{Status: status, Code: refusal.Code, Message: message, Errmsg: message, RequestID: r.RequestID()}
	reply, err := jsonReply(status, body, nil)
	if err != nil {
		return Reply{Status: status}
	}
	return reply
}

func (r Reply) withHeadersFor(refusal *sharing.Error) Reply {
	if r.Headers == nil {
		r.Headers = map[string]string{}
	}
	if refusal.RetryAfter > 0 {
		r.Headers["Retry-After"] = strconv.Itoa(int(math.Ceil(refusal.RetryAfter.Seconds())))
	}
	if refusal.Code == sharing.CodeUnauthorized {
		r.Headers["WWW-Authenticate"] = "Bearer"
	}
	return r
}

func tooLarge(message string) error {
	return &sharing.Error{Code: sharing.CodePayloadTooLarge, Message: message}
}
