package store

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

type userItem struct {
	header
	Suspended   bool           `dynamodbav:"suspended"`
	Version     *model.Version `dynamodbav:"version"`
	Epoch       model.Epoch    `dynamodbav:"epoch"`
	Revocations []revocation   `dynamodbav:"revocations"`
	Sweep       sweep          `dynamodbav:"sweep"`
	outboxMark
}

func decodeUser(raw attributes) (*model.User, error) {
	item, err := decode[userItem](raw)
	return &model.User{
		ID: base.UserID(item.id()), Suspended: item.Suspended, Version: item.Version, Epoch: item.Epoch,
		Revocations: converted(item.Revocations, decodeRevocation), Sweep: model.Sweep(item.Sweep), Due: item.Due,
	}, err
}

func newUserWrite() *write { return newWrite().set("#format = if_not_exists(#format, ?)", format) }

// ChangeUser implements model.ControlStore.
func (t *Table) ChangeUser(ctx context.Context, id base.UserID, change model.UserChange) error {
	suspended := change.Status == model.UserSuspended
	w := newUserWrite().set("#suspended = ?", suspended).atVersion(change.Version, suspended)
	return ignoringConflict(t.apply(ctx, keyOf(userKind, id), w))
}

// EndUserEpoch implements model.ControlStore.
func (t *Table) EndUserEpoch(ctx context.Context, next *model.User) error {
	k := keyOf(userKind, next.ID)
	return t.apply(ctx, k, newUserWrite().
		whenBefore("#epoch", int64(next.Epoch)).
		set("#epoch = ?, #revocations = ?", next.Epoch, converted(next.Revocations, encodeRevocation)).
		set("#outbox_shard = ?, #outbox_due = ?", shardOf(k), next.Due))
}

// SaveUserSweep implements model.ControlStore.
func (t *Table) SaveUserSweep(ctx context.Context, next *model.User) error {
	return t.apply(ctx, keyOf(userKind, next.ID), savingSweep(next.Epoch, next.Sweep).set("#outbox_due = ?", next.Due))
}
