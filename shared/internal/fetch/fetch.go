// Package fetch asks the host for a message at MESSAGE_URL and for memberships at MEMBERSHIPS_URL, with the
// credentials of the user whom the answer is about.
package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/forms"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/settings"
)

// Source is a model.MessageSource for one caller.
type Source struct {
	Caller
	URL      string
	MaxBytes int
	// Read parses and validates a reply by the rules for a pushed message.
	Read func(base.MessageID, forms.Head, []byte) (forms.Message, error)
	// NoteIgnored is told the paths of a reply's fields that were dropped.
	NoteIgnored func([]string)
}

// overrun times MaxBytes of a reply are read, so that a deletion is found even in one that is too large to store.
const overrun = 2

// Confirm implements model.MessageSource.
func (s Source) Confirm(ctx context.Context, id base.MessageID) error {
	switch head, body, err := s.get(ctx, id); {
	case err != nil:
		return err
	case head.Deleted():
		deletion, err := head.Deletion(id)
		return cmp.Or[error](err, answered{base.ErrMessageNotFound, deletion.MessageRecord})
	case len(body) > s.MaxBytes:
		return failed(errors.New(s.tooLarge()))
	case !head.HasAuthor && !head.Named: // such as an error that was sent with a 200
		return failed(errors.New("the reply is no message"))
	}
	return nil
}

// Fetch implements model.MessageSource.
func (s Source) Fetch(ctx context.Context, id base.MessageID) (none model.MessageRecord, err error) {
	switch head, body, err := s.get(ctx, id); {
	case err != nil:
		return none, err
	case len(body) > s.MaxBytes && !head.Deleted():
		return none, base.NotShareable(s.tooLarge())
	default:
		return s.messageIn(id, head, body)
	}
}

func (s Source) tooLarge() string { return fmt.Sprintf("the reply is over %d KB", s.MaxBytes>>10) }

// get asks the host for a message. It fails if the reply names another message, or is not a JSON object. A body
// that reaches the read limit is returned cut short.
func (s Source) get(ctx context.Context, id base.MessageID) (none forms.Head, body []byte, err error) {
	if id == "." || id == ".." { // servers resolve these away however they are escaped
		return none, nil, base.ErrMessageNotFound
	}
	status, body, err := s.send(ctx, strings.ReplaceAll(s.URL, settings.IDPlaceholder, escape(id)), overrun*s.MaxBytes)
	switch {
	case err != nil:
		return none, nil, failed(err)
	case status != http.StatusOK:
		return none, nil, refusalFor(status)
	}
	switch head, isCut := forms.HeadOf(body), len(body) == overrun*s.MaxBytes; {
	case !isCut && !head.IsObject():
		return none, nil, failed(errors.New("the reply is no JSON object"))
	case head.Named && !slices.Contains(head.IDs, id):
		return none, nil, failed(errors.New("the reply is another message"))
	case !head.Named && !head.HasAuthor && !head.Certain: // {"active": false} may be an error about the caller
		head.DeletionField = ""
		return head, body, nil
	default:
		return head, body, nil
	}
}

func refusalFor(status int) error {
	switch status {
	case http.StatusUnauthorized:
		return base.Unauthorized("The host refused the token when it was asked for the message.")
	case http.StatusForbidden:
		return base.Forbidden("The host does not let you read the message.")
	case http.StatusNotFound, http.StatusGone:
		return base.ErrMessageNotFound
	}
	return failed(fmt.Errorf("the host answered %d", status))
}

func failed(cause error) error {
	return base.Unavailable(fmt.Errorf("asking %s: %w", settings.MessageURL, cause))
}
