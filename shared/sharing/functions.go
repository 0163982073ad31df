package sharing

import (
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// ErrConflict says that an item changed after it was read. The caller reads again and decides anew.
var ErrConflict = base.ErrConflict

// ErrorOf returns the Error in err's chain. Any other error is a fault of ours, and says no more.
func ErrorOf(err error) *Error { return base.ErrorOf(err) }

// Invalid refuses input, naming the field and what would be right.
func Invalid(field, format string, args ...any) error { return base.Invalid(field, format, args...) }

// Unavailable reports that an outside service failed, so that nothing could be decided.
func Unavailable(cause error) error { return base.Unavailable(cause) }

// Unauthorized refuses credentials.
func Unauthorized(message string) error { return base.Unauthorized(message) }

// Forbidden refuses a caller who lacks the right.
func Forbidden(message string) error { return base.Forbidden(message) }

// MessageNotFound refuses a message that the host does not have.
func MessageNotFound() error { return base.ErrMessageNotFound }

// NotShareable refuses a message that the host gave in a form that cannot be kept.
func NotShareable(cause string) error { return base.NotShareable(cause) }

// ValidID reports whether id can be another system's id.
func ValidID[ID ~string](id ID) bool { return base.ValidID(id) }

// CheckID returns the refusal, by its field's name, of an id that is not valid.
func CheckID(field, id string) error { return base.CheckID(field, id) }

// TrimPasted drops from the end of an address what no share's id or ticket can hold, such as a full stop.
func TrimPasted(address string) string { return base.TrimPasted(address) }

// TimeOf converts a standard time.
func TimeOf(t time.Time) Time { return base.TimeOf(t) }

// FirstPositionAt is before every other position of that time.
func FirstPositionAt(at Time) Position { return model.FirstPositionAt(at) }

// NewRecords returns records that hold nothing.
func NewRecords() Records { return model.NewRecords() }

// ShareIDIn finds a share's id in an id or an address as it was pasted. The address itself is never called.
func ShareIDIn(link, basePath string) (ShareID, bool) { return base.ShareIDIn(link, basePath) }
