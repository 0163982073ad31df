package model

import (
	"cmp"

	"sharelinks/shared/internal/base"
)

// Terms is what is shared, how, and with whom.
type Terms struct {
	SharedMessageID base.MessageID `json:"shared_message_id"`
	Type            ShareType      `json:"share_type"`
	CarrierID       base.MessageID `json:"message_id"`
	Access          AccessType     `json:"access_type"`
	Audience        Audience       `json:"specified_access"`
	EndsAt          base.Time      `json:"end_access_at"`
}

// CheckTerms validates the terms and puts them in their normal form.
func CheckTerms(t *Terms) error {
	if err := base.CheckID("shared_message_id", t.SharedMessageID); err != nil {
		return err
	}
	switch t.Type = base.Folded(t.Type); t.Type {
	case Link:
		t.CarrierID = ""
		return checkLinkAccess(&t.Access, &t.Audience)
	case Forward:
		return t.checkForward()
	}
	return base.Invalid("share_type", `must be "link" or "forward"`)
}

func (t *Terms) checkForward() error {
	switch t.Access = base.Folded(t.Access); {
	case t.Access != ByCarrier:
		return base.Invalid("access_type", `must be "forward" when share_type is "forward"`)
	case len(t.Audience) > 0:
		return base.Invalid("specified_access", "must be left out of a forward, which opens to the readers of message_id")
	case t.CarrierID == t.SharedMessageID:
		return base.Invalid("message_id", "must differ from shared_message_id: a message cannot be forwarded into itself")
	}
	t.Audience = nil
	return base.CheckID("message_id", t.CarrierID)
}

var errNotALinksAccess = base.Invalid("access_type", `must be "public" or "specified" for a link`)

func checkLinkAccess(access *AccessType, audience *Audience) error {
	switch *access = base.Folded(*access); *access {
	case Public:
		if len(*audience) > 0 {
			return base.Invalid("specified_access", `must be left out when access_type is "public"; use "specified" to restrict the link`)
		}
		*audience = nil
		return nil
	case Specified:
		return audience.check()
	default:
		return errNotALinksAccess
	}
}

// CheckEnd refuses an expiry that has passed.
func CheckEnd(end, now base.Time) error {
	if end != 0 && end <= now {
		return base.Invalid("end_access_at", "must be in the future, but %s has passed", end)
	}
	return nil
}

// AccessChange asks for a change to who may open a link, and until when.
type AccessChange struct {
	Access   AccessType       `json:"access_type"`
	Audience Audience         `json:"specified_access"`
	EndsAt   Patch[base.Time] `json:"end_access_at"`
	LockChange
}

// CheckAccessChange validates the change and puts it in its normal form.
func CheckAccessChange(c *AccessChange, now base.Time) error {
	return cmp.Or(checkLinkAccess(&c.Access, &c.Audience), CheckEnd(Patched(0, c.EndsAt), now), CheckLockChange(c.LockChange))
}

// Patch is a field of an update: left out it keeps what is there, and null clears it.
type Patch[T any] struct {
	Given bool
	Value *T
}

// Patched returns the field's value after the update.
func Patched[T any](current T, patch Patch[T]) (next T) {
	switch {
	case patch.Value != nil:
		return *patch.Value
	case patch.Given:
		return next
	}
	return current
}
