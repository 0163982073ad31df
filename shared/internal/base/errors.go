package base

import (
	"errors"
	"fmt"
	"time"
)

// Code tells a program why it was refused.
type Code string

// The codes.
const (
	CodeValidationFailed   Code = "VALIDATION_FAILED"
	CodeAlreadyShared      Code = "MESSAGE_ALREADY_BEEN_SHARED"
	CodeUnauthorized       Code = "UNAUTHORIZED"
	CodeForbidden          Code = "FORBIDDEN"
	CodeAccessDenied       Code = "SHARE_LINK_ACCESS_DENIED"
	CodeLinkRevoked        Code = "SHARED_MESSAGE_ACCESS_REVOKED"
	CodeLinkExpired        Code = "SHARED_MESSAGE_EXPIRED"
	CodeForwardRevoked     Code = "FORWARDED_MESSAGE_ACCESS_REVOKED"
	CodeForwardExpired     Code = "FORWARDED_MESSAGE_EXPIRED"
	CodeLinkSuspended      Code = "SHARE_LINK_SUSPENDED"
	CodeBlockedByPolicy    Code = "BLOCKED_BY_POLICY"
	CodeLocked             Code = "SHARE_LINK_LOCKED"
	CodeWrongPassword      Code = "WRONG_PASSWORD"
	CodeViewLimitReached   Code = "VIEW_LIMIT_REACHED"
	CodeShareNotFound      Code = "SHARE_LINK_NOT_FOUND"
	CodeMessageNotFound    Code = "MESSAGE_NOT_FOUND"
	CodeMediaNotFound      Code = "MEDIA_NOT_FOUND"
	CodeUnsupportedVersion Code = "UNSUPPORTED_VERSION"
	CodeUnsupportedFormat  Code = "UNSUPPORTED_FORMAT"
	CodePreconditionFailed Code = "PRECONDITION_FAILED"
	CodeNotShareable       Code = "MESSAGE_NOT_SHAREABLE"
	CodeKeyReused          Code = "IDEMPOTENCY_KEY_REUSED"
	CodePayloadTooLarge    Code = "PAYLOAD_TOO_LARGE"
	CodeTooManyRequests    Code = "TOO_MANY_REQUESTS"
	CodeInternal           Code = "INTERNAL"
	CodeUnavailable        Code = "UNAVAILABLE"
)

// Error is a refusal or a failure. Its Message is safe to show to the caller; its Cause is not.
type Error struct {
	Code       Code
	Message    string
	RetryAfter time.Duration
	Lock       *LockState // set with CodeLocked and CodeWrongPassword
	Cause      error
}

// LockState is what a visitor who has not passed a lock may know of it.
type LockState struct {
	NeedsPassword bool
	LimitsViews   bool
	UsedUp        bool
}

func (e *Error) Error() string {
	if e.Cause != nil {
		return e.Cause.Error()
	}
	return e.Message
}

func (e *Error) Unwrap() error { return e.Cause }

// IsFault tells a failure of the service, after which nothing is known, from a refusal.
func (e *Error) IsFault() bool { return e.Code == CodeInternal || e.Code == CodeUnavailable }

// ErrorOf returns the Error in err's chain. Any other error is a fault of ours, and says no more.
func ErrorOf(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	return &Error{Code: CodeInternal, Message: "Something went wrong on our side.", Cause: err}
}

// ErrConflict says that an item changed after it was read. The caller reads again and decides anew.
var ErrConflict = errors.New("the item changed after it was read")

// ErrMessageNotFound refuses a message that is unknown or deleted.
var ErrMessageNotFound = Refuse(CodeMessageNotFound, "The message does not exist or was deleted.")

// ErrBadCursor refuses a cursor that we did not give out.
var ErrBadCursor = Invalid("cursor", "must be the next_cursor of an earlier page, unchanged")

// Refuse makes a refusal whose message the caller may see.
func Refuse(code Code, message string) error { return &Error{Code: code, Message: message} }

// Invalid refuses input, naming the field and what would be right.
func Invalid(field, format string, args ...any) error {
	return &Error{Code: CodeValidationFailed, Message: field + " " + fmt.Sprintf(format, args...)}
}

// Unavailable reports that an outside service failed, so that nothing could be decided.
func Unavailable(cause error) error {
	return &Error{Code: CodeUnavailable, Message: "The service is unavailable. Try again shortly.", RetryAfter: time.Second, Cause: cause}
}

// Unauthorized refuses credentials.
func Unauthorized(message string) error { return Refuse(CodeUnauthorized, message) }

// Forbidden refuses a caller who lacks the right.
func Forbidden(message string) error { return Refuse(CodeForbidden, message) }

// NotShareable refuses a message that the host gave in a form that cannot be kept.
func NotShareable(cause string) error {
	return Refuse(CodeNotShareable, "The message cannot be shared as the host gives it: "+cause+".")
}
