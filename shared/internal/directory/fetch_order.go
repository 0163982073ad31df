package directory

import (
	"cmp"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// These functions say which is newer: the host's answer, a stored copy or a push.

// supersedes reports whether the answer replaces the stored copy.
func (f fetch) supersedes(stored *model.Message, now base.Time) bool {
	order, storedBeforeAsking := f.compare(stored, now), f.askedAfter(stored)
	switch {
	case stored.Status.IsDeleted(): // undoing it reopens links, so the answer must be both newer and asked for later
		return order > 0 && storedBeforeAsking
	case f.answer.Status.IsDeleted(): // hosts often delete without moving the version or the date
		return order >= 0 || storedBeforeAsking
	}
	return order > 0 || order == 0 && storedBeforeAsking
}

// askedAfter reports whether the copy was written before the host was asked, so that the answer cannot be the older.
func (f fetch) askedAfter(stored *model.Message) bool {
	return f.before != nil && f.before.Stored.Nonce == stored.Stored.Nonce && !f.justPushed
}

// compare is positive if the answer is newer, by versions or else by the host's dates, and zero if neither tells.
func (f fetch) compare(stored *model.Message, now base.Time) int {
	switch answer, storedAt := f.answer, stored.Stored.HostUpdatedAt; {
	case answer.Version != nil && stored.Version != nil:
		return cmp.Compare(*answer.Version, *stored.Version)
	case answer.UpdatedAt != 0 && storedAt != 0:
		return cmp.Compare(answer.UpdatedAt, storedAt)
	case answer.Status.IsDeleted():
		return 0
	case stored.Version != nil, storedAt > now: // a copy with a version or a future date beats an answer with neither
		return -1
	}
	return 0
}

// dated marks the record as fetched. A deletion is dated no earlier than the copy that it replaces.
func (f fetch) dated(next model.MessageRecord, stored *model.Message) model.MessageRecord {
	if stored != nil && f.answer.Status.IsDeleted() {
		next.HostUpdatedAt = max(next.HostUpdatedAt, stored.Stored.HostUpdatedAt)
	}
	next.Fetched, next.FetchedAsOf = true, cmp.Or(next.HostUpdatedAt, next.FetchedAsOf)
	return next
}

// keepingPushedLimit stops a route that does not give shareable_by, or not to this caller, from lifting one that was pushed.
func keepingPushedLimit(next model.MessageRecord, stored *model.Message) model.MessageRecord {
	wasPushed := stored != nil && stored.ShareableBy != "" && !stored.ShareableByFetched
	if wasPushed && (next.ShareableBy == "" || next.ShareableBy == stored.ShareableBy) {
		next.ShareableBy = stored.ShareableBy
	} else {
		next.ShareableByFetched = next.ShareableBy != ""
	}
	return next
}

// tightens reports whether an answer that does not replace the stored copy still has a stricter shareable_by to give it.
func (f fetch) tightens(stored *model.Message) bool {
	ordered := f.answer.Version != nil && stored.Version != nil || f.answer.UpdatedAt != 0 && stored.Stored.HostUpdatedAt != 0
	limit := cmp.Or(stored.ShareableBy, model.ByReaders)
	return !ordered && f.askedAfter(stored) && model.FewerSharers(limit, f.answer.ShareableBy) != limit
}

// fetchedAsOf is the date of the host's last answer. Release 7a36fab stored it only as HostUpdatedAt.
func fetchedAsOf(m *model.Message) base.Time {
	if m.Stored.Fetched {
		return cmp.Or(m.Stored.FetchedAsOf, m.Stored.HostUpdatedAt)
	}
	return m.Stored.FetchedAsOf
}

// predatesFetch reports whether a push is of an edit that a fetched copy has already moved past. Such a push is
// ignored, because the push of the later edit may have been turned down and will not come to correct it.
// A higher version outranks the date, unless that would undo a fetched deletion.
func predatesFetch(push model.MessageRecord, stored *model.Message) bool {
	fetchedDeletion := stored.Stored.Fetched && stored.Status.IsDeleted()
	outranks := push.Version != nil && stored.Version != nil && *push.Version > *stored.Version && !fetchedDeletion
	return !outranks && push.UpdatedAt != 0 && push.UpdatedAt < fetchedAsOf(stored) && !push.Status.IsDeleted()
}
