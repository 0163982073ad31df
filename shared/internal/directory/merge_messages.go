package directory

import (
	"cmp"
	"context"

	"sharelinks/shared/internal/model"
)

// MergeMessage merges a message's content or its erasure, as merge.go does the rest. Stored is nil for a new one.
func (s *Service) MergeMessage(ctx context.Context, row ExportedMessage, stored *model.Message) (model.Result, error) {
	switch {
	case stored == nil && row.Erased:
		return created, s.Features.Transfer.EraseMessageBy(ctx, row.ID, row.Author)
	case stored == nil:
		return created, s.Features.Transfer.SaveMessageAs(ctx, nil, row.Record(), row.MessageWrite)
	case stored.Erased && row.Erased:
		return unchanged, s.refuseErased(ctx, stored, nil)
	case stored.Erased:
		return skippedAsErased, s.refuseErased(ctx, stored, nil)
	case row.Author != stored.Author && row.Author != "" && stored.Author != "": // another message, even if the row deletes it
		return model.Result{}, errOtherAuthor
	case row.Erased:
		return removed, s.Store.EraseMessage(ctx, row.ID)
	}
	return s.mergeContent(ctx, row.Record(), row.MessageWrite, stored)
}

func (s *Service) mergeContent(ctx context.Context, row model.MessageRecord, write model.MessageWrite, stored *model.Message) (model.Result, error) {
	storedWrite := model.MessageWrite{Revision: stored.Stored.Revision, WrittenAt: stored.Stored.WrittenAt}
	order := versionOrder(row.Version, stored.Version)
	switch versioned := row.Version != nil && stored.Version != nil; {
	case order < 0:
		return skippedAsOlder, nil
	case !versioned && follows(storedWrite, write):
		return skipped("it has a later revision here"), nil
	case !versioned && follows(write, storedWrite):
		order = 1
	}
	current, err := s.copyOf(ctx, stored)
	if err != nil {
		return model.Result{}, err
	}
	if row.Author == "" {
		row = deletedBy(row, current)
	}
	next := row
	if order == 0 { // the content that was written last, with the access that both give
		other := current
		if write.WrittenAt <= storedWrite.WrittenAt {
			next, other = current, row
		}
		next = restricted(next, other)
	}
	next.Author, next.Version = cmp.Or(stored.Author, row.Author), cmp.Or(row.Version, stored.Version)
	next.UpdatedAt = max(row.UpdatedAt, stored.UpdatedAt)
	stricter := len(next.Channels) < len(row.Channels) || len(next.Workspaces) > len(row.Workspaces) ||
		next.Status.IsDeleted() != row.Status.IsDeleted() || cmp.Or(next.ShareableBy, model.ByReaders) != cmp.Or(row.ShareableBy, model.ByReaders)
	fields, err := differences(current, next)
	// Even the same content takes the later write, or an earlier export could undo it.
	if err == nil && (len(fields) > 0 || write.Revision > storedWrite.Revision || write.WrittenAt > storedWrite.WrittenAt) {
		write.WrittenAt = max(write.WrittenAt, storedWrite.WrittenAt)
		err = s.Features.Transfer.SaveMessageAs(ctx, stored, next, write)
	}
	return MergeResult(len(fields) > 0, stricter), err
}

// follows reports whether one write of a message came after another. Each stack counts its own revisions, so the
// times must not say otherwise.
func follows(a, b model.MessageWrite) bool {
	return a.Revision > b.Revision && a.WrittenAt >= b.WrittenAt
}
