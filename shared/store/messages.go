package store

import (
	"cmp"
	"context"
	"errors"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// SaveMessage implements model.Store. It sets the host's fields and leaves those of sharing alone.
func (t *Table) SaveMessage(ctx context.Context, previous *model.Message, next model.MessageRecord) error {
	return t.saveMessage(ctx, previous, next, model.MessageWrite{WrittenAt: t.clock.Now()})
}

func (t *Table) saveMessage(ctx context.Context, previous *model.Message, next model.MessageRecord, write model.MessageWrite) error {
	revision, w := int64(1), newWrite()
	if previous == nil {
		w.whenNew().set("#format = ?, #epoch = ?", format, 0)
	} else {
		revision += previous.Stored.Revision
		// Erasing removes the content, so this also fails for a message that was deleted meanwhile.
		w.whenBefore("#content.#revision", revision).when("#last_updated_at <= ?", next.UpdatedAt)
	}
	write.Revision = max(write.Revision, revision)
	content, err := t.putContent(ctx, next, write)
	if err != nil {
		return err
	}
	err = t.apply(ctx, messageKey(next.ID), w.
		set("#author_id = ?, #status = ?, #content = ?", next.Author, next.Status, content).
		set("#created_at = ?, #last_updated_at = ?", next.CreatedAt, next.UpdatedAt).
		setOrRemove(len(next.Channels) > 0, "#channel_ids", next.Channels).
		setOrRemove(next.ShareableBy != "", "#shareable_by", next.ShareableBy).
		setOrRemove(next.ShareableByFetched, "#shareable_by_fetched", true).
		setOrRemove(next.Version != nil, "#version", next.Version))
	if errors.Is(err, base.ErrConflict) {
		err = t.recogniseContent(ctx, next.ID, content)
	}
	if errors.Is(err, base.ErrConflict) { // delete our parts, which the winning write's clean-up may have missed
		return cmp.Or(inRounds(ctx, content.partKeys(next.ID), t.delete), err)
	}
	if err != nil || previous == nil && content.Parts == 0 {
		return err
	}
	return t.deleteParts(ctx, next.ID, content.supersedes)
}

// recogniseContent checks a conflict. It returns nil if the stored content is ours, which means that the SDK sent
// our write twice, and otherwise base.ErrConflict.
func (t *Table) recogniseContent(ctx context.Context, id base.MessageID, content storedContent) error {
	records, err := t.Read(ctx, model.Keys{Messages: []base.MessageID{id}})
	if message := records.Messages[id]; err == nil && (message == nil || message.Stored.Nonce != content.Nonce) {
		return base.ErrConflict
	}
	return err
}

// EraseMessage implements model.Store. What stays is a tombstone.
func (t *Table) EraseMessage(ctx context.Context, id base.MessageID) error {
	return t.erase(ctx, id, newWrite())
}

func (t *Table) erase(ctx context.Context, id base.MessageID, tombstone *write) error {
	tombstone.set("#format = if_not_exists(#format, ?), #erased = ?", format, true).remove("#content", "#channel_ids")
	if err := t.apply(ctx, messageKey(id), tombstone); err != nil {
		return err
	}
	return t.deleteAllParts(ctx, id)
}

// deleteAllParts is only for a message that is erased.
func (t *Table) deleteAllParts(ctx context.Context, id base.MessageID) error {
	return t.deleteParts(ctx, id, func(key) bool { return true })
}

// MarkShared implements model.Store.
func (t *Table) MarkShared(ctx context.Context, id base.MessageID) (*model.Message, error) {
	return t.updateMessage(ctx, id, newWrite().when("attribute_exists(#pk)").set("#ever_shared = ?, #shared_in_epoch = ?", true, true))
}

// EndEpoch implements model.Store.
func (t *Table) EndEpoch(ctx context.Context, message *model.Message, at base.Time) (*model.Message, error) {
	due := at
	if message.Due != 0 {
		due = min(due, message.Due)
	}
	actor := message.RevokedAllBy
	if actor == message.Author {
		actor = ""
	}
	w := newWrite().
		when("#epoch = ?", message.Epoch).
		set("#epoch = ?, #revoked_all_at = ?", message.Epoch+1, max(at, message.RevokedAllAt)).
		setOrRemove(actor != "", "#revoked_all_by", actor).
		remove("#shared_in_epoch").
		set("#revocations = list_append(if_not_exists(#revocations, ?), ?)",
			[]revocation{}, []revocation{{Ended: message.Epoch, At: at, Actor: actor}}).
		set("#outbox_shard = ?, #outbox_due = ?", shardOf(messageKey(message.ID)), due)
	if message.UpdatedAt < at {
		return t.updateMessage(ctx, message.ID, w.touchAt(at))
	}
	return t.updateMessage(ctx, message.ID, w.touchByOne())
}

// NoteRevokeAll implements model.Store.
func (t *Table) NoteRevokeAll(ctx context.Context, id base.MessageID, at base.Time) error {
	return t.apply(ctx, messageKey(id), notingRevokeAll(at))
}

// NoteRevokeAllBy implements model.ControlStore.
func (t *Table) NoteRevokeAllBy(ctx context.Context, id base.MessageID, at base.Time, actor base.UserID) error {
	return t.apply(ctx, messageKey(id), notingRevokeAll(at).set("#revoked_all_by = ?", actor))
}

func notingRevokeAll(at base.Time) *write {
	return newWrite().when("attribute_not_exists(#shared_in_epoch) AND #revoked_all_at < ?", at).set("#revoked_all_at = ?", at)
}

// Touch implements model.Store.
func (t *Table) Touch(ctx context.Context, id base.MessageID, cause model.EventID, now base.Time) error {
	once := func() *write {
		return newWrite().when("(attribute_not_exists(#touched_by) OR #touched_by <> ?)", cause).set("#touched_by = ?", cause)
	}
	err := t.apply(ctx, messageKey(id), once().touchAt(now))
	if errors.Is(err, base.ErrConflict) {
		err = t.apply(ctx, messageKey(id), once().touchByOne())
	}
	return ignoringConflict(err)
}

func (w *write) touchAt(now base.Time) *write {
	return w.when("#last_updated_at < ?", now).set("#last_updated_at = ?", now)
}

// touchByOne advances last_updated_at by a millisecond. It is for a time that is not behind our clock, as when the
// host's runs ahead.
func (w *write) touchByOne() *write {
	return w.when("attribute_exists(#last_updated_at)").set("#last_updated_at = #last_updated_at + ?", 1)
}

func (t *Table) updateMessage(ctx context.Context, id base.MessageID, w *write) (*model.Message, error) {
	item, err := t.update(ctx, messageKey(id), w)
	if err != nil {
		return nil, err
	}
	return decodeMessage(item)
}
