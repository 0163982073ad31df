package store

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

type idempotencyItem struct {
	header
	Nonce       base.ShareID  `dynamodbav:"nonce"`
	Fingerprint string        `dynamodbav:"fingerprint"`
	Password    *passwordHash `dynamodbav:"password,omitempty"`
	lapsing
}

func idempotencyKey(user base.UserID, name model.IdempotencyKey) key {
	return key{partition(idempotencyKind, user), hashOf(string(user), string(name))}
}

// IdempotencyRecord implements model.IdempotencyStore.
func (t *Table) IdempotencyRecord(
	ctx context.Context, user base.UserID, name model.IdempotencyKey, now base.Time,
) (*model.IdempotencyRecord, error) {
	k := idempotencyKey(user, name)
	items, err := t.get(ctx, k)
	if err != nil || items[k] == nil {
		return nil, err
	}
	item, err := decode[idempotencyItem](items[k])
	if err != nil || item.KeepUntil <= now {
		return nil, err
	}
	return &model.IdempotencyRecord{
		Nonce: item.Nonce, Fingerprint: item.Fingerprint, Password: (*model.PasswordHash)(item.Password), KeepUntil: item.KeepUntil,
	}, nil
}

// AddIdempotencyRecord implements model.IdempotencyStore.
func (t *Table) AddIdempotencyRecord(
	ctx context.Context, user base.UserID, name model.IdempotencyKey, record model.IdempotencyRecord, now base.Time,
) error {
	item := idempotencyItem{
		headerOf(idempotencyKey(user, name)), record.Nonce, record.Fingerprint, (*passwordHash)(record.Password), lapsingAt(record.KeepUntil),
	}
	return t.put(ctx, item, newWrite().when("attribute_not_exists(#pk) OR #keep_until <= ? OR #nonce = ?", now, record.Nonce))
}
